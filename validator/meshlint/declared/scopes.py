"""The scopes of one declared rule, and the numbers and values that its paths find in each."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import ABSENT, is_present, pick
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.finding import Finding, fold
from meshlint.core.place import Place
from meshlint.core.wording import number_hint, quote
from meshlint.declared.nodes import NodeView
from meshlint.declared.paths import NodePath
from meshlint.declared.selecting import Selection, select
from meshlint.text.numbers import HUGE
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens
from meshlint.xml.parse.tree import ROOT


@dataclass(frozen=True, eq=False, repr=False)
class Values:
    """The values that a path finds."""

    nodes: Ragged
    """A row of nodes for each scope."""
    tokens: Tokens
    """A row of values for each of those nodes."""
    blamed_nodes: Mask

    @cached_property
    def by_scope(self) -> Tokens:
        """The same tokens in a row for each scope."""
        return self.tokens.regrouped(self.tokens.offsets[self.nodes.offsets])

    def node_of(self, item: int) -> int:
        return int(self.nodes.values[self.tokens.row_of(item)])


@dataclass(frozen=True, eq=False, repr=False)
class Amounts:
    """A whole number for each scope."""

    values: Integers
    place: Callable[[int], Place] | None = None
    """Where a scope's number stands; None for one that the format file gives."""
    starts: Indices | None = None
    """(scopes,) the offset of its first token."""


class Scopes:
    """Each path that is followed takes the scopes that it shows to be unfit out of `judged`."""

    def __init__(self, nodes: NodeView, within: NodePath | None) -> None:
        self.nodes = nodes
        self.elements = ROOT if within is None else select(nodes, ROOT, within).found.values
        self.judged: Mask = np.ones(len(self.elements), bool)
        self.complaints: list[Finding] = []
        """About numbers that the rule needs, which the schema has let through although they are not whole."""

    def __len__(self) -> int:
        return len(self.elements)

    def select(self, path: NodePath, *, must_be_whole: bool = True) -> Selection:
        """Without `must_be_whole`, a scope stays in although the schema has reported something that may be missing."""
        selection = select(self.nodes, self.elements, path)
        self.judged &= selection.is_sure(path) | (not must_be_whole and selection.counts > 0)
        return selection

    def values(self, path: NodePath, *, must_be_whole: bool = True) -> Values:
        found = self.select(path, must_be_whole=must_be_whole).by_scope(self.judged)
        values = Values(found, self.nodes.tokens(found.values), self.nodes.is_blamed(found.values))
        if must_be_whole:
            self.judged &= ~found.rows_with(values.blamed_nodes)
        return values

    def usable(self, values: Values) -> Mask:
        """(items,) whether a value is in a scope that is checked, and has not been reported."""
        usable = ~self.nodes.is_blamed_at(values.tokens.starts)
        if values.blamed_nodes.any() or not self.judged.all():
            usable &= values.tokens.spread(~values.blamed_nodes & values.nodes.spread(self.judged))
        return usable

    def numbers(self, path: NodePath) -> tuple[Selection, Tokens]:
        """What a path finds, and a row of whole numbers for each of its groups."""
        selection = self.select(path)
        found, tokens = selection.found, self.nodes.tokens(selection.found.values)
        blamed = self.nodes.is_blamed_at(tokens.starts) | tokens.spread(self.nodes.is_blamed(found.values))
        odd = indices_of((tokens.kinds > SIGNED) & ~blamed)

        def describe(item: int) -> Finding:
            name = self.nodes.name(int(found.values[tokens.row_of(item)]))
            hint = number_hint(tokens.word(item)) or "write the number in digits"
            return Finding(f"{quote(tokens.word(item))} in {name} is not a whole number", tokens.place(item), hint=hint)

        self.complaints += fold(odd, describe)
        self.nodes.blame_at(tokens.starts[odd])
        rows = tokens.regrouped(tokens.offsets[found.offsets])
        self.judged &= ((rows.widths > 0) & ~rows.rows_with(blamed | (tokens.kinds > SIGNED)))[selection.group]
        return selection, rows

    def amounts(self, given: NodePath | int, combine: np.ufunc | None = None) -> Amounts:
        """A number for each scope. Of several that a path finds the first counts, unless `combine` is given."""
        if isinstance(given, int):
            return Amounts(np.full(len(self), given, np.int64))
        selection, rows = self.numbers(given)
        group, firsts = selection.group, np.where(rows.widths, rows.offsets[:-1], ABSENT)
        combined = rows.reduce(combine, rows.integers.astype(float)) if combine else pick(rows.integers, firsts)

        def place(scope: int) -> Place:
            return rows.row_place(group[scope]) if combine else rows.place(firsts[group[scope]])

        values = np.clip(combined.astype(float), -HUGE, HUGE).astype(np.int64)
        return Amounts(values[group], place, pick(rows.starts, firsts)[group])

    def strides(self, offsets: NodePath | None) -> Integers:
        """(scopes,) how many values make one record of an interleaved list."""
        if offsets is None:
            return np.ones(len(self), np.int64)
        return np.clip(self.amounts(offsets, np.maximum).values + 1, 1, 1 << 30)

    def column(self, values: Values, strides: Integers, offsets: Integers) -> Values:
        """Only the values at one offset of each record. Records run on through the nodes of a scope."""
        if (strides == 1).all() and not offsets.any():
            return values
        rows = values.by_scope
        position = np.arange(rows.size) - rows.spread(rows.offsets[:-1])
        items = indices_of(position % rows.spread(strides) == rows.spread(offsets))
        kept = Layout(items.searchsorted(values.tokens.offsets).astype(np.int32))
        return replace(values, tokens=values.tokens.select(items).regrouped(kept.offsets))

    def list_place(self, selection: Selection, scope: int) -> Place:
        """The start tag of the element that holds what was found, or of the scope if nothing was."""
        return self.nodes.start_tag(self.holder(selection, scope))

    def holder(self, selection: Selection, scope: int) -> int:
        found = selection.found.row(selection.group[scope])
        if not len(found):
            return int(self.nodes.elements_of(self.elements[scope : scope + 1])[0])
        return max(
            int(self.nodes.tree.parent[found[0]] if is_present(found[0]) else self.nodes.elements_of(found[:1])[0]), 0
        )
