"""Shortens a line-oriented file before Lark reads it, since a grammar takes a run of numeric rows whole anyway."""

import re

import numpy as np

from meshlint.arrays.blocks import blockwise
from meshlint.arrays.indexing import is_absent, is_present
from meshlint.arrays.spans import as_array, gather
from meshlint.arrays.types import Indices
from meshlint.core.place import Place
from meshlint.text.lines import Lines
from meshlint.text.source_map import Text

_ROWS_KEPT = 3
_LONGEST_LINE = 4096
_STARTS_NUMBER = np.isin(np.arange(256), list(b"0123456789+-."))
_IS_INDENT = np.isin(np.arange(256), list(b" \t\r"))
_INDENT = re.compile(rb"[ \t\r]*")


def first_visible(lines: Lines) -> Indices:
    """The offset of each line's first visible byte, or of its end."""
    data = lines.text.data
    buffer = as_array(data)

    def skip_indent(starts: Indices, ends: Indices) -> Indices:
        firsts = starts.copy()
        indented = np.flatnonzero(_IS_INDENT.take(buffer.take(firsts, mode="clip")))
        for _ in range(32):
            if not len(indented):
                break
            firsts[indented] += 1
            indented = indented[_IS_INDENT.take(buffer.take(firsts[indented], mode="clip"))]
        for line in indented:
            firsts[line] = match.end() if (match := _INDENT.match(data, firsts[line])) else ends[line]
        return np.minimum(firsts, ends)

    return blockwise(skip_indent, np.int32, lines.starts, lines.ends)


class Abridged(Text):
    """The file without blank lines, indentation, the tails of long lines, and most of each run of numeric rows.

    Every line ends in a line feed, the last one too.
    """

    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        firsts, buffer = first_visible(lines), as_array(lines.text.data)
        keep = firsts < lines.ends
        numeric = blockwise(lambda at: _STARTS_NUMBER.take(buffer.take(at, mode="clip")), np.bool_, firsts)[keep]
        inner = numeric.copy()
        inner[:_ROWS_KEPT] = inner[-1:] = False
        for back in range(1, _ROWS_KEPT + 1):
            inner[back:] &= numeric[:-back]
        keep[keep.copy()] = ~inner
        firsts = firsts[keep]
        ends = np.minimum(lines.ends[keep], firsts + _LONGEST_LINE)
        short, self.stops = gather(lines.text.data, firsts, ends, ord("\n"))
        self.shifts = ends - self.stops
        super().__init__(short.tobytes())

    def place(self, start: int, end: int | None = None) -> Place:
        index = min(int(self.stops.searchsorted(start)), len(self.stops) - 1)
        shift = int(self.shifts[index]) if is_present(index) else 0
        last = start if end is None or is_absent(index) else min(end, int(self.stops[index]))
        return self.lines.text.place(start + shift, max(start, last) + shift)
