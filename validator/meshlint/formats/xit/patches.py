"""Examines the patches of many entries at once, each by itself."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.indexing import ABSENT, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import duplicate_rows, repeated_members
from meshlint.arrays.types import Bytes, Indices, Integers, Keys, Mask
from meshlint.formats.xit.cases import Cases
from meshlint.mesh.simplices import Ridges, determinants, ridges

_FLAT = 1e-11


class Fault(IntEnum):
    """In the order in which they are looked for. An entry has only its first."""

    NONE, UNREADABLE, REPEATED, NOT_CUT, UNUSED, DUPLICATE, BRANCHED, HOLE, IN_FACET, CROSSING = range(10)
    GAP, CRACK, TURNED, INSIDE_OUT, ASYMMETRIC = range(10, 15)


@dataclass(frozen=True, eq=False, repr=False)
class Faults:
    """One item for each entry."""

    kind: Integers
    simplex: Indices
    """The simplex at fault, counted within its entry, or -1."""
    detail: Indices
    """The isovertices at fault, padded with -1."""

    @staticmethod
    def none(entries: int, width: int) -> "Faults":
        return Faults(
            np.zeros(entries, np.int8), np.full(entries, ABSENT, np.int32), np.full((entries, width), ABSENT, np.int16)
        )

    def record(
        self, kind: Fault, entries: Indices, simplices: Indices | None = None, detail: Indices | None = None
    ) -> None:
        if not len(entries):
            return
        entries, first = np.unique(entries, return_index=True)
        new = self.kind[entries] == Fault.NONE
        entries, first = entries[new], first[new]
        self.kind[entries] = kind
        if simplices is not None:
            self.simplex[entries] = simplices[first]
        if detail is not None:
            self.detail[entries, : detail.shape[1]] = detail[first]


class Patches:
    """The simplices of some ascending entries, whose indices are all in range."""

    def __init__(self, cases: Cases, entries: Indices) -> None:
        self.cases, self.entries, self.digits = cases, entries, cases.digits(entries)
        tokens, width = cases.table.entries.tokens, cases.table.simplex_dimension + 1
        lengths = tokens.widths[entries] - 1
        self.simplices = tokens.integers.take(ranges(tokens.offsets[entries] + 1, lengths)).reshape(-1, width)
        self.owner = np.repeat(np.arange(len(entries)), lengths // width)
        self._corners = self.simplices.T.astype(np.intp, order="C")
        self._slots = self._corners + self.owner * len(cases.ends)
        """Each corner's position in an array by entry and isovertex."""
        self.number = ranges(np.zeros(len(entries), np.int32), lengths // width)
        self.ridges: Ridges = ridges(self.simplices, self.owner)
        self.ridge_owner = self.owner.take(self.ridges.simplex)
        self.ridge_support = np.bitwise_or.reduce(cases.support.take(self.ridges.vertices.T))
        self._unshared = self.ridges.degree == 1
        self.facets_of_ridge = self._facets_holding(self.ridge_support)

    def _facets_holding(self, supports: Keys) -> Bytes:
        counts = np.zeros(len(supports), np.uint8)
        for mask in self.cases.polytope.masks.values():
            counts += supports | np.uint32(mask) == mask
        return counts

    def trace(self, facet: int) -> Indices:
        """The unshared ridges that lie in a facet, less those that neighbouring cells need not share."""
        mask = self.cases.polytope.masks[facet]
        found = np.flatnonzero((self.ridge_support | np.uint32(mask) == mask) & self._unshared)
        if self.cases.kind != "nep":
            return found
        all_equal = (self.digits[:, self.cases.polytope.facets[facet]] == 1).all(axis=1)
        return np.compress((self.facets_of_ridge[found] == 1) & ~all_equal[self.ridge_owner[found]], found)

    def examine(self, faults: Faults) -> None:
        cases, simplices, entries = self.cases, self.simplices, self.entries

        def of_simplices(kind: Fault, hits: Indices, detail: Indices) -> None:
            faults.record(kind, entries[self.owner[hits]], self.number[hits], detail)

        def of_ridges(kind: Fault, hits: Mask | Indices) -> None:
            of_simplices(kind, self.ridges.simplex[hits], self.ridges.vertices[hits])

        rows = Ragged.of_matrix(simplices)
        repeated = np.flatnonzero(repeated_members(rows))
        of_simplices(Fault.REPEATED, repeated, simplices[repeated])
        active = cases.active(self.digits)
        hits, corners = np.divmod(np.flatnonzero(~active.take(self._slots).T), simplices.shape[1])
        of_simplices(Fault.NOT_CUT, hits, simplices[hits, corners, None])
        unused = cases.required(self.digits, active).ravel()
        unused[self._slots] = False
        owners, isovertices = np.divmod(np.flatnonzero(unused), len(cases.ends))
        faults.record(Fault.UNUSED, entries[owners], None, isovertices[:, None])
        later = duplicate_rows(rows, self.owner)[0]
        of_simplices(Fault.DUPLICATE, later, simplices[later])
        if simplices.shape[1] == 1:  # points have no boundary
            return

        degree, facets = self.ridges.degree, self.facets_of_ridge
        of_ridges(Fault.BRANCHED, degree > 2)
        inner = np.flatnonzero(self._unshared & (facets == 0))
        levels = cases.levels[self.ridges.vertices[inner]]
        of_ridges(Fault.HOLE, inner[~((levels == 0).all(axis=1) | (levels == 1).all(axis=1))])
        if cases.kind != "nep":
            flat = np.flatnonzero(self._facets_holding(np.bitwise_or.reduce(cases.support.take(self._corners))))
            of_simplices(Fault.IN_FACET, flat, simplices[flat])
            of_ridges(Fault.IN_FACET, facets > self._unshared)
        if cases.kind == "iso" and cases.polytope.dimension == 3:
            self._check_crossings(faults, active)

    def _check_crossings(self, faults: Faults, active: Mask) -> None:
        """On each facet, one segment of the trace ends at each edge that is cut."""
        for facet, mask in self.cases.polytope.masks.items():
            trace, segments = self.trace(facet), np.zeros(active.shape, np.int32)
            np.add.at(segments, (self.ridge_owner[trace, None], self.ridges.vertices[trace]), 1)
            owners, isovertices = np.nonzero(segments != (active & (self.cases.support | np.uint32(mask) == mask)))
            faults.record(Fault.CROSSING, self.entries[owners], None, isovertices[:, None])

    def sides(self) -> Integers:
        """For each simplex +1 if it is as `PositiveOrient` has it, -1 for `NegativeOrient`, 0 if it cannot tell."""
        cases, corners = self.cases, self._corners
        vectors = cases.midpoints.T.take(corners, axis=1).swapaxes(0, 1)
        vectors[1:] -= vectors[0]
        if cases.kind == "ivol":
            volumes = determinants(vectors[1:]) * -((-1) ** cases.polytope.dimension)
        else:
            rising = np.sign(self.digits[:, cases.ends[:, 1]] - self.digits[:, cases.ends[:, 0]])
            uphill = (cases.directions.T[:, None] * rising).reshape(cases.polytope.dimension, -1)
            vectors[0] = uphill.take(self._slots, axis=1).sum(axis=1)
            volumes = determinants(vectors)
        sides: Integers = (np.sign(volumes) * (np.abs(volumes) > _FLAT)).astype(np.int8)
        return sides

    def first_of_each(self, simplices: Indices) -> tuple[Indices, Indices]:
        """Of some ascending simplices, the entries, and the number of each one's first."""
        firsts = simplices[run_starts(self.owner[simplices])]
        return self.entries[self.owner[firsts]], self.number[firsts]
