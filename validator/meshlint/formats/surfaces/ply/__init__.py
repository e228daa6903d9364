"""PLY, as text and in both byte orders."""

import re

from meshlint.core.raw import RawBytes
from meshlint.formats.lazy import by_start, lazy_format

HEADER_END = re.compile(rb"(?m)^[ \t]*end_header[ \t]*\r?\n")


def _text_length(data: RawBytes) -> int:
    """Of a binary file, only the header is text."""
    head = data.head(1 << 18)
    if not re.search(rb"(?m)^[ \t]*format[ \t]+binary", head):
        return data.size
    return end.end() if (end := HEADER_END.search(head)) else min(data.size, 1 << 12)


FORMAT = lazy_format(
    __name__, name="ply", title="PLY", sniff=by_start(rb"ply[ \t\r]*\n"), extensions=(".ply",), held_length=_text_length
)
