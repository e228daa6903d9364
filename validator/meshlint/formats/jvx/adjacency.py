"""Neighbour lists. Entry k of a face lies across the edge from corner k+1 to corner k+2."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.blocks import blockwise
from meshlint.arrays.grouping import resolve, unpaired
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import flagged, pick
from meshlint.arrays.rows import across
from meshlint.arrays.types import NOTHING, Array
from meshlint.formats.jvx.items import IndexLists, ItemLists


@dataclass(frozen=True)
class Neighbours:
    """The rows of `links` are only those of geometries that have one for each cell."""

    members: IndexLists
    links: ItemLists

    @staticmethod
    def of(members: IndexLists, lists: ItemLists) -> "Neighbours":
        complete = (lists.counts == members.counts) & (lists.counts > 0)
        return Neighbours(members, ItemLists(lists.document, np.where(complete, lists.lists, -1), "nb", members.noun))

    @cached_property
    def cell(self) -> Array:
        """The cell of each row."""
        shift = self.members.layout.offsets[:-1] - self.links.layout.offsets[:-1]
        cells: Array = np.arange(len(self.links.elements), dtype=np.int32) + self.links.layout.spread(shift)
        return cells

    @cached_property
    def wrong_length(self) -> Array:
        differs = self.links.tokens.widths != self.members.tokens.widths[self.cell]
        found: Array = differs & ~self.links.invalid & ~self.members.invalid[self.cell]
        return found

    @cached_property
    def outside(self) -> Array:
        tokens = self.links.tokens
        counts = tokens.spread(self.links.layout.spread(self.members.layout.widths))
        found: Array = ((tokens.integers < -1) | (tokens.integers >= counts)) & ~tokens.spread(self.links.invalid)
        return found

    def side(self, item: int) -> list[int]:
        """The points of the edge or triangle that an entry lies across."""
        row = self.links.tokens.row_of(item)
        corners = np.roll(self.members.cells.rows.row(self.cell[row]), self.links.tokens.offsets[row] - item)
        return [int(corner) for corner in corners[1 : 4 if self.members.tag == "tet" else 3]]

    def target(self, items: Array) -> Array:
        first = self.members.layout.offsets[self.links.layout.rows_of(self.links.tokens.rows_of(items))]
        targets: Array = self.links.tokens.integers[items] + first
        return targets

    @cached_property
    def faults(self) -> tuple[Array, Array, Array]:
        """The entries that name a cell without that side; those that it does not return; and its entries there."""
        tokens, cells = self.links.tokens, self.members.cells
        if not tokens.size:
            return NOTHING, NOTHING, NOTHING
        sound = ~(self.links.invalid | self.wrong_length | tokens.rows_with(self.outside))
        sound &= (cells.rows.widths[self.cell] > 0) & ~cells.degenerate[self.cell]
        sides = np.zeros(tokens.size, np.uint64)
        rows = np.flatnonzero(sound)
        for numbers, matrix in cells.rows.take(self.cell[rows]).matrices():
            keys = mix(matrix)
            keys = (
                across(np.add, keys)[:, None] - keys
                if self.members.tag == "tet"
                else np.roll(keys, -1, 1) + np.roll(keys, -2, 1)
            )
            sides[tokens.items_of(rows[numbers])] = keys.ravel()

        def owner(items: Array) -> Array:
            owners: Array = self.cell[tokens.rows_of(items)]
            return owners

        def pair_key(items: Array) -> Array:
            keys: Array = mix(sides[items]) + mix(owner(items)) + mix(self.target(items))
            return keys

        entries = np.flatnonzero(tokens.spread(sound) & (tokens.integers >= 0)).astype(np.int32)
        lone = entries[unpaired(blockwise(pair_key, np.uint64, entries))]
        lone = lone[flagged(len(cells.rows), self.cell[rows])[self.target(lone)]]
        named = np.flatnonzero(tokens.spread(flagged(len(cells.rows), self.target(lone))[self.cell]))
        facing = pick(named, resolve(mix(sides[lone]) + mix(self.target(lone)), mix(sides[named]) + mix(owner(named))))
        astray = (facing < 0) | (facing == lone)
        # Where the entry across is itself astray, that is the one fault.
        one_way = (
            ~astray
            & ~np.isin(facing, lone[astray])
            & ~np.isin(owner(facing), owner(lone[astray]))
            & ~np.isin(owner(lone), owner(lone[astray]))
        )
        return lone[astray], lone[one_way], facing[one_way]
