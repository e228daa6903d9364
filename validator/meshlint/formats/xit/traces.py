"""Compares what the entries leave on each facet, which is what neighbouring cells see of each other."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import majority
from meshlint.arrays.hashing import mix
from meshlint.arrays.rows import sort_with_parity
from meshlint.arrays.types import Array
from meshlint.formats.xit.cases import Cases
from meshlint.formats.xit.patches import Patches


@dataclass(frozen=True)
class _Side:
    """A facet, in the numbering of the facet that it is glued to in a grid, or in its own."""

    facet: int
    vertices: list[int]
    isovertices: Array
    sign: int


class Traces:
    """Two keys for each entry and facet: one for the set of ridges in the trace, one also for their orientation.

    Equal traces have equal keys, so there is no false alarm. Different ones share a key once in 4 billion times.
    """

    def __init__(self, cases: Cases) -> None:
        self.cases, polytope = cases, cases.polytope
        self.families: list[list[_Side]] = []
        for facet, vertices in polytope.facets.items() if cases.table.simplex_dimension else ():
            for family in self.families:
                if moved := polytope.translation(facet, family[0].facet):
                    back = {target: vertex for vertex, target in moved.items()}
                    family.append(
                        _Side(facet, [back[target] for target in family[0].vertices], self._renumbered(moved), -1)
                    )
                    break
            else:
                self.families.append([_Side(facet, vertices, np.arange(len(cases.ends)), 1)])
        self.sides = [side for family in self.families for side in family]
        self._isovertices = joined([side.isovertices for side in self.sides]).astype(np.int32)
        self._isovertex_keys = mix(self._isovertices)
        self._signs = np.array([side.sign for side in self.sides], np.int8)
        self._keys = np.zeros((2, len(self.sides), len(cases.table.entries.items)), np.uint32)
        self.keys = {side.facet: self._keys[:, index] for index, side in enumerate(self.sides)}

    def _renumbered(self, moved: dict[int, int]) -> Array:
        places = list(zip(self.cases.ends.tolist(), self.cases.levels.tolist(), strict=True))
        number = {(frozenset(ends), level): index for index, (ends, level) in enumerate(places)}
        return np.array(
            [number.get((frozenset(moved.get(end, -1) for end in ends), level), -1) for ends, level in places]
        )

    def add(self, patches: Patches) -> None:
        if not self.sides:
            return
        traces = [patches.trace(side.facet) for side in self.sides]
        ridges, sides = joined(traces), np.repeat(np.arange(len(traces)), [len(trace) for trace in traces])
        corners = patches.ridges.vertices.T.take(ridges, axis=1) + sides * len(self.cases.ends)
        parity = sort_with_parity(self._isovertices.take(corners).T)[1]
        keys = mix(self._isovertex_keys.take(corners).sum(axis=0)).astype(np.uint32)
        signs = patches.ridges.sign.take(ridges) * parity * self._signs.take(sides)
        slots = sides * self._keys.shape[2] + patches.entries.take(patches.ridge_owner.take(ridges))
        np.add.at(self._keys[0].ravel(), slots, keys)
        np.add.at(self._keys[1].ravel(), slots, keys * signs.astype(np.uint32))

    def dissenters(self, entries: Array, *, oriented: bool) -> tuple[Array, Array]:
        """Of these entries, those that disagree with most others of the same states on a facet, each once.

        The second array holds rows of the entry's facet, an entry of the majority, and that one's facet.
        """
        digits = self.cases.digits(entries)
        votes = [vote for family in self.families if (vote := self._vote(family, entries, digits, oriented))]
        # In a tie, the entry that is party to more disputes loses.
        disputes = np.zeros(len(entries))
        for _, states, keys in votes:
            disputed = np.isin(states, states[keys != keys[majority(states, keys)]])
            disputes += disputed.reshape(-1, len(entries)).sum(axis=0)
        found = [np.zeros((0, 4), int)]
        for facets, states, keys in votes:
            winners = majority(states, keys, np.tile(1 - 1e-9 * disputes, len(facets)))
            losers = np.flatnonzero(keys != keys[winners])
            sides, rows = np.divmod(np.stack([losers, winners[losers]]), len(entries))
            found.append(np.stack([entries[rows[0]], facets[sides[0]], entries[rows[1]], facets[sides[1]]], axis=1))
        table = np.concatenate(found)
        blamed, first = np.unique(table[:, 0], return_index=True)
        return blamed, table[first, 1:]

    def _vote(
        self, family: list[_Side], entries: Array, digits: Array, oriented: bool
    ) -> tuple[Array, Array, Array] | None:
        """The facets, and for each facet and entry the states and the key. None if all agree."""
        base = self.cases.base
        by_side = np.zeros((len(family), len(entries)), np.int32)
        for number, side in zip(by_side, family, strict=True):
            for vertex in side.vertices:
                number *= base
                number += digits[:, vertex]
        states = by_side.ravel()
        keys = joined([self.keys[side.facet][int(oriented), entries] for side in family])
        witness = np.zeros(base ** len(family[0].vertices), np.uint32)
        witness[states] = keys
        return None if (witness[states] == keys).all() else (np.array([side.facet for side in family]), states, keys)
