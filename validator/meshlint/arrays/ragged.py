"""Rows of unequal length, held as one flat array and row offsets."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import BLOCK, blocks
from meshlint.arrays.grouping import grouped
from meshlint.arrays.indexing import offsets_of, ranges
from meshlint.arrays.types import Array


@dataclass(frozen=True)
class Layout:
    """Which items belong to which row."""

    offsets: Array

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.offsets)

    @cached_property
    def width(self) -> int:
        """The width that all rows share, or 0."""
        return int(self.widths[0]) if len(self) and (self.widths == self.widths[0]).all() else 0

    def row_of(self, item: int) -> int:
        return int(self.rows_of(np.array([item]))[0])

    def rows_of(self, items: Array) -> Array:
        if self.width:
            return items // self.width
        return self.offsets.searchsorted(items.astype(self.offsets.dtype), side="right") - 1

    def spread(self, per_row: Array) -> Array:
        """Each row's value, once for each of its items."""
        return np.repeat(per_row, self.width or self.widths)

    def rows_with(self, items: Array) -> Array:
        """A mask of the rows that hold an item of this mask."""
        rows = np.zeros(len(self), bool)
        rows[self.rows_of(np.flatnonzero(items))] = True
        return rows

    def items_of(self, rows: Array) -> Array | slice:
        """An index for the items of these rows; a slice, which copies nothing, where they are adjacent."""
        if len(rows) and (np.diff(rows) == 1).all():
            return slice(int(self.offsets[rows[0]]), int(self.offsets[rows[-1] + 1]))
        return ranges(self.offsets[rows], self.widths[rows])

    def reduce(self, operation: np.ufunc, items: Array) -> Array:
        """Combine the items of each row. An empty row gives 0."""
        result = np.zeros(len(self), items.dtype)
        filled = self.widths > 0
        if len(items):
            result[filled] = operation.reduceat(items, self.offsets[:-1][filled])
        return result


@dataclass(frozen=True)
class Ragged(Layout):
    values: Array

    @staticmethod
    def of_widths(values: Array, widths: Array) -> "Ragged":
        return Ragged(offsets_of(widths), values)

    @staticmethod
    def of_matrix(matrix: Array) -> "Ragged":
        return Ragged(np.arange(len(matrix) + 1, dtype=np.int32) * matrix.shape[1], matrix.ravel())

    def row(self, index: int) -> Array:
        return self.values[self.offsets[index] : self.offsets[index + 1]]

    def take(self, rows: Array) -> "Ragged":
        return Ragged.of_widths(self.values[self.items_of(rows)], self.widths[rows])

    def blanked(self, rows: Array) -> "Ragged":
        """The same rows, with those of the mask emptied: later checks pass over them and the numbering stays."""
        if not rows.any():
            return self
        return Ragged.of_widths(self.values[self.spread(~rows)], np.where(rows, 0, self.widths))

    def matrices(self) -> Iterator[tuple[Array, Array]]:
        """The rows that are not empty, as cache-sized blocks of equal width: their numbers and their values."""
        for width, rows in [(self.width, np.arange(len(self), dtype=np.int32))] if self.width else grouped(self.widths):
            for block in blocks(len(rows) if width else 0, max(1, 2 * BLOCK // max(width, 1))):
                yield rows[block], self.values[self.items_of(rows[block])].reshape(-1, width)
