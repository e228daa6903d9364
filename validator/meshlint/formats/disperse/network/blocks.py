"""Splits a network's mesh into its vertices and its blocks of simplices.

Only the counts say where a block ends. Where one leads astray, the nearest line that fits as a block's head is taken,
so that a wrong count is one fault.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from meshlint.arrays.types import Array
from meshlint.constraints.counts import count_mismatch
from meshlint.constraints.widths import row_width
from meshlint.core.finding import Finding, Remark
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, plural
from meshlint.formats.disperse.parsing import ParsedFile, Word
from meshlint.formats.disperse.values import check_numbers
from meshlint.text.scanner import DIGITS, OTHER
from meshlint.text.tokens import Tokens

VERTEX_COUNT = Rule(
    "ndnet/vertex-count",
    "error",
    "count",
    "There are as many vertices as declared.",
    "netconv takes the wrong lines for vertices and exits with 0; mse crashes.",
    "3\n0 0\n1 0",
    "2\n0 0\n1 0",
)
SIMPLEX_COUNT = Rule(
    "ndnet/simplex-count",
    "error",
    "count",
    "A block has as many simplices as its first line declares.",
    "netconv takes a simplex for the next block's head and exits with 0; mse crashes.",
    "2 1\n0 1 2\n1 3 2",
    "2 2\n0 1 2\n1 3 2",
)
ROW_WIDTH = Rule(
    "ndnet/row-width",
    "error",
    "count",
    "A vertex has a coordinate for each dimension, and a simplex of type T has T + 1 indices.",
    "DisPerSE reads on across lines, so every later number lands in the wrong place.",
    "2 1\n0 1",
    "2 1\n0 1 2",
)

_MOST_CANDIDATES = 200
_MOST_BLOCKS = 100
_NOUNS = ("vertex", "edge", "triangle", "tetrahedron")


@dataclass(frozen=True)
class SimplexBlock:
    """The vertices, or the simplices of one type."""

    type: int
    type_place: Place
    count: int
    count_place: Place
    noun: str
    tokens: Tokens
    """One row for each item; no rows if they cannot be told apart."""
    count_is_sure: bool


def noun_of(type: int) -> str:
    return _NOUNS[type] if type < len(_NOUNS) else f"{type}-simplex"


class _Heads:
    """The lines that could start a block: two whole numbers, and perhaps a remark."""

    def __init__(self, tokens: Tokens, dimensions: int) -> None:
        self.tokens, self.dimensions, self.end = tokens, dimensions, len(tokens)

    def declares(self, row: int, *, any_remark: bool = False) -> tuple[int, int] | None:
        tokens = self.tokens
        if not 0 <= row < self.end or tokens.widths[row] < 2:
            return None
        first = int(tokens.offsets[row])
        has_remark = tokens.widths[row] == 2 or any_remark or tokens.kinds[first + 2] == OTHER
        pair = tokens.select(slice(first, first + 2))
        return (int(pair.integers[0]), int(pair.integers[1])) if has_remark and (pair.kinds == DIGITS).all() else None

    def row_after(self, row: int, items: int) -> int:
        """The row that starts `items` tokens after the start of `row`, or -1."""
        item = int(self.tokens.offsets[row]) + items
        if item > self.tokens.size:
            return -1
        found = int(self.tokens.offsets.searchsorted(np.int32(item)))
        return found if self.tokens.offsets[found] == item else -1

    def leads_to_end(self, row: int, *, any_remark: bool = False) -> bool:
        for _ in range(_MOST_BLOCKS):
            head = self.declares(row, any_remark=any_remark)
            if not head or head[0] > self.dimensions + (0 if any_remark else 2):
                break
            row = self.row_after(row + 1, (head[0] + 1) * head[1])
        return row == self.end

    def fits(self, row: int, seen: set[int]) -> bool:
        """Whether the row starts a new kind of block and is followed by a row of that kind."""
        head = self.declares(row)
        return bool(
            head
            and head[0] not in seen
            and 0 < head[0] <= self.dimensions
            and row + 1 < self.end
            and self.tokens.widths[row + 1] == head[0] + 1
        )

    def next(self, first: int, count: int, width: int, seen: set[int]) -> int:
        expected = self.row_after(first, count * width)
        if self.leads_to_end(expected) or (self.fits(expected, seen) and not self.declares(expected - 1)):
            return expected
        rows = first + np.flatnonzero(self._may_be_head(first))
        near = rows[np.argsort(np.abs(rows - min(first + count, self.end)))][:_MOST_CANDIDATES].tolist()
        fitting = [row for row in near if self.fits(row, seen)]
        if strong := [row for row in fitting if self.leads_to_end(row)]:
            return int(strong[0])
        if (
            self.fits(expected, seen)
            or (width != 2 and self.declares(expected))
            or self.leads_to_end(expected, any_remark=True)
        ):
            return expected
        if (
            0 < expected < self.end
            and self.tokens.widths[expected] != width == self.tokens.between(first, expected).width
        ):
            return expected
        weak = (row for row in fitting if width != 2 or self.tokens.widths[row + 1] != 2)
        # Among rows of two numbers, a head shows only in that the rows after it are wider.
        return next(weak, self._first_wider(first, width))

    def _first_wider(self, first: int, width: int) -> int:
        """A head with a bad type or count still ends a run of like rows, if a run of other rows follows it."""
        widths = self.tokens.widths[first:]
        if not len(widths):
            return self.end
        heads = np.flatnonzero(
            (widths[:-1] == 2) & (widths[1:] != 2) & (widths[1:] == widths[-1]) & (widths[-1] != width)
        )
        is_run = len(heads) == 1 and len(widths) - heads[0] > 2 and (widths[heads[0] + 1 :] == widths[-1]).all()
        return first + int(heads[0]) if is_run else self.end

    def _may_be_head(self, first: int) -> Array:
        tokens, firsts = self.tokens, self.tokens.offsets[first:-1]
        small = (
            (tokens.kinds[firsts] == DIGITS)
            & (tokens.lengths[firsts] == 1)
            & (tokens.kinds.take(firsts + 1, mode="clip") == DIGITS)
        )
        found: Array = small & ((tokens.widths[first:] == 2) | (tokens.kinds.take(firsts + 2, mode="clip") == OTHER))
        return found


def split(
    parsed: ParsedFile, tokens: Tokens, dimensions: Word, vertices: Word, end: Place
) -> tuple[list[SimplexBlock], int | None]:
    """The vertices, then each block. Also gives the row of a head that cannot be read, if one stops the split."""
    heads = _Heads(tokens, dimensions.value)
    block = SimplexBlock(0, dimensions.place, vertices.value, vertices.place, "vertex", tokens, True)
    blocks: list[SimplexBlock] = []
    first, width = 0, dimensions.value
    while len(blocks) < _MOST_BLOCKS:
        last = heads.next(first, block.count, width, {block.type, *(earlier.type for earlier in blocks)})
        rows = tokens.between(first, last)
        name = f"simplices-{block.type}" if blocks else "vertices"
        declared = (f"the type is {block.type}" if blocks else f"the dimension is {width}", block.type_place)
        parsed.name_section(name, block.count_place.start, partial(rows.item_at, width=width))
        blocks.append(
            _checked(
                parsed,
                replace(block, tokens=rows),
                width,
                declared,
                tokens.row_place(last) if last < len(tokens) else end,
            )
        )
        head = heads.declares(last, any_remark=heads.leads_to_end(last, any_remark=True))
        if head is None:
            return blocks, last if last < len(tokens) else None
        item = int(tokens.offsets[last])
        block = SimplexBlock(
            head[0], tokens.place(item), head[1], tokens.place(item + 1), noun_of(head[0]), tokens, True
        )
        first, width = last + 1, head[0] + 1
    parsed.reading.give_up(f"after {_MOST_BLOCKS} blocks of simplices", block.type_place)
    return blocks, None


def _checked(parsed: ParsedFile, block: SimplexBlock, width: int, declared: Remark, end: Place) -> SimplexBlock:
    rows, is_vertices = block.tokens, block.count_place.start < parsed.part("count")[0].place.end
    all_numbers = check_numbers(parsed, rows)
    if rows.size == block.count * width:
        return replace(block, tokens=rows.select(slice(None), min(width, rows.size + 1)))
    noun = "coordinate" if is_vertices else "index"
    line_by_line = len(rows) == block.count or (
        rows.size % width > 0 and 2 * np.count_nonzero(rows.widths == width) >= len(rows)
    )
    rule = VERTEX_COUNT if is_vertices else SIMPLEX_COUNT
    if all_numbers and line_by_line:
        parsed.reading.report(ROW_WIDTH, row_width(rows.widths, width, block.noun, noun, rows.row_place, declared))
    elif all_numbers and rows.size % width:
        message = (
            f"{amount(block.count, block.noun)} need {amount(block.count * width, noun)}, but there are {rows.size:,}"
        )
        parsed.reading.report(
            rule,
            Finding(
                message,
                block.count_place,
                [(f"the {plural(block.noun)} end here", end)],
                values=(rows.size, block.count * width),
            ),
        )
    elif all_numbers:
        parsed.reading.report(rule, count_mismatch(block.count, rows.size // width, block.noun, block.count_place, end))
    # Whole rows can still be checked, so that a wrong count hides no wrong index.
    whole = rows if rows.width == width and all_numbers else rows.between(0, 0)
    return replace(block, tokens=whole, count_is_sure=len(rows) == block.count)
