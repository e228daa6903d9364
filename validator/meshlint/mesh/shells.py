"""Whether a surface is closed, and whether its closed shells face outwards."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.grouping import grouped, run_starts
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.indexing import flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.intersections import fans
from meshlint.mesh.measures import cross, dot, length
from meshlint.mesh.neighbours import neighbours
from meshlint.mesh.winding import components, following_corners

_MOST_SHELLS = 20_000


class Edges(NamedTuple):
    ends: Indices
    """(n, 2) their points."""
    cells: Indices
    """(n,) a cell at each."""


class Skin:
    """The polygons of a surface, or the boundary faces of solids, and how their edges pair up."""

    def __init__(self, analysis: Analysis) -> None:
        cells, self._positions = analysis.cells, analysis.positions
        if 3 in analysis.dimensions:
            self.faces, self.owners = _boundary(analysis)
        else:
            self.owners = np.flatnonzero(cells.where([one.shape.dimension == 2 for one in cells.blocks]) & cells.usable)
            self.faces = cells.table.take(self.owners)
        self._starts, self._ends = self.faces.values, following_corners(self.faces)
        keys = edge_keys(self._starts, self._ends)
        self._order = np.argsort(keys)
        self._heads = run_starts(keys[self._order])
        self._uses = np.diff(self._heads, append=len(keys))

    def _edges(self, chosen: Mask) -> Edges:
        corners = np.sort(self._order[self._heads[chosen]])
        ends = np.column_stack([self._starts[corners], self._ends[corners]])
        return Edges(ends, self.owners[self.faces.rows_of(corners)])

    @property
    def is_closed(self) -> bool:
        return bool((self._uses == 2).all())

    @property
    def crowded(self) -> Edges:
        """The edges of more than two faces."""
        return self._edges(self._uses > 2)

    def holes(self) -> list[Edges]:
        """The edges of one face, by the loops that they form, the longest first."""
        ends, cells = self._edges(self._uses == 1)
        loops = components(self._positions.shape[1], ends[:, 0], ends[:, 1])[ends[:, 0]]
        return sorted((Edges(ends[rows], cells[rows]) for _, rows in grouped(loops)), key=lambda hole: -len(hole.cells))

    def _pairs(self) -> tuple[Indices, Indices]:
        """The two corners at which each edge of two faces starts."""
        heads = self._heads[self._uses == 2]
        return self._order[heads], self._order[heads + 1]

    @property
    def is_wound_alike(self) -> bool:
        first, second = self._pairs()
        return bool((self._starts[first] != self._starts[second]).all())

    def inward_shells(self) -> list[tuple[Indices, float, int]] | None:
        """The closed shells that face the wrong way: their cells, their volume, and how many others enclose them.

        None if there are too many shells to tell.
        """
        roots = components(len(self.faces), *map(self.faces.rows_of, self._pairs()))
        shells = [rows for _, rows in grouped(roots)]
        if len(shells) > _MOST_SHELLS:
            return None
        corners = [self._positions[:, fans(self.faces.take(rows))[0].T] for rows in shells]
        lows, highs = (np.array([extreme(one, axis=(1, 2)) for one in corners]) for extreme in (np.min, np.max))
        found = []
        for shell, own in enumerate(corners):
            local = own - own[:, :1, :1]
            volume = float(dot(local[:, 0], cross(local[:, 1], local[:, 2])).sum()) / 6
            around = np.flatnonzero(((lows <= lows[shell]) & (highs >= highs[shell])).all(axis=1))
            # A few points vote, since one of them may lie where two shells touch.
            probes = own.mean(axis=1)[:, np.linspace(0, own.shape[2] - 1, 5).astype(int)].T
            depth = sum(
                sum(_encloses(corners[other], probe) for probe in probes) > 2 for other in around if other != shell
            )
            if (volume > 0) != (depth % 2 == 0):
                found.append((self.owners[shells[shell]], volume, depth))
        return found


def _boundary(analysis: Analysis) -> tuple[Ragged, Indices]:
    """The faces of solids that have no neighbour, and (faces,) the cell of each."""
    owners, first, second = neighbours(analysis)
    is_single = ~(flagged(len(owners), first) | flagged(len(owners), second))
    among = flagged(analysis.cells.size, owners[is_single])
    # Only the cells at the boundary are gone through again. Their sides keep their order.
    is_single, done, corners = is_single[among[owners]], 0, []
    for sides in analysis.sides(3, among):
        corners.append(sides.corners(np.flatnonzero(is_single[done : (done := done + len(sides.cells))])))
    return Ragged.concatenated(corners), owners[among[owners]][is_single]


def _encloses(triangles: Reals, point: Reals) -> bool:
    """Whether a closed shell of triangles (3, 3, m) fills the whole view from a point: Van Oosterom's solid angles."""
    first, second, third = (triangles - point[:, None, None]).transpose(1, 0, 2)
    a, b, c = length(first), length(second), length(third)
    halves = np.arctan2(
        dot(first, cross(second, third)),
        a * b * c + dot(first, second) * c + dot(second, third) * a + dot(third, first) * b,
    )
    return bool(abs(halves.sum()) > 1.5 * np.pi)


@once_per_document
def skin_of(analysis: Analysis) -> Skin:
    return Skin(analysis)


def is_closed(analysis: Analysis) -> bool:
    return skin_of(analysis).is_closed
