"""Legacy VTK."""

import re

from meshlint.core.format import OURS, Match, Sample, unread_kind
from meshlint.formats.lazy import lazy_format

_START = re.compile(rb"\s*#?\s*vtk\s*data\s*file", re.IGNORECASE)
_UNREAD_KIND = re.compile(
    rb"# vtk DataFile.*\n.*\n\s*(?:ascii|binary)\s+dataset\s+(table|tree|(?:un)?directed_graph|molecule|selection"
    rb"|multiblock|multipiece|hierarchical_box|(?:non_)?overlapping_amr|partitioned(?:_collection)?|cell_grid)\s",
    re.IGNORECASE,
)
_BINARY = re.compile(rb"(?im)^\s*binary\b|[\x00-\x08]")


def _sniff(sample: Sample) -> Match | None:
    if kind := _UNREAD_KIND.match(sample.text):
        return unread_kind("legacy VTK", kind[1].decode())
    return OURS if _START.match(sample.text) else None


def _text_length(raw: bytes) -> int:
    """Headers and binary data take turns, so only what comes before the first of those is decoded."""
    start = _START.search(raw, 0, 64)  # not found in UTF-16
    return start.start() if start and _BINARY.search(raw, 0, 2048) else len(raw)


FORMAT = lazy_format(
    __name__,
    name="vtk",
    title="legacy VTK",
    sniff=_sniff,
    extensions=(".vtk",),
    text_length=_text_length,
)
