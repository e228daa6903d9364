"""The sides through which cells meet: the faces of solids, and the edges of polygons.

A side has two 64-bit keys, one for each direction in which its loop of points can run. Each is a sum over the
loop's directed edges, so it does not matter where the loop starts.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import Collector, joined
from meshlint.arrays.grouping import distinct
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Keys, Mask
from meshlint.mesh.shapes import Shape

_ONE = np.uint64(1)


class Sides(NamedTuple):
    """Some sides, each as one cell has it. The arrays have the shape (m,)."""

    cells: Indices
    forward: Keys
    backward: Keys
    corners: Callable[[Indices], Ragged]
    """Gives the points of some of these sides."""

    def turned(self, where: Mask) -> "Sides":
        if not where.any():
            return self
        forward, backward = np.where(where, self.backward, self.forward), np.where(where, self.forward, self.backward)
        return self._replace(forward=forward, backward=backward)


class ChosenSides(NamedTuple):
    cells: Indices
    keys: Keys
    """The lowest bit tells the direction in which the cell runs through the side, and the others tell the side."""
    corners: Ragged


class PointKeys:
    """Two odd random numbers for each point. The edge from a to b has the key `leaving[a] * arriving[b]`."""

    def __init__(self, count: int) -> None:
        self._keys = mix(np.arange(count)) | np.uint64(1)

    def of(self, corners: Indices) -> tuple[Keys, Keys]:
        """For corners: (m, width), gives `leaving` and `arriving` as (width, m)."""
        leaving = self._keys.take(corners.T.astype(np.intp, order="C"), mode="clip")
        return leaving, (leaving >> np.uint64(29)) ^ leaving | np.uint64(1)

    def of_sets(self, corners: Indices) -> Keys:
        """For corners: (m, width), gives (m,) a key for each row's set of points."""
        keys: Keys = self._keys.take(corners.T.astype(np.intp, order="C"), mode="clip").sum(axis=0)
        return keys

    def of_loops(self, corners: Indices) -> tuple[Keys, Keys]:
        """For the loops, or in 2D the segments, corners: (m, width), gives (m,) the forward and the backward key."""
        leaving, arriving = self.of(corners)
        if corners.shape[1] == 2:
            return leaving[0] * arriving[1], leaving[1] * arriving[0]
        forward, backward = (np.einsum("wm,wm->m", leaving, np.roll(arriving, step, axis=0)) for step in (-1, 1))
        return forward, backward

    def faces_of_solids(self, shape: Shape, cells: Indices, corners: Indices) -> Iterator[Sides]:
        leaving, arriving = self.of(corners)
        edges = {(a, b): leaving[a] * arriving[b] for edge in shape.edges for a, b in (edge, edge[::-1])}
        for face in shape.faces:
            first, *others = [(face[index - 1], corner) for index, corner in enumerate(face)]
            forward = sum((edges[edge] for edge in others), edges[first])
            backward = sum((edges[edge[::-1]] for edge in others), edges[first[::-1]])
            yield Sides(cells, forward, backward, partial(_columns, corners, list(face)))

    def edges_of_polygons(self, cells: Indices, corners: Indices) -> Sides:
        leaving, arriving = self.of(corners)
        forward, backward = leaving * np.roll(arriving, -1, axis=0), np.roll(leaving, -1, axis=0) * arriving

        def ends(sides: Indices) -> Ragged:
            corner, row = np.divmod(sides, len(cells))
            following = (corner + 1) % corners.shape[1]
            return Ragged.of_matrix(np.stack([corners[row, corner], corners[row, following]], axis=1))

        return Sides(np.tile(cells, corners.shape[1]), forward.ravel(), backward.ravel(), ends)


def _columns(corners: Indices, columns: list[int], rows: Indices) -> Ragged:
    return Ragged.of_matrix(corners[rows][:, columns])


class Census:
    """All sides of some cells, sorted so that those which meet are found."""

    def __init__(self, all_sides: Iterable[Sides]) -> None:
        self._pieces: list[tuple[Indices, Callable[[Indices], Ragged]]] = []
        collector = Collector(np.uint64)
        for sides in all_sides:
            # The lowest bit holds the direction, and the others stand for the side whichever way it runs.
            collector.add((sides.forward + sides.backward) << _ONE | (sides.forward < sides.backward))
            self._pieces.append((sides.cells, sides.corners))
        self._keys = collector.array()
        ordered = np.sort(self._keys)
        self.clashing: Keys = distinct(ordered[1:][ordered[1:] == ordered[:-1]] >> _ONE)
        """The sides that two cells run through in the same direction. A sound mesh has none."""
        ordered >>= _ONE
        differs = np.ones(len(ordered) + 1, bool)
        np.not_equal(ordered[1:], ordered[:-1], out=differs[1:-1])
        self.single: Keys = ordered[differs[:-1] & differs[1:]]
        """The sides that only one cell has."""

    def sides_with(self, keys: Keys) -> ChosenSides:
        """The sides that have one of these ascending keys."""
        # A table of the keys' highest bits rules out most sides, and fits the cache as a binary search would not.
        bits = min(len(keys).bit_length() + 5, 23)
        may_be_wanted = flagged(1 << bits, keys >> np.uint64(63 - bits))
        cells, found, corners, start = [], [], [], 0
        for piece_cells, corners_of in self._pieces if len(keys) else ():
            own = self._keys[start : start + len(piece_cells)]
            start += len(own)
            rows = np.flatnonzero(may_be_wanted.take((own >> np.uint64(64 - bits)).view(np.int64)))
            rows = rows[is_among(own[rows] >> _ONE, keys)]
            cells.append(piece_cells[rows])
            found.append(own[rows])
            corners.append(corners_of(rows))
        return ChosenSides(joined(cells), joined(found, np.uint64), Ragged.concatenated(corners))


def is_among(values: Keys, ascending: Keys) -> Mask:
    found: Mask = ascending.take(ascending.searchsorted(values), mode="clip") == values
    return found
