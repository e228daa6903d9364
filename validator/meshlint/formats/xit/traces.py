"""Compares what the entries leave on each facet, which is what neighbouring cells see of each other."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import majority
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT
from meshlint.arrays.rows import sort_with_parity
from meshlint.arrays.types import Indices, Integers
from meshlint.formats.xit.cases import Cases
from meshlint.formats.xit.patches import Patches


@dataclass(frozen=True, eq=False, repr=False)
class _Side:
    """A facet, in the numbering of the facet that it is glued to in a grid, or in its own."""

    facet: int
    vertices: list[int]
    """The facet's vertices, in the order of those that they are glued to."""
    isovertices: Indices
    """(isovertices,) the number that each isovertex has on the first facet of the family, or -1."""
    sign: int
    """-1 on a glued facet, which the neighbouring cell sees from behind."""


class _Ballot(NamedTuple):
    """What some entries leave on the facets of one family. Rows go facet by facet, and within one entry by entry."""

    facets: Indices
    """(facets,) the facets."""
    states: Integers
    """(rows,) the states of the facet's vertices, as the digits of one number."""
    keys: Integers
    """(rows,) the key of the trace."""


class Traces:
    """The trace of an entry on a facet is the part of its patch's boundary that lies in the facet.

    Each entry and facet has two keys: one for the set of ridges in the trace, one also for their orientation.

    Equal traces have equal keys, so there is no false alarm. Different ones share a key once in 4 billion times.
    """

    def __init__(self, cases: Cases, *, symmetric: bool = False) -> None:
        """With `symmetric`, only facets that have no translate are compared, each with itself turned and mirrored."""
        self.cases = cases
        self.families = self._families() if cases.table.simplex_dimension else []
        if symmetric:
            applies = cases.kind == "iso" and cases.polytope.dimension == 3
            lone = [
                family[0] for family in self.families if applies and len(family) == 1 and len(family[0].vertices) > 3
            ]
            self.families = [self._copies(side.facet) for side in lone]
        self.sides = [side for family in self.families for side in family]
        self._isovertices = joined([side.isovertices for side in self.sides]).astype(np.int32)
        self._isovertex_keys = mix(self._isovertices)
        self._signs = np.array([side.sign for side in self.sides], np.int8)
        self._keys = np.zeros((2, len(self.sides), len(cases.table.entries.items)), np.uint32)
        self.keys = {id(side): self._keys[:, index] for index, side in enumerate(self.sides)}

    def _families(self) -> list[list[_Side]]:
        """The facets, grouped with those that they are translates of, and so glued to in a grid."""
        polytope = self.cases.polytope
        families: list[list[_Side]] = []
        for facet, vertices in polytope.facets.items():
            for family in families:
                if moved := polytope.translation(facet, family[0].facet):
                    origin_of = {target: vertex for vertex, target in moved.items()}
                    glued_vertices = [origin_of[target] for target in family[0].vertices]
                    family.append(_Side(facet, glued_vertices, self._renumbered(moved), -1))
                    break
            else:
                families.append([_Side(facet, vertices, np.arange(len(self.cases.ends)), 1)])
        return families

    def _copies(self, facet: int) -> list[_Side]:
        copies = []
        for moved in self.cases.polytope.symmetries(facet):
            origin_of = {target: vertex for vertex, target in moved.items()}
            vertices = [origin_of[target] for target in self.cases.polytope.facets[facet]]
            copies.append(_Side(facet, vertices, self._renumbered(moved), 1))
        return copies

    def _renumbered(self, moved: dict[int, int]) -> Indices:
        """(isovertices,) the isovertex that each one becomes when vertices are moved like this, or -1."""
        places = list(zip(self.cases.ends.tolist(), self.cases.levels.tolist(), strict=True))
        number = {(frozenset(ends), level): index for index, (ends, level) in enumerate(places)}
        return np.array(
            [number.get((frozenset(moved.get(end, ABSENT) for end in ends), level), ABSENT) for ends, level in places]
        )

    def add(self, patches: Patches) -> None:
        """Add the ridges that these patches leave on each facet to the keys of their entries."""
        if not self.sides:
            return
        traces = [patches.trace(side.facet) for side in self.sides]
        ridges = joined(traces)
        side_of_ridge = np.repeat(np.arange(len(traces)), [len(trace) for trace in traces])
        # (corners, ridges) positions in `_isovertices`, which holds one numbering after another.
        corners = patches.ridges.vertices.T.take(ridges, axis=1) + side_of_ridge * len(self.cases.ends)
        ridge_keys = mix(self._isovertex_keys.take(corners).sum(axis=0)).astype(np.uint32)
        _, parity = sort_with_parity(self._isovertices.take(corners).T)
        signs = patches.ridges.sign.take(ridges) * parity * self._signs.take(side_of_ridge)
        entry_of_ridge = patches.entries.take(patches.ridge_owner.take(ridges))
        slots = side_of_ridge * self._keys.shape[2] + entry_of_ridge
        unoriented, oriented = self._keys
        np.add.at(unoriented.ravel(), slots, ridge_keys)
        np.add.at(oriented.ravel(), slots, ridge_keys * signs.astype(np.uint32))

    def dissenters(self, entries: Indices, *, oriented: bool) -> tuple[Indices, Indices]:
        """Those of `entries` whose trace on a facet differs from that of most entries with the same states there.

        Gives (n,) these entries, and (n, 3) for each its facet, an entry of the majority, and that one's facet.
        """
        digits = self.cases.digits(entries)
        ballots = [ballot for family in self.families if (ballot := self._ballot(family, entries, digits, oriented))]
        disputes = np.zeros(len(entries))
        for _, states, keys in ballots:
            disputed_states = states[keys != keys[majority(states, keys)]]
            disputes += np.isin(states, disputed_states).reshape(-1, len(entries)).sum(axis=0)
        weights = 1 - 1e-9 * disputes  # in a tie, the entry that is party to more disputes loses
        found = [np.zeros((0, 4), int)]
        for facets, states, keys in ballots:
            winners = majority(states, keys, np.tile(weights, len(facets)))
            losers = np.flatnonzero(keys != keys[winners])
            loser_facet, loser = np.divmod(losers, len(entries))
            winner_facet, winner = np.divmod(winners[losers], len(entries))
            found.append(np.stack([entries[loser], facets[loser_facet], entries[winner], facets[winner_facet]], axis=1))
        table = np.concatenate(found)
        blamed, first = np.unique(table[:, 0], return_index=True)
        return blamed, table[first, 1:]

    def _ballot(self, family: list[_Side], entries: Indices, digits: Integers, oriented: bool) -> _Ballot | None:
        """The traces of `entries` on one family; None if equal states always leave equal traces.

        digits: (entries, vertices) the state of each vertex in each entry.
        """
        base = self.cases.base
        by_side = np.zeros((len(family), len(entries)), np.int32)
        for number, side in zip(by_side, family, strict=True):
            for vertex in side.vertices:
                number *= base
                number += digits[:, vertex]
        states = by_side.ravel()
        keys = joined([self.keys[id(side)][int(oriented), entries] for side in family])
        key_by_states = np.zeros(base ** len(family[0].vertices), np.uint32)
        key_by_states[states] = keys
        all_agree = (key_by_states[states] == keys).all()
        return None if all_agree else _Ballot(np.array([side.facet for side in family]), states, keys)
