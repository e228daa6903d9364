"""The part of the proof that concerns vertices which equal the isovalue, in 2D and 3D.

A patch may end on a hinge: a vertex in 2D or an edge in 3D, all of whose vertices are equal. Several cells meet there,
so facets alone cannot be compared. The surface lies against the hinge from a facet exactly if the hinge's neighbours in
that facet are all negative. So a patch must end there once if that holds for one of the hinge's two facets, and not at
all if it holds for both or neither. Some tables give that role to the positive vertices.
"""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import Indices, Integers
from meshlint.formats.xit.cases import Cases
from meshlint.formats.xit.patches import Patches
from meshlint.mesh.simplices import determinants

_NEGATIVE, _EQUAL, _POSITIVE = range(3)


class _Hinge(NamedTuple):
    vertices: list[int]
    wings: list[list[int]]
    """For each of its two facets, the neighbours of its vertices there."""


class Equalities:
    def __init__(self, cases: Cases) -> None:
        self._cases, entries = cases, len(cases.table.entries.items)
        self._hinges = _hinges(cases) if cases.kind == "nep" and cases.polytope.dimension in (2, 3) else []
        self._ends = np.zeros((2, len(self._hinges), entries), np.int8)
        """For each hinge and entry, how many simplices end there, and the sum of their orientations."""
        self.closed_sides = np.zeros(entries, np.int8)
        """For an entry whose patch is closed and has only equal vertices, its side as `Patches.sides` has it."""

    def add(self, patches: Patches) -> None:
        for index, hinge in enumerate(self._hinges):
            ridges = np.flatnonzero(patches.ridge_support == sum(1 << vertex for vertex in hinge.vertices))
            entries = patches.entries[patches.ridge_owner[ridges]]
            self._ends[:, index, entries] = patches.ridges.degree[ridges], patches.ridges.sign[ridges]
        if self._hinges:
            self._note_closed(patches)

    def _note_closed(self, patches: Patches) -> None:
        cases, count = self._cases, len(patches.entries)
        is_open = np.bincount(patches.ridge_owner, patches.ridges.sign != 0, count) > 0
        is_open |= np.bincount(patches.owner, cases.on_edge[patches.simplices].any(axis=1), count) > 0
        corners = cases.midpoints[patches.simplices].transpose(1, 2, 0)
        corners[1:] -= corners[0]
        outwards = np.bincount(patches.owner, determinants(corners), count)
        # Values rise outwards if the other vertices are positive, and inwards if they are negative.
        rising = (patches.digits == _POSITIVE).any(axis=1).astype(int) - (patches.digits == _NEGATIVE).any(axis=1)
        self.closed_sides[patches.entries] = np.sign(outwards.round(9)) * rising * ~is_open

    def faults(self, entries: Indices) -> tuple[Indices, Indices, Indices]:
        """Those of `entries` that leave a gap at a hinge, (n, ends) its isovertices, and those turned at one."""
        digits = self._cases.digits(entries)
        degrees, signs = self._ends[:, :, entries]
        if not self._hinges or not len(entries):
            return entries[:0], np.zeros((0, 1), int), entries[:0]
        wanted = min(
            (self._wanted(digits, side) for side in (_NEGATIVE, _POSITIVE)),
            key=lambda one: np.count_nonzero((one + degrees) % 2),
        )
        gaps = (wanted + degrees) % 2 == 1
        usual = np.sign((signs * wanted).sum(axis=1, keepdims=True))
        turned = ~gaps & (signs != usual * wanted) & (usual != 0)
        rows, hinges = np.nonzero(gaps.T)
        at_vertex = {int(first): index for index, (first, second) in enumerate(self._cases.ends) if first == second}
        isovertices = np.array([[at_vertex[vertex] for vertex in hinge.vertices] for hinge in self._hinges])
        return entries[rows], isovertices[hinges], entries[turned.any(axis=0)]

    def _wanted(self, digits: Integers, side: int) -> Integers:
        """(hinges, entries) +1 or -1 where the surface comes from the first or the second facet alone, else 0."""
        wanted = np.zeros((len(self._hinges), len(digits)), int)
        for row, hinge in zip(wanted, self._hinges, strict=True):
            first, second = ((digits[:, wing] == side).all(axis=1) for wing in hinge.wings)
            row[:] = (first.astype(int) - second) * (digits[:, hinge.vertices] == _EQUAL).all(axis=1)
        return wanted


def _hinges(cases: Cases) -> list[_Hinge]:
    """Those whose facets have at most four vertices. A larger facet can be cut in several ways."""
    polytope, hinges = cases.polytope, []
    edges = polytope.edges.tolist()
    for vertices in edges if polytope.dimension == 3 else [[vertex] for vertex in range(len(polytope.coordinates))]:
        facets = [facet for facet in polytope.facets.values() if set(vertices) <= set(facet)]
        if len(facets) == 2 and max(map(len, facets)) <= 4:
            hinges.append(_Hinge(vertices, [[one for one in facet if one not in vertices] for facet in facets]))
    return hinges
