"""Stretches of bulk data in the middle of a file, which are left out of its held text and read on demand."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from meshlint.core.raw import RawBytes

Span = tuple[int, int]
SCAN_BLOCK = 1 << 18
_OVERLAP = 512  # so that one block sees all of a header that lies across two
MARGIN = 1 << 13
"""So many bytes are held on each side of a gap, so that no pattern on the text around it meets the gap."""


class Gap(NamedTuple):
    at: int
    """The offset in the held text at which the data is left out."""
    data: RawBytes


def bulk_spans(raw: RawBytes, is_bulk: Callable[[RawBytes], bool], end: int) -> Iterator[Span]:
    """The runs of blocks before `end` that are nothing but bulk data, less their margins."""
    start = 0
    for at in range(0, end + 1, SCAN_BLOCK):
        if at + SCAN_BLOCK > end or not is_bulk(raw.part(max(at - _OVERLAP, 0), at + SCAN_BLOCK)):
            if at > start:
                yield start + MARGIN, at - MARGIN
            start = at + SCAN_BLOCK


def held_part(raw: RawBytes, left_out: Sequence[Span]) -> tuple[bytes, list[Gap]]:
    """The bytes outside these ascending spans, and the gaps in them."""
    starts, ends = [0, *(end for _, end in left_out)], [*(start for start, _ in left_out), raw.size]
    pieces = [raw.read(start, end - start) for start, end in zip(starts, ends, strict=True)]
    gaps = [Gap(at, raw.part(*span)) for at, span in zip(accumulate(map(len, pieces)), left_out, strict=False)]
    return b"".join(pieces), gaps


class GappedBytes(RawBytes):
    """A held text with its gaps filled in. A place counts in the held text, and an offset in the whole."""

    def __init__(self, held: bytes, gaps: Sequence[Gap] = ()) -> None:
        self._held, self._gaps = held, gaps
        self._places = [gap.at for gap in gaps]
        self._left_out = [0, *accumulate(gap.data.size for gap in gaps)]
        self._starts = [at + before for at, before in zip(self._places, self._left_out, strict=False)]
        self.size = len(held) + self._left_out[-1]

    def offset_of(self, place: int) -> int:
        return place + self._left_out[bisect_left(self._places, place)]

    def place_of(self, offset: int) -> int:
        """An offset within a gap gets the place of the gap."""
        passed = bisect_right(self._starts, offset)
        return max(offset - self._left_out[passed], self._places[passed - 1]) if passed else offset

    def end_of_run(self, run: re.Pattern[bytes], start: int, end: int) -> int:
        """The offset at which a run of bytes from `start` on ends, if every gap is taken to continue it."""
        found = run.match(self._held, self.place_of(start), stop := self.place_of(end))
        assert found
        return end if found.end() == stop else self.offset_of(found.end())

    def read(self, start: int, length: int) -> memoryview:
        if not self._gaps:
            return memoryview(self._held)[start : start + max(length, 0)]
        pieces = list(self._pieces(start, min(start + length, self.size)))
        return pieces[0] if len(pieces) == 1 else memoryview(b"".join(pieces))

    def _pieces(self, start: int, end: int) -> Iterable[memoryview]:
        while start < end:
            passed = bisect_right(self._starts, start)
            within = start - self._starts[passed - 1]
            if passed and within < self._gaps[passed - 1].data.size:
                piece = self._gaps[passed - 1].data.read(within, end - start)
            else:
                stop = min([end, *self._starts[passed : passed + 1]])
                piece = memoryview(self._held)[start - self._left_out[passed] : stop - self._left_out[passed]]
            yield piece
            start += len(piece)
