"""Lists of items. Those of all geometries are held together, so that many small ones cost no more than one large."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.indexing import is_absent, is_present, offsets_of
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.place import Place
from meshlint.data.indices import usable_rows
from meshlint.text.tokens import Tokens
from meshlint.xml.xsd.document import XmlDocument

UNKNOWN = -1


@dataclass(frozen=True)
class ItemLists:
    """The items of one kind of list. `lists` has one list for each owner, or -1; a row is an item of any of them."""

    document: XmlDocument
    lists: Indices
    tag: str
    noun: str

    @cached_property
    def elements(self) -> Indices:
        return self.document.tree.children(self.lists, self.tag)

    @cached_property
    def layout(self) -> Layout:
        tree = self.document.tree
        if not len(self.elements):
            return Layout(np.zeros(len(self.lists) + 1, np.int32))
        if len(self.lists) == 1:
            return Layout(np.array([0, len(self.elements)], np.int32))
        others = tree.children(self.lists)
        others = np.sort(tree.parent[others[~tree.has_name(others, self.tag)]])
        foreign = others.searchsorted(self.lists, side="right") - others.searchsorted(self.lists)
        return Layout(offsets_of(tree.child_counts(self.lists) - foreign))

    @cached_property
    def counts(self) -> Integers:
        """The length of each list; UNKNOWN where an item may hide in stray text or under a misspelt name."""
        document, tree = self.document, self.document.tree
        is_damaged = document.bad_children[self.lists] & is_present(self.lists)
        if not np.count_nonzero(is_damaged) and "pf" not in tree.names:
            return self.layout.widths
        suspects = tree.children(self.lists[is_damaged])
        strangers = suspects[is_absent(document.type[suspects])]
        harmless = tree.parent[strangers]
        codes = np.unique(tree.name[strangers]).tolist()
        item_like = np.isin(
            tree.name[strangers], [code for code in codes if tree.names[code].lower().startswith(self.tag)]
        )
        unsure = is_damaged & ~np.isin(self.lists, np.setdiff1d(harmless, harmless[item_like]))
        if "pf" in tree.names:  # points given as formulas, which are not read
            unsure |= is_present(tree.child(self.lists, "pf"))
        return np.where(unsure, UNKNOWN, self.layout.widths)

    @cached_property
    def tokens(self) -> Tokens:
        return self.document.tokens(self.elements)

    @cached_property
    def invalid(self) -> Mask:
        """A mask of the rows that the schema has refused."""
        refused: Mask = self.document.bad_value[self.elements]
        return refused

    def label(self, row: int) -> str:
        """A row's number within its own list."""
        return str(row - self.layout.offsets[self.layout.row_of(row)])

    def name(self, row: int) -> str:
        return f"{self.noun} {self.label(row)}"

    def place(self, row: int) -> Place:
        return self.document.tree.text_place(self.elements[row])

    def list_place(self, owner: int, fallback: Indices) -> Place:
        """The list's start tag, from its `<`; for an absent list, that of its owner in `fallback`."""
        element = self.lists[owner] if is_present(self.lists[owner]) else fallback[owner]
        tree = self.document.tree
        return tree.text.place(tree.start[element], tree.content_start[element])


@dataclass(frozen=True)
class IndexLists(ItemLists):
    """Lines, faces, edges or tetrahedra, with one list for each geometry."""

    points: ItemLists
    point_counts: Integers

    def per_token(self, per_geometry: Integers) -> Indices:
        if len(per_geometry) == 1:
            return per_geometry
        return np.repeat(per_geometry, np.diff(self.tokens.offsets[self.layout.offsets]))

    @cached_property
    def rows(self) -> Ragged:
        """The points of each item, numbered through all geometries; nothing for an item that is broken."""
        broken = self.invalid | self.layout.spread(self.point_counts == UNKNOWN)
        counts, starts = self.per_token(self.point_counts), self.per_token(self.points.layout.offsets[:-1])
        return usable_rows(self.tokens.rows, counts, 0, broken, starts)
