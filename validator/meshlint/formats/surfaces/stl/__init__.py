"""STL, as text and binary."""

import re

from meshlint.core.format import OURS, Match, Sample
from meshlint.core.raw import RawBytes
from meshlint.formats.lazy import lazy_format

HEADER_SIZE, RECORD_SIZE = 84, 50
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")


def _has_binary_size(head: bytes, size: int | None) -> bool:
    return size == HEADER_SIZE + RECORD_SIZE * int.from_bytes(head[80:HEADER_SIZE], "little")


def _is_binary(head: bytes, size: int | None) -> bool:
    """The word `solid` proves nothing, since many binary headers start with it."""
    is_wide_text = head.startswith((b"\xff\xfe", b"\xfe\xff", b"s\0o\0l\0", b"\0s\0o\0l"))
    return _has_binary_size(head, size) or (not is_wide_text and _CONTROLS.search(head, 0, 512) is not None)


def _sniff(sample: Sample) -> Match | None:
    if sample.name.endswith(".stl") and _is_binary(sample.head, sample.size):
        return OURS
    is_text = re.match(rb"(?i)\s*solid\b[^\n]*\n\s*(facet\s+normal|endsolid)\b", sample.text[:2000])
    return OURS if is_text or (sample.size != HEADER_SIZE and _has_binary_size(sample.head, sample.size)) else None


def _text_length(data: RawBytes) -> int:
    return 0 if _is_binary(data.head(512), data.size) else data.size


FORMAT = lazy_format(__name__, name="stl", title="STL", sniff=_sniff, extensions=(".stl",), held_length=_text_length)
