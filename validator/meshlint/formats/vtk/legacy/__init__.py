"""Legacy VTK."""

import re

from meshlint.core.format import Format
from meshlint.formats.deferring import DeferredChecks

_CHECKS = DeferredChecks(__name__)

_START = re.compile(rb"\s*#?\s*vtk\s*data\s*file", re.IGNORECASE)
_UNREAD_KIND = re.compile(
    rb"# vtk DataFile.*\n.*\n\s*(?:ascii|binary)\s+dataset\s+(table|tree|(?:un)?directed_graph|molecule|selection"
    rb"|multiblock|multipiece|hierarchical_box|(?:non_)?overlapping_amr|partitioned(?:_collection)?|cell_grid)\s",
    re.IGNORECASE,
)
_BINARY = re.compile(rb"(?im)^\s*binary\b|[\x00-\x08]")


def _unread_kind(head: bytes) -> str | None:
    return kind[1].decode() if (kind := _UNREAD_KIND.match(head)) else None


def _text_length(raw: bytes) -> int:
    """Headers and binary data take turns, so only what comes before the first of those is decoded."""
    start = _START.search(raw, 0, 64)  # not found in UTF-16
    return start.start() if start and _BINARY.search(raw, 0, 2048) else len(raw)


FORMAT = Format(
    name="vtk",
    title="legacy VTK",
    detect=lambda head: _START.match(head) is not None,
    read=_CHECKS.read,
    rules=_CHECKS,
    extensions=(".vtk",),
    unread_kind=_unread_kind,
    text_length=_text_length,
)
