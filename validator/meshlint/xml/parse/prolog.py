"""What comes before the root element."""

import re

_QUOTED = rb"""(?:"[^"]*+"|'[^']*+')"""
_COMMENT_OR_INSTRUCTION = rb"<!--.*?-->|<\?.*?\?>"
_SUBSET = rb"""\[(?:[^\]"'<]++|%s|%s|<)*+\]""" % (_COMMENT_OR_INSTRUCTION, _QUOTED)
DOCTYPE = rb"""<!DOCTYPE(?:[^>\["']++|%s|%s)*+>""" % (_QUOTED, _SUBSET)
# A declaration that lacks its `?` is passed over, so that a damaged file is still recognised.
_ROOT = re.compile(
    rb"(?:\s++|<\?xml\s[^<>]*+>|%s|%s)*+<(?:[\w.-]+:)?([^\s<>/!?]+)" % (_COMMENT_OR_INSTRUCTION, DOCTYPE), re.DOTALL
)


def find_root(data: bytes) -> re.Match[bytes] | None:
    """A match from the start of the file to the end of the root's local name, which is group 1."""
    return _ROOT.match(data)


def root_start(data: bytes) -> int:
    match = find_root(data)
    return data.rfind(b"<", 0, match.end()) if match else 0
