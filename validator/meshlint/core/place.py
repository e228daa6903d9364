"""Byte ranges of a checked file, and edits to them."""

from collections.abc import Iterable
from typing import NamedTuple


class Place(NamedTuple):
    """A byte range of the decoded file. Lines and columns are worked out only for what is reported."""

    start: int
    end: int
    pointer: str | None = None
    remark: str | None = None
    item: int | None = None
    """In binary data, where all values share their header's range, the number of the value in its array."""


FILE_START = Place(0, 0)
"""Where a finding about a file as a whole is placed."""


NO_LINE = -1


def pointed_at(pointer: str) -> Place:
    """A place in data that has no lines, such as a path in an HDF5 file."""
    return Place(NO_LINE, NO_LINE, pointer)


class Edit(NamedTuple):
    start: int
    end: int
    replacement: bytes


def apply_edits(data: bytes, edits: Iterable[Edit]) -> bytes:
    """Apply edits that are in ascending order and do not overlap."""
    view = memoryview(data)
    result = bytearray()
    done = 0
    for start, end, replacement in edits:
        result += view[done:start]
        result += replacement
        done = end
    result += view[done:]
    return bytes(result)
