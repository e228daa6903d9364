"""Reads the critical points of a skeleton."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.indexing import offsets_of, ranges
from meshlint.arrays.ragged import Layout
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, fold
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, quote
from meshlint.data.counts import count_mismatch
from meshlint.data.widths import row_width
from meshlint.formats.disperse.parsing import ParsedFile, Word
from meshlint.formats.disperse.values import check_indices, check_numbers, check_whole
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens

_BESIDE_POSITION = 4
"""The numbers of a critical point that are no coordinates: its type, value, pair and boundary flag."""

POINT_COUNT = Rule(
    "ndskl/point-count",
    "error",
    "count",
    "There are as many critical points as declared.",
    "A reader that goes by the count runs into the next section, or takes a point for its marker.",
    "[CRITICAL POINTS]\n6",
    "[CRITICAL POINTS]\n5",
)
LINK_COUNT = Rule(
    "ndskl/link-count",
    "error",
    "count",
    "A critical point has as many links, each a point and a filament, as it declares.",
    "A reader that goes by the count gets every later point wrong.",
    " 2\n 3 0",
    " 2\n 3 0\n 5 1",
)
ROW_WIDTH = Rule(
    "ndskl/row-width",
    "error",
    "count",
    "A critical point has its type, position, value, pair and boundary flag; a sample has a coordinate for each "
    "dimension; a data row has a value for each field.",
    "Readers fail, or shift every later column.",
    "ANDSKEL\n2\n...\n2 8 1 6 4",
    "ANDSKEL\n2\n...\n2 8 1 6 4 1",
)


@dataclass(frozen=True)
class Points:
    count: Word
    width: int
    rows: Tokens
    """A row for each point: its type, position, value, pair and boundary flag."""
    links: Layout
    destinations: Tokens
    filaments: Tokens
    link_rows: Tokens

    def column(self, index: int) -> Tokens:
        return self.rows.select(slice(index % self.width, None, self.width), 1)

    @cached_property
    def types(self) -> Tokens:
        return self.column(0)

    @cached_property
    def pairs(self) -> Tokens:
        return self.column(-2)

    @cached_property
    def owners(self) -> Indices:
        """The point of each link."""
        return self.links.spread(np.arange(len(self.links), dtype=np.int32))

    def position_items(self, points: Indices) -> Indices:
        """The tokens of `rows` that hold the position of each of these points, as (n, dimensions)."""
        items: Indices = np.add.outer(points * self.width, np.arange(1, self.width - 3, dtype=np.int32))
        return items

    def link_place(self, link: int) -> Place:
        return self.link_rows.row_place(link)


def read_points(parsed: ParsedFile, tokens: Tokens, count: Word, dimensions: Word, end: Place) -> Points | None:
    """Read the section. Gives None if its points cannot be told apart or numbered with confidence."""
    heads = _head_rows(tokens)
    parsed.name_section(
        "points", count.place.start, lambda at: int(tokens.offsets[heads].searchsorted(tokens.item_at(at), "right")) - 1
    )
    all_numbers = check_numbers(parsed, tokens)
    width, widths = dimensions.value + _BESIDE_POSITION, tokens.widths[heads]
    declared = (f"the dimension is {dimensions.value}, which makes {width} numbers", dimensions.place)
    if (widths != width).any():
        findings = row_width(
            widths,
            width,
            "critical point",
            "number",
            lambda point: tokens.row_place(heads[point]),
            declared,
            correction=lambda found: f"write {found - _BESIDE_POSITION} here" if found > _BESIDE_POSITION else None,
        )
        parsed.context.report(ROW_WIDTH, findings if all_numbers else ())
        return None
    firsts = tokens.offsets[heads + 1]
    lengths = tokens.offsets[np.append(heads[1:], len(tokens))[: len(heads)]] - firsts
    counts = tokens.select(np.minimum(firsts, tokens.size - 1))
    wrong = (lengths != 1 + 2 * counts.integers.astype(np.int64)) | (counts.kinds > SIGNED)

    def describe(point: int) -> Finding:
        ends = tokens.row_place(heads[point + 1]) if point + 1 < len(heads) else end
        if lengths[point] and counts.kinds[point] > SIGNED:
            message = f"{quote(counts.word(point))} is not a whole number, as the number of links must be"
            return Finding(message, counts.place(point), hint="write it in digits, on the line after the point")
        if lengths[point] % 2:
            return count_mismatch(int(counts.integers[point]), lengths[point] // 2, "link", counts.place(point), ends)
        message = f"critical point {point} needs its number of links and two indices for each link, but has"
        at = counts.place(point) if lengths[point] else tokens.row_place(heads[point])
        lines = range(heads[point] + 2, heads[point + 1] if point + 1 < len(heads) else len(tokens))
        odd = [
            ("a link has 2 numbers, unlike this line", tokens.row_place(row))
            for row in lines[:1000]
            if tokens.widths[row] != 2
        ]
        return Finding(
            f"{message} {amount(lengths[point], 'number')}",
            at,
            [*odd[:1], ("its links end here", ends)],
            hint="after the point's line write the number of links, and then two numbers for each link",
            values=(lengths[point],),
        )

    if wrong.any():
        parsed.context.report(LINK_COUNT, fold(wrong & all_numbers, describe))
        return None
    if len(heads) != count.value:
        parsed.context.report(POINT_COUNT, count_mismatch(count.value, len(heads), "critical point", count.place, end))
        return None
    links = tokens.select(ranges(firsts + 1, lengths - 1))
    rows = tokens.select(ranges(tokens.offsets[heads], widths), width)
    indices = check_indices(parsed, "link", links.select(slice(None), 2))
    columns = {"a type": 0, "a pair": width - 2, "a boundary flag": width - 1}
    wholes = [check_whole(parsed, rows.select(slice(at, None, width), 1), what) for what, at in columns.items()]
    if indices is None or any(whole is None for whole in wholes):
        return None
    far, filament = (indices.select(slice(column, None, 2), 1) for column in (0, 1))
    return Points(count, width, rows, Layout(offsets_of(lengths // 2)), far, filament, links.select(slice(None), 2))


def _head_rows(tokens: Tokens) -> Indices:
    """The rows that start a critical point: those of four numbers or more, except a line of links right after one."""
    wide = tokens.widths >= 4
    wide[:1] = True
    runs = run_starts(wide)
    position = np.arange(len(wide)) - np.repeat(runs, np.diff(runs, append=len(wide)))
    return np.flatnonzero(wide & (position % 2 == 0))
