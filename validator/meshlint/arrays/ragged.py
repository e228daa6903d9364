"""Rows of unequal length, held as one flat array and row offsets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import BLOCK, blocks, joined
from meshlint.arrays.grouping import grouped
from meshlint.arrays.indexing import offsets_of, ranges, steps
from meshlint.arrays.types import Indices, Integers, Item, Mask


@dataclass(frozen=True)
class Layout:
    """Which items belong to which row."""

    offsets: Indices
    """(rows + 1,) the first item of each row, and then the number of items."""

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @cached_property
    def widths(self) -> Integers:
        """(rows,) read-only if the rows are many and equally long, since one number then stands for all."""
        widths = steps(self.offsets)
        is_uniform = len(widths) > BLOCK and (widths == widths[0]).all()
        return np.broadcast_to(widths[:1].copy(), widths.shape) if is_uniform else widths

    @cached_property
    def width(self) -> int:
        """The width that all rows share, or 0."""
        return int(self.widths[0]) if len(self) and not np.count_nonzero(self.widths != self.widths[0]) else 0

    def row_of(self, item: int) -> int:
        return int(self.rows_of(np.array([item]))[0])

    def rows_of(self, items: Indices) -> Indices:
        """For items: (n,), gives (n,) the row that each is in."""
        if self.width:
            return items // self.width
        return self.offsets.searchsorted(items.astype(self.offsets.dtype), side="right") - 1

    def spread(self, per_row: npt.NDArray[Item]) -> npt.NDArray[Item]:
        """For per_row: (rows,), gives (items,) each row's value once for each of its items."""
        return per_row.repeat(self.width or self.widths)

    def rows_with(self, items: Mask) -> Mask:
        """For items: (items,) a mask, gives (rows,) whether a row holds an item that is true."""
        rows = np.zeros(len(self), bool)
        if len(hits := items.nonzero()[0]):
            rows[self.rows_of(hits)] = True
        return rows

    def items_of(self, rows: Indices) -> Indices | slice:
        """An index for the items of these rows; a slice, which copies nothing, where they are adjacent."""
        if len(rows) and not np.count_nonzero(steps(rows) != 1):
            return slice(int(self.offsets[rows[0]]), int(self.offsets[rows[-1] + 1]))
        if self.width:
            return (self.offsets[rows, None] + np.arange(self.width)).ravel()
        return ranges(self.offsets[rows], self.widths[rows])

    def reduce(self, operation: np.ufunc, items: npt.NDArray[Item]) -> npt.NDArray[Item]:
        """For items: (items,), gives (rows,) the items of each row combined by `operation`; 0 for an empty row."""
        result = np.zeros(len(self), items.dtype)
        filled = self.widths > 0
        if len(items):
            result[filled] = operation.reduceat(items, self.offsets[:-1][filled])
        return result


@dataclass(frozen=True)
class Ragged(Layout):
    """Rows of whole numbers, such as the corners of faces."""

    values: Integers
    """(items,) the rows one after another."""

    @staticmethod
    def of_widths(values: Integers, widths: Integers) -> "Ragged":
        return Ragged(offsets_of(widths), values)

    @staticmethod
    def of_matrix(matrix: Indices) -> "Ragged":
        return Ragged(np.arange(len(matrix) + 1, dtype=np.int32) * matrix.shape[1], matrix.ravel())

    @staticmethod
    def concatenated(parts: Sequence["Ragged"]) -> "Ragged":
        """The rows of all parts, one part after another."""
        if len(parts) == 1:
            return parts[0]
        return Ragged.of_widths(joined([part.values for part in parts]), joined([part.widths for part in parts]))

    def row(self, index: int) -> Indices:
        return self.values[self.offsets[index] : self.offsets[index + 1]]

    def take(self, rows: Indices) -> "Ragged":
        return Ragged.of_widths(self.values[self.items_of(rows)], self.widths[rows])

    def blanked(self, rows: Mask) -> "Ragged":
        """A copy in which the rows of the mask rows: (rows,) are empty, so that later checks skip them."""
        if not np.count_nonzero(rows):
            return self
        return Ragged.of_widths(self.values[self.spread(~rows)], np.where(rows, 0, self.widths))

    def matrices(self, among: Indices | None = None) -> Iterator[tuple[Indices, Indices]]:
        """The rows that are not empty, in cache-sized blocks: (m,) their numbers, and (m, width) their values."""
        groups: Iterable[tuple[int, Indices]]
        if among is not None:
            by_width = ((width, among[alike]) for width, alike in grouped(self.widths[among]))
            groups = [(self.width, among)] if self.width else by_width
        else:
            groups = [(self.width, np.arange(len(self), dtype=np.int32))] if self.width else grouped(self.widths)
        for width, rows in groups:
            for block in blocks(len(rows) if width else 0, max(1, BLOCK // max(width, 1))):
                yield rows[block], self.values[self.items_of(rows[block])].reshape(-1, width)
