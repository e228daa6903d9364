"""One `Mesh` element: its nodes, edges, faces, cells and sets."""

from functools import cached_property

import numpy as np

from meshlint.arrays.types import Integers
from meshlint.formats.inmost.connections import Connections, read_block
from meshlint.formats.inmost.counts import checked_count
from meshlint.formats.inmost.language import read_items
from meshlint.formats.inmost.markup import KINDS, NOUNS, Markup
from meshlint.formats.inmost.nodes import Nodes, read_nodes
from meshlint.formats.inmost.references import Listed, references_in


class MeshElement:
    def __init__(self, markup: Markup, element: int) -> None:
        self.markup, self.element, tree = markup, element, markup.tree
        # In a mesh with a misspelt or misplaced part, what seems absent may not be.
        absent = None if markup.is_unsure(element) else 0
        self.listed: Listed = dict.fromkeys(KINDS, (absent, tree.place(element))) | {"Mesh": (1, tree.place(element))}
        self.nodes = next(
            (read_nodes(markup, nodes) for nodes in markup.children(element, "Nodes")), Nodes(element, None)
        )
        self.listed["Nodes"] = (self.nodes.count, tree.place(self.nodes.element))
        self.blocks: dict[str, list[Connections]] = {"Edges": [], "Faces": [], "Cells": []}
        self._started: set[str] = set()
        for group in markup.children(element, *self.blocks):
            self._read_group(group, tree.name_of(group))

        self.sets: list[int] = []
        for group in markup.children(element, "Sets"):
            sets = markup.children(group, "Set")
            self.sets += sets
            self._add("Sets", group, checked_count(markup, group, len(sets), "set"))
        self.declared_sizes = markup.document.integers(
            markup.document.valid_attribute(np.array(self.sets, int), "Size")
        )
        sizes = np.maximum(self.declared_sizes, 0).astype(float)
        self.members = read_items(markup.document.context, tree.text, markup.spans(self.sets), "member", sizes)
        self.member_references = references_in(self.members)
        self.set_sizes = self._set_sizes()

    def _add(self, kind: str, group: int, count: int | None) -> None:
        before = self.listed[kind][0] if kind in self._started else 0
        self.listed[kind] = (None if before is None or count is None else before + count, self.markup.tree.place(group))
        self._started.add(kind)

    def _read_group(self, group: int, kind: str) -> None:
        markup = self.markup
        before = self.listed[kind][0] if kind in self._started else 0
        found: int | None = 0
        for element in markup.children(group, "Connections"):
            block, count = read_block(
                markup, element, kind, (before or 0) + (found or 0), self.listed, self.nodes.dimensions
            )
            if block and before is not None and found is not None:
                self.blocks[kind].append(block)
            found = None if found is None or count is None else found + count
        self._add(kind, group, checked_count(markup, group, found, NOUNS[kind]))

    def _set_sizes(self) -> Integers:
        """The number of members of each set, or -1 where it is not known."""
        sizes = self.members.reduce(np.add, self.members.totals)
        sizes[self.members.broken | self.markup.document.bad_children[self.sets]] = -1
        for index in np.flatnonzero((sizes >= 0) & (self.declared_sizes >= 0) & (sizes != self.declared_sizes))[:1000]:
            checked_count(self.markup, self.sets[index], int(sizes[index]), "member", "Size")
        sizes[(self.declared_sizes >= 0) & (sizes != self.declared_sizes)] = -1
        return sizes

    @cached_property
    def set_numbers(self) -> dict[str | None, int]:
        return {self.markup.value(element, "Name"): number for number, element in reversed(list(enumerate(self.sets)))}
