"""Reads the filaments of a skeleton.

In three dimensions a filament's head, `point point samples`, looks like a sample, so only the counts tell them apart.
Where a count leads astray, heads are recognised by the sample after them, which repeats their first point's position.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from meshlint.arrays.grouping import resolve
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.indexing import is_present
from meshlint.arrays.records import Chain, follow_counts
from meshlint.arrays.spans import as_array
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, fold
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.data.counts import count_mismatch
from meshlint.formats.disperse.parsing import ParsedFile, Word
from meshlint.formats.disperse.skeleton import points as point_rules
from meshlint.formats.disperse.skeleton.points import Points
from meshlint.formats.disperse.values import check_numbers
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens

FILAMENT_COUNT = Rule(
    "ndskl/filament-count",
    "error",
    "count",
    "There are as many filaments as declared.",
    "A reader that goes by the count runs into the next section, or drops filaments.",
    "[FILAMENTS]\n5",
    "[FILAMENTS]\n4",
)
SAMPLE_COUNT = Rule(
    "ndskl/sample-count",
    "error",
    "count",
    "A filament has as many samples as it declares, and at least two.",
    "A reader that goes by the count gets every later filament wrong.",
    "0 1 3\n 0 0\n 1 1",
    "0 1 2\n 0 0\n 1 1",
)


@dataclass(frozen=True)
class Filaments:
    count: Word
    tokens: Tokens
    first_items: Indices
    """(filaments,) the token at which each filament starts."""
    dimensions: int

    @cached_property
    def heads(self) -> Tokens:
        return self._leading(3)

    @cached_property
    def ends(self) -> Tokens:
        """A row of two points for each filament."""
        return self._leading(2)

    def _leading(self, width: int) -> Tokens:
        items: Indices = np.add.outer(self.first_items, np.arange(width, dtype=np.int32))
        return self.tokens.select(items.ravel(), width)

    @property
    def sample_counts(self) -> Integers:
        return self.heads.integers[2::3]

    def sample_items(self, filaments: Indices, samples: Indices) -> Indices:
        """The tokens of the coordinates of sample `samples[i]` of filament `filaments[i]`, as (n, dimensions)."""
        items: Indices = (self.first_items[filaments] + 3 + samples * self.dimensions)[:, None] + np.arange(
            self.dimensions, dtype=np.int32
        )
        return items


def read_filaments(
    parsed: ParsedFile, tokens: Tokens, count: Word, dimensions: int, points: Points | None, end: Place
) -> Filaments | None:
    """Read the section. Gives None if its filaments cannot be told apart or numbered with confidence."""
    finder = _FilamentFinder(tokens, dimensions)
    heads, reached = finder.follow(0, tokens.size)
    if reached != tokens.size or len(heads) != count.value:
        heads, faults = finder.recover(points)
    else:
        faults = []
    first_items = np.array(heads, np.int32)
    parsed.name_section(
        "filaments", count.place.start, lambda at: int(first_items.searchsorted(tokens.item_at(at), "right")) - 1
    )
    all_numbers = check_numbers(parsed, tokens)
    if faults:
        _report(parsed, finder, faults if all_numbers else [], end)
        return None
    if len(heads) != count.value:
        parsed.context.report(FILAMENT_COUNT, count_mismatch(count.value, len(heads), "filament", count.place, end))
        return None
    filaments = Filaments(count, tokens, first_items, dimensions)

    def describe(filament: int) -> Finding:
        message = (
            f"filament {filament} has {amount(filaments.sample_counts[filament], 'sample')}, but needs one at each end"
        )
        return Finding(
            message,
            filaments.heads.place(3 * filament + 2),
            hint="add the positions of its two critical points as samples, and correct its count",
            values=(filaments.sample_counts[filament],),
        )

    parsed.context.report(SAMPLE_COUNT, fold(filaments.sample_counts < 2, describe))
    return filaments


class _FilamentFinder:
    """Finds the line that starts each filament."""

    def __init__(self, tokens: Tokens, dimensions: int) -> None:
        self.tokens, self.dimensions = tokens, dimensions
        firsts = tokens.offsets[:-1][tokens.widths == 3]
        firsts = firsts[(tokens.kinds[firsts] <= SIGNED) & (tokens.kinds[firsts + 1] <= SIGNED)]
        firsts = firsts[tokens.are_unsigned(firsts + 2)]
        self.shaped = firsts
        """The first item of each line that could be a head."""
        self.declared = np.full(tokens.size + 1, -1, np.int32)
        self.declared[firsts] = np.minimum(tokens.select(firsts + 2).integers, tokens.size)

    def follow(self, item: int, stop: int) -> Chain:
        """The filaments that the sample counts lead through, from the token `item` up to the token `stop`."""
        return follow_counts(self.declared.data.__getitem__, item, stop, head=3, stride=self.dimensions)

    def recover(self, points: Points | None) -> tuple[list[int], list[tuple[int, int]]]:
        """The heads, and for each filament whose count is off its first item and the next one's."""
        anchors = sorted({0, self.tokens.size, *self._anchors(points).tolist()})
        heads, faults = [], []
        for start, stop in pairwise(anchors):
            found, reached = self.follow(start, stop)
            heads += found
            if reached != stop:
                # After a low count in 3D, a sample of whole numbers passes for a head. Only the first is then sure.
                is_last_sure = len(anchors) == 2 or self.dimensions != 3
                faults.append((found[-1] if found and is_last_sure else start, stop))
        return heads, faults

    def _anchors(self, points: Points | None) -> Indices:
        """The first tokens of the lines that start a filament for certain, whatever the counts say."""
        tokens = self.tokens
        items: Indices = self.shaped[self.shaped + 3 + self.dimensions <= tokens.size]
        if points is None:
            # The writer indents samples and not heads.
            unindented: Indices = items[as_array(tokens.text.data)[tokens.starts[items] - 1] == ord("\n")]
            return items if self.dimensions != 3 else unindented if len(unindented) < len(items) else items[:0]
        first, second = (tokens.select(items + column).integers for column in (0, 1))
        linked = is_present(resolve(edge_keys(first, second), edge_keys(points.owners, points.destinations.integers)))
        known = linked & (first >= 0) & (first < len(points.links))
        items, first = items[known], first[known]
        sample = items[:, None] + 3 + np.arange(self.dimensions)
        anchored: Indices = items[~tokens.differ(sample, points.rows, points.position_items(first)).any(axis=1)]
        return anchored


