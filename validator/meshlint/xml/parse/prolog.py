"""What comes before the root element."""

import re

_QUOTED = rb"""(?:"[^"]*+"|'[^']*+')"""
_COMMENT_OR_INSTRUCTION = rb"<!--.*?-->|<\?.*?\?>"
_SUBSET = rb"""\[(?:[^\]"'<]++|%s|%s|<)*+\]""" % (_COMMENT_OR_INSTRUCTION, _QUOTED)
DOCTYPE = rb"""<!DOCTYPE(?:[^>\["']++|%s|%s)*+>""" % (_QUOTED, _SUBSET)
_ATTRIBUTE = re.compile(rb"\s+([^\s=<>]+)\s*=\s*(%s)" % _QUOTED)
# A declaration that lacks its `?` is skipped, so that a damaged file is still recognised.
_ROOT = re.compile(
    rb"(?:\s++|<\?xml\s[^<>]*+>|%s|%s)*+<(?:[\w.-]+:)?([^\s<>/!?]+)" % (_COMMENT_OR_INSTRUCTION, DOCTYPE), re.DOTALL
)


def find_root(data: bytes) -> re.Match[bytes] | None:
    """A match from the start of the file to the end of the root's local name, which is group 1."""
    return _ROOT.match(data)


def has_root(name: str | None, data: bytes) -> bool:
    root = find_root(data)
    return root is not None and root[1].decode(errors="replace") == name


def root_start(data: bytes) -> int:
    match = find_root(data)
    return data.rfind(b"<", 0, match.end()) if match else 0


def root_namespace(data: bytes) -> str:
    """The namespace of the root element, as its start tag declares it."""
    root = find_root(data)
    if not root:
        return ""
    prefix = data[root_start(data) + 1 : root.start(1)].rstrip(b":")
    wanted = b"xmlns:" + prefix if prefix else b"xmlns"
    position = root.end()
    while attribute := _ATTRIBUTE.match(data, position):
        if attribute[1] == wanted:
            return attribute[2][1:-1].decode(errors="replace")
        position = attribute.end()
    return ""
