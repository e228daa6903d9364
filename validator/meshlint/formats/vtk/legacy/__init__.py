"""Legacy VTK."""

import re
from collections.abc import Iterable

import numpy as np

from meshlint.core.format import OURS, Match, Sample, unread_kind
from meshlint.core.gaps import Span, bulk_spans
from meshlint.core.raw import RawBytes
from meshlint.formats.lazy import lazy_format

_START = re.compile(rb"\s*#?\s*vtk\s*data\s*file", re.IGNORECASE)
_UNREAD_KIND = re.compile(
    rb"# vtk DataFile.*\n.*\n\s*(?:ascii|binary)\s+dataset\s+(table|tree|(?:un)?directed_graph|molecule|selection"
    rb"|multiblock|multipiece|hierarchical_box|(?:non_)?overlapping_amr|partitioned(?:_collection)?|cell_grid)\s",
    re.IGNORECASE,
)
NO_TEXT = re.compile(rb"[^\t\r\n -~]")
_SHORTEST_HEADER = 8
_HEADER_WORD = re.compile(rb"(?:[A-Za-z_]{5}|\d[ \t]+[A-Za-z]{3})[\t\r -~]*\Z")
_BINARY = re.compile(rb"(?im)^\s*binary\b|[\x00-\x08]")


def _sniff(sample: Sample) -> Match | None:
    if kind := _UNREAD_KIND.match(sample.text):
        return unread_kind("legacy VTK", kind[1].decode())
    return OURS if _START.match(sample.text) else None


def _text_length(raw: bytes) -> int:
    """Headers and binary data take turns, so only what comes before the first of those is decoded."""
    start = _START.search(raw, 0, 64)  # not found in UTF-16
    return start.start() if start and _BINARY.search(raw, 0, 2048) else len(raw)


def _bulk_data(raw: RawBytes) -> Iterable[Span]:
    return bulk_spans(raw, _is_bulk, raw.size) if _text_length(start := raw.head(2048)) < len(start) else ()


def _is_bulk(raw: RawBytes) -> bool:
    """Whether a block is binary data in which no header ends. Only a line that ends in printable bytes can be one."""
    if not NO_TEXT.search(raw.read(0, 256)):
        return False
    block = raw.read(0, raw.size)
    data = np.frombuffer(block, np.uint8)
    line_ends = np.flatnonzero(data[_SHORTEST_HEADER:] == 10) + _SHORTEST_HEADER
    for back in range(2, _SHORTEST_HEADER + 1):
        before = data[line_ends - back]
        line_ends = line_ends[((before >= 32) & (before < 127)) | (before == 9)]
    return not any(_HEADER_WORD.search(block, max(end - 300, 0), end) for end in line_ends[:1000].tolist())


FORMAT = lazy_format(
    __name__,
    name="vtk",
    title="legacy VTK",
    sniff=_sniff,
    extensions=(".vtk",),
    text_length=_text_length,
    bulk_spans=_bulk_data,
)
