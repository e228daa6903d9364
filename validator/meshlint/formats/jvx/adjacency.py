"""Neighbour lists. Entry k of a face lies across the edge from corner k+1 to corner k+2."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blockwise, indices_of
from meshlint.arrays.grouping import resolve, unpaired
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT, flagged, is_absent, pick
from meshlint.arrays.rows import across, repeated_members
from meshlint.arrays.types import NOTHING, Indices, Keys, Mask
from meshlint.formats.jvx.items import IndexLists, ItemLists


class LinkFaults(NamedTuple):
    """Entries of neighbour lists, as tokens."""

    astray: Indices
    """Those that name a cell which does not have the side."""
    one_way: Indices
    """Those whose neighbour has the side, and names another cell across it."""
    facing: Indices
    """In step with `one_way`, that neighbour's entry."""


@dataclass(frozen=True)
class Neighbours:
    """Cells and their `nb` rows. `links` holds only the lists that have one row for each cell."""

    members: IndexLists
    links: ItemLists

    @staticmethod
    def of(members: IndexLists, lists: ItemLists) -> "Neighbours":
        complete = (lists.counts == members.counts) & (lists.counts > 0)
        return Neighbours(
            members, ItemLists(lists.document, np.where(complete, lists.lists, ABSENT), "nb", members.noun)
        )

    @cached_property
    def cell(self) -> Indices:
        """The cell of each row."""
        shift = self.members.layout.offsets[:-1] - self.links.layout.offsets[:-1]
        cells: Indices = np.arange(len(self.links.elements), dtype=np.int32) + self.links.layout.spread(shift)
        return cells

    @cached_property
    def wrong_length(self) -> Mask:
        """(rows,) whether a row has more or fewer entries than its cell has corners."""
        differs = self.links.tokens.widths != self.members.tokens.widths[self.cell]
        found: Mask = differs & ~self.links.invalid & ~self.members.invalid[self.cell]
        return found

    @cached_property
    def outside(self) -> Mask:
        """(entries,) whether an entry is neither -1 nor a cell of its geometry."""
        tokens = self.links.tokens
        counts = tokens.spread(self.links.layout.spread(self.members.layout.widths))
        found: Mask = ((tokens.integers < -1) | (tokens.integers >= counts)) & ~tokens.spread(self.links.invalid)
        return found

    def side(self, item: int) -> list[int]:
        """The points of the edge or triangle that an entry lies across."""
        row = self.links.tokens.row_of(item)
        corners = np.roll(self.members.rows.row(self.cell[row]), self.links.tokens.offsets[row] - item)
        return [int(corner) for corner in corners[1 : 4 if self.members.tag == "tet" else 3]]

    def target(self, items: Indices) -> Indices:
        """The cell that each of these entries names, numbered through all geometries."""
        first = self.members.layout.offsets[self.links.layout.rows_of(self.links.tokens.rows_of(items))]
        targets: Indices = self.links.tokens.integers[items] + first
        return targets

    @cached_property
    def faults(self) -> LinkFaults:
        """The entries that no entry of the cell they name mirrors."""
        tokens = self.links.tokens
        if not tokens.size:
            return LinkFaults(NOTHING, NOTHING, NOTHING)
        sound_rows = self._sound_rows()
        sides = self._side_keys(np.flatnonzero(sound_rows))
        lone = self._unmirrored(sound_rows, sides)
        facing = self._facing(lone, sides)
        astray = is_absent(facing) | (facing == lone)
        # Where either of the two cells has an entry that is astray, that is the one fault.
        blamed_cells = self._owner(lone[astray])
        explained = np.isin(self._owner(facing), blamed_cells) | np.isin(self._owner(lone), blamed_cells)
        one_way = ~astray & ~explained
        return LinkFaults(lone[astray], lone[one_way], facing[one_way])

    def _owner(self, items: Indices) -> Indices:
        """The cell whose row holds each of these entries."""
        owners: Indices = self.cell[self.links.tokens.rows_of(items)]
        return owners

    def _sound_rows(self) -> Mask:
        """(rows,) whether no other rule has reported a row or its cell."""
        rows = self.members.rows
        blamed = self.links.invalid | self.wrong_length | self.links.tokens.rows_with(self.outside)
        sound: Mask = ~blamed & ((rows.widths > 0) & ~repeated_members(rows))[self.cell]
        return sound

    def _side_keys(self, rows: Indices) -> Keys:
        """(entries,) a key for the points of the side that each entry lies across; 0 outside these rows."""
        tokens = self.links.tokens
        sides = np.zeros(tokens.size, np.uint64)
        for numbers, corners in self.members.rows.take(self.cell[rows]).matrices():
            keys = mix(corners)
            if self.members.tag == "tet":
                opposite = across(np.add, keys)[:, None] - keys
            else:
                opposite = np.roll(keys, -1, 1) + np.roll(keys, -2, 1)
            sides[tokens.items_of(rows[numbers])] = opposite.ravel()
        return sides

    def _unmirrored(self, sound_rows: Mask, sides: Keys) -> Indices:
        """The entries that name a sound cell which does not name them back across the same side."""
        tokens = self.links.tokens

        def link_keys(items: Indices) -> Keys:
            keys: Keys = mix(sides[items]) + mix(self._owner(items)) + mix(self.target(items))
            return keys

        entries = indices_of(tokens.spread(sound_rows) & (tokens.integers >= 0))
        lone = entries[unpaired(blockwise(link_keys, np.uint64, entries))]
        is_sound_cell = flagged(len(self.members.rows), self.cell[sound_rows])
        return lone[is_sound_cell[self.target(lone)]]

    def _facing(self, items: Indices, sides: Keys) -> Indices:
        """For each entry, the entry that the cell it names has across the same side; -1 if it has no such side."""
        is_named = flagged(len(self.members.rows), self.target(items))
        candidates = np.flatnonzero(self.links.tokens.spread(is_named[self.cell]))
        wanted = mix(sides[items]) + mix(self.target(items))
        offered = mix(sides[candidates]) + mix(self._owner(candidates))
        return pick(candidates, resolve(wanted, offered))
