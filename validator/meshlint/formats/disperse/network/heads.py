"""Finds the line `type count` that starts each block of simplices.

Only the counts say where a block ends. Where one leads astray, the nearest line that fits as a block's head is taken,
so that a wrong count is one fault.
"""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.indexing import ABSENT
from meshlint.arrays.records import follow_counts, nearest_first
from meshlint.arrays.types import Indices
from meshlint.text.scanner import OTHER
from meshlint.text.tokens import Tokens

MOST_BLOCKS = 100
_HEAD_WIDTH = 2


class Head(NamedTuple):
    type: int
    simplices: int


class HeadFinder:
    """Checks the rows of a network's mesh as heads: two whole numbers, and perhaps a remark."""

    def __init__(self, tokens: Tokens, dimensions: int) -> None:
        self.tokens, self.dimensions, self.end = tokens, dimensions, len(tokens)

    def head_in(self, row: int, *, any_remark: bool = False) -> Head | None:
        """What a row declares if it is read as a head. With `any_remark` the remark may start with a number."""
        tokens = self.tokens
        if not 0 <= row < self.end or tokens.widths[row] < _HEAD_WIDTH:
            return None
        first = int(tokens.offsets[row])
        ends_well = tokens.widths[row] == _HEAD_WIDTH or any_remark or tokens.kinds[first + _HEAD_WIDTH] == OTHER
        pair = tokens.select(slice(first, first + _HEAD_WIDTH))
        return Head(*pair.integers.tolist()) if ends_well and pair.are_unsigned(np.arange(_HEAD_WIDTH)).all() else None

    def leads_to_end(self, row: int, *, any_remark: bool = False) -> bool:
        """Whether the counts of the blocks from this row on use up the mesh exactly."""
        highest_type = self.dimensions + (0 if any_remark else 2)

        def rows_in_block(row: int) -> int:
            head = self.head_in(row, any_remark=any_remark)
            if not head or head.type > highest_type:
                return -1
            return self._row_after(row + 1, (head.type + 1) * head.simplices) - row - 1

        return follow_counts(rows_in_block, row, self.end, most=MOST_BLOCKS).reached == self.end

    def next_head(self, first: int, count: int, width: int, seen: set[int]) -> int:
        """The row that ends a block which starts at row `first`, and declares `count` items of `width` numbers.

        `seen` holds the simplex types so far. The surest evidence is tried first.
        """
        expected = self._row_after(first, count * width)
        starts_block = self._starts_new_block(expected, seen)
        if self.leads_to_end(expected) or (starts_block and not self.head_in(expected - 1)):
            return expected
        nearby = nearest_first(self._rows_shaped_like_heads(first), min(first + count, self.end))
        candidates = [row for row in nearby if self._starts_new_block(row, seen)]
        for row in candidates:
            if self.leads_to_end(row):
                return row
        if starts_block or self._ends_plausibly(first, expected, width):
            return expected
        for row in candidates:
            # Among rows of two numbers, a head shows only in that the rows after it are wider.
            if width != _HEAD_WIDTH or self.tokens.widths[row + 1] != _HEAD_WIDTH:
                return row
        return self._head_between_runs(first, width)

    def _row_after(self, row: int, items: int) -> int:
        """The row that starts `items` tokens after the start of `row`, or -1 if none starts there."""
        item = int(self.tokens.offsets[row]) + items
        if item > self.tokens.size:
            return ABSENT
        found = int(self.tokens.offsets.searchsorted(np.int32(item)))
        return found if self.tokens.offsets[found] == item else ABSENT

    def _starts_new_block(self, row: int, seen: set[int]) -> bool:
        """Whether the row declares a type that is not in `seen`, and a simplex of that type follows it."""
        head = self.head_in(row)
        if not head or head.type in seen or not 0 < head.type <= self.dimensions:
            return False
        return bool(row + 1 < self.end and self.tokens.widths[row + 1] == head.type + 1)

    def _ends_plausibly(self, first: int, last: int, width: int) -> bool:
        """Whether something other than a further row of `width` numbers starts at row `last`."""
        looks_like_head = width != _HEAD_WIDTH and self.head_in(last) is not None
        if looks_like_head or self.leads_to_end(last, any_remark=True):
            return True
        if not 0 < last < self.end:
            return False
        return bool(self.tokens.widths[last] != width == self.tokens.between(first, last).width)

    def _head_between_runs(self, first: int, width: int) -> int:
        """A row of two numbers between rows of `width` and rows of another width, whatever it declares; or the end."""
        widths = self.tokens.widths[first:]
        if not len(widths) or widths[-1] in (width, _HEAD_WIDTH):
            return self.end
        heads = np.flatnonzero((widths[:-1] == _HEAD_WIDTH) & (widths[1:] == widths[-1]))
        if len(heads) != 1:
            return self.end
        following = widths[heads[0] + 1 :]
        return first + int(heads[0]) if len(following) > 1 and (following == widths[-1]).all() else self.end

    def _rows_shaped_like_heads(self, first: int) -> Indices:
        """The rows from `first` on that hold one digit, a whole number, and then nothing or a word."""
        tokens, items = self.tokens, self.tokens.offsets[first:-1]
        has_type = tokens.are_digits(items)
        has_count = tokens.are_unsigned(items + 1)
        ends_well = (tokens.widths[first:] == _HEAD_WIDTH) | (tokens.kinds.take(items + 2, mode="clip") == OTHER)
        return first + np.flatnonzero(has_type & has_count & ends_well)