def _report(parsed: ParsedFile, finder: _FilamentFinder, faults: list[tuple[int, int]], end: Place) -> None:
    """Report a line of the wrong width in each faulty filament, or else its sample count."""
    tokens, dimensions = finder.tokens, finder.dimensions
    first, last = (tokens.offsets.searchsorted(column) for column in np.array(faults, np.int32).reshape(-1, 2).T)
    ragged = np.append(np.flatnonzero(tokens.widths % dimensions), len(tokens))
    culprit = np.where(finder.declared[tokens.offsets[first]] < 0, first, ragged[ragged.searchsorted(first + 1)])

    def describe_line(fault: int) -> Finding:
        row = culprit[fault]
        wanted = (
            "a filament starts with 3 whole numbers"
            if row == first[fault] or tokens.widths[row] == 3
            else f"a sample has {dimensions} and a filament's first line 3"
        )
        return Finding(
            f"this line has {amount(tokens.widths[row], 'number')}, but {wanted}",
            tokens.row_place(row),
            hint="restore the missing numbers, or remove the surplus",
            values=(tokens.widths[row], dimensions),
        )

    def describe_count(fault: int) -> Finding:
        start, stop = faults[fault]
        declared = int(tokens.select(slice(start + 2, start + 3)).integers[0])
        ends = tokens.row_place(last[fault]) if stop < tokens.size else end
        return count_mismatch(declared, (stop - start - 3) // dimensions, "sample", tokens.place(start + 2), ends)

    parsed.context.report(point_rules.ROW_WIDTH, fold(culprit < last, describe_line))
    parsed.context.report(SAMPLE_COUNT, fold(culprit >= last, describe_count))
