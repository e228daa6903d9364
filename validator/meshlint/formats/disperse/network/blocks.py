"""Splits a network's mesh into its vertices and its blocks of simplices."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from meshlint.core.finding import Finding, Remark
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, plural
from meshlint.data.counts import count_mismatch
from meshlint.data.widths import row_width
from meshlint.formats.disperse.network.heads import MOST_BLOCKS, HeadFinder
from meshlint.formats.disperse.parsing import ParsedFile, Word
from meshlint.formats.disperse.values import check_numbers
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

    def name(self, row: int) -> str:
        return f"{self.noun} {row}"


def noun_of(type: int) -> str:
    return _NOUNS[type] if type < len(_NOUNS) else f"{type}-simplex"


def split(
    parsed: ParsedFile, tokens: Tokens, dimensions: Word, vertices: Word, end: Place
) -> tuple[list[SimplexBlock], int | None]:
    """The vertices, then each block. Also gives the row of a head that cannot be read, if one stops the split."""
    heads = HeadFinder(tokens, dimensions.value)
    block = SimplexBlock(0, dimensions.place, vertices.value, vertices.place, "vertex", tokens, True)
    blocks: list[SimplexBlock] = []
    first, width = 0, dimensions.value
    while len(blocks) < MOST_BLOCKS:
        last = heads.next_head(first, block.count, width, {block.type, *(earlier.type for earlier in blocks)})
        rows = tokens.between(first, last)
        name = f"simplices-{block.type}" if blocks else "vertices"
        declared = (f"the type is {block.type}" if blocks else f"the dimension is {width}", block.type_place)
        parsed.name_section(name, block.count_place.start, partial(rows.item_at, width=width))
        block_end = tokens.row_place(last) if last < len(tokens) else end
        blocks.append(_checked(parsed, replace(block, tokens=rows), width, declared, block_end))
        head = heads.head_in(last, any_remark=heads.leads_to_end(last, any_remark=True))
        if head is None:
            return blocks, last if last < len(tokens) else None
        item = int(tokens.offsets[last])
        block = SimplexBlock(
            head.type, tokens.place(item), head.simplices, tokens.place(item + 1), noun_of(head.type), tokens, True
        )
        first, width = last + 1, head.type + 1
    parsed.context.give_up(f"after {MOST_BLOCKS} blocks of simplices", block.type_place)
    return blocks, None


def _checked(parsed: ParsedFile, block: SimplexBlock, width: int, declared: Remark, end: Place) -> SimplexBlock:
    """Report how a block differs from its count and width. Gives it with the rows that can still be used."""
    rows, is_vertices = block.tokens, block.count_place.start < parsed.part("count").place.end
    all_numbers = check_numbers(parsed, rows)
    if rows.size == block.count * width:
        return replace(block, tokens=rows.select(slice(None), min(width, rows.size + 1)))
    noun = "coordinate" if is_vertices else "index"
    line_by_line = len(rows) == block.count or (
        rows.size % width > 0 and 2 * np.count_nonzero(rows.widths == width) >= len(rows)
    )
    rule = VERTEX_COUNT if is_vertices else SIMPLEX_COUNT

    def correction(found: int) -> str:
        """A simplex has one vertex more than its type."""
        return f"write {found if is_vertices else found - 1} here"

    if all_numbers and line_by_line:
        findings = row_width(rows.widths, width, block.noun, noun, rows.row_place, declared, correction=correction)
        parsed.context.report(ROW_WIDTH, findings)
    elif all_numbers and rows.size % width:
        message = (
            f"{amount(block.count, block.noun)} need {amount(block.count * width, noun)}, but there are {rows.size:,}"
        )
        parsed.context.report(
            rule,
            Finding(
                message,
                block.count_place,
                [(f"the {plural(block.noun)} end here", end)],
                hint="put each simplex on a line of its own to see which is wrong, or correct the count",
                values=(rows.size, block.count * width),
            ),
        )
    elif all_numbers:
        parsed.context.report(rule, count_mismatch(block.count, rows.size // width, block.noun, block.count_place, end))
    # Whole rows can still be checked, so that a wrong count hides no wrong index.
    whole = rows if rows.width == width and all_numbers else rows.between(0, 0)
    return replace(block, tokens=whole, count_is_sure=len(rows) == block.count)
