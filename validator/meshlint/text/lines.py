"""The lines of a text file, as arrays."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.spans import find_all
from meshlint.arrays.types import Indices
from meshlint.text.source_map import Text


@dataclass(frozen=True)
class Lines:
    """Line i runs from `starts[i]` to `ends[i]`, the offset of its line feed."""

    text: Text
    starts: Indices
    ends: Indices

    @staticmethod
    def of(text: Text, start: int = 0, end: int | None = None) -> "Lines":
        end = len(text.data) if end is None else end
        ends = find_all(text.data, b"\n", start, end)
        if end > start and text.data[end - 1] != ord("\n"):
            ends = np.append(ends, np.int32(end))
        starts = np.empty_like(ends)
        starts[:1] = start
        np.add(ends[:-1], 1, out=starts[1:])
        return Lines(text, starts, ends)

    def __len__(self) -> int:
        return len(self.starts)

    def index_at(self, offset: int) -> int:
        return int(self.ends.searchsorted(np.int32(offset)))

    def raw(self, line: int) -> bytes:
        """The line without its line end."""
        return self.text.data[self.starts[line] : self.ends[line]].rstrip(b"\r")

    def cut_at(self, marker: bytes) -> tuple["Lines", Indices]:
        """The same lines, each ending at its first `marker` byte. Also gives the lines that were cut."""
        marks = find_all(self.text.data, marker, int(self.starts[0]), int(self.ends[-1])) if len(self) else self.ends
        if not len(marks):
            return self, marks
        cut, first = np.unique(self.ends.searchsorted(marks), return_index=True)
        ends = self.ends.copy()
        ends[cut] = marks[first]
        return Lines(self.text, self.starts, ends), cut
