"""Damage that can befall a file of any format: a merge conflict, or stray text on top."""

import re
from collections.abc import Iterable

from meshlint.core.finding import Finding
from meshlint.core.format import Format
from meshlint.core.place import Place
from meshlint.core.wording import quote

_MARKER = re.compile(rb"(?:<{7}|>{7})(?: [^\r\n]*|(?=\r?\n|\Z))|={7}(?=\r?\n|\Z)")
_POSSIBLE_START = re.compile(rb"(?<=\n)(?=[^\r\n])|(?=<\?xml\s)")
_MOST_STARTS_TRIED = 200
_ENOUGH_TO_DETECT = 1 << 13


def _marker_line(data: bytes, sign: bytes) -> Place | None:
    """The first line that is git's conflict marker made of this sign."""
    at = data.find(sign * 7)
    while at >= 0:
        if (at == 0 or data[at - 1] == ord("\n")) and (marker := _MARKER.match(data, at)):
            return Place(*marker.span())
        line_end = data.find(b"\n", at)
        at = data.find(sign * 7, line_end) if line_end >= 0 else -1
    return None


def merge_conflict(data: bytes, errors: Iterable[Place] = ()) -> Finding | None:
    """The first conflict in a file. A marker without its partner counts only if one of `errors` is on its line."""
    opening, middle, closing = (_marker_line(data, sign) for sign in (b"<", b"=", b">"))
    hint = "keep one side of the conflict, and remove the lines `<<<<<<<`, `=======` and `>>>>>>>`"
    if opening and (closing or opening.start == 0):
        related = [("the conflict ends here", closing)] if closing else []
        return Finding("the file holds an unresolved merge conflict", opening, related, hint)
    blamed = [place.start for place in errors]
    for marker in filter(None, (opening, middle, closing)):
        if any(marker.start <= offset <= marker.end for offset in blamed):
            return Finding("this marker is left over from a merge conflict", marker, hint=hint)
    return None


def buried_format(head: bytes, formats: Iterable[Format]) -> tuple[Format, Finding] | None:
    """A format that starts on one of the first lines, below text that does not belong there."""
    formats = list(formats)
    for _, start in zip(range(_MOST_STARTS_TRIED), _POSSIBLE_START.finditer(head, 1), strict=False):
        rest = head[start.start() : start.start() + _ENOUGH_TO_DETECT]
        for format in formats:
            if format.detect(rest):
                return format, _stray_text(head, format, start.start())
    return None


def _stray_text(head: bytes, format: Format, content_start: int) -> Finding:
    start = len(head) - len(head.lstrip())
    line = head[start:content_start].partition(b"\n")[0].rstrip()
    return Finding(
        f"{quote(line)} stands before the start of the {format.name} content",
        Place(start, start + len(line)),
        [("the content starts here", Place(content_start, content_start))],
        "remove what comes before it, such as a log line that was redirected into the file",
    )
