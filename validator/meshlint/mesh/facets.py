"""The sides through which cells meet: the faces of solids, and the edges of polygons.

A side has two 64-bit keys, one for each direction in which its loop of points can run. Each is a sum over the
loop's directed edges, so it does not matter where the loop starts.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import Collector, blocks, joined
from meshlint.arrays.grouping import distinct, is_among
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import flagged
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Indices, Keys, Mask
from meshlint.mesh.shapes import Shape

_ONE = np.uint64(1)
_SLOT_BITS = 22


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


SidePiece = Callable[[], list[Sides]]
"""Works out the sides of a block of cells."""


class ChosenSides(NamedTuple):
    cells: Indices
    keys: Keys
    """The lowest bit tells the direction in which the cell runs through the side, and the others tell the side."""
    corners: Ragged

    @staticmethod
    def of(groups: Iterable[Sides]) -> "ChosenSides":
        """All sides of these groups."""
        return ChosenSides.concatenated(
            [ChosenSides(one.cells, _directed_keys(one), one.corners(np.arange(len(one.cells)))) for one in groups]
        )

    @staticmethod
    def concatenated(parts: Sequence["ChosenSides"]) -> "ChosenSides":
        return ChosenSides(
            joined([part.cells for part in parts]),
            joined([part.keys for part in parts], np.uint64),
            Ragged.concatenated([part.corners for part in parts]),
        )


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
        next_corners = [*range(1, corners.shape[1]), 0]
        forward, backward = leaving * arriving[next_corners], leaving[next_corners] * arriving

        def ends(sides: Indices) -> Ragged:
            corner, row = np.divmod(sides, len(cells))
            following = (corner + 1) % corners.shape[1]
            return Ragged.of_matrix(np.stack([corners[row, corner], corners[row, following]], axis=1))

        return Sides(np.concatenate([cells] * corners.shape[1]), forward.ravel(), backward.ravel(), ends)


def _columns(corners: Indices, columns: list[int], rows: Indices) -> Ragged:
    return Ragged.of_matrix(corners[rows][:, columns])


def _directed_keys(sides: Sides) -> Keys:
    """The lowest bit holds the direction, and the others stand for the side whichever way it runs."""
    keys: Keys = (sides.forward + sides.backward) << _ONE
    keys |= sides.forward < sides.backward
    return keys


def _clashing_and_single(ordered: Keys) -> Iterator[tuple[Keys, Keys]]:
    """Block by block, the ascending directed keys that occur again, and those whose side occurs only once."""
    for block in blocks(len(ordered)):
        with_neighbours = ordered[max(block.start - 1, 0) : block.stop + 1]
        differences = with_neighbours[1:] ^ with_neighbours[:-1]
        is_first, is_last = block.start == 0, block.stop == len(ordered)
        differs = np.concatenate([np.ones(int(is_first), bool), differences > _ONE, np.ones(int(is_last), bool)])
        yield with_neighbours[1:][differences == 0], ordered[block][differs[:-1] & differs[1:]]


class FacetAdjacency:
    """All sides of some cells, sorted so that those which meet are found.

    To save memory it keeps only the highest bits of each cell's keys, and works out again the sides that are asked for.
    """

    def __init__(self, pieces: Callable[[Mask], Iterable[SidePiece]], among: Mask, *, in_halves: bool = False) -> None:
        """`pieces` gives the sides of the cells in a mask such as among: (cells,).

        With `in_halves`, only half the sides are held at a time, and all are gone through once more.
        """
        self._pieces, self._among = pieces, among
        self._slots: list[tuple[Indices, Indices]] = []
        """Groups of sides: (m,) their cells, and (m,) the highest bits of their keys. Empty under `in_halves`."""
        found = [
            pair for half in ((0, 1) if in_halves else (None,)) for pair in _clashing_and_single(self._sorted(half))
        ]
        self.clashing: Keys = distinct(joined([clashing for clashing, _ in found], np.uint64) >> _ONE)
        """The sides that two cells run through in the same direction. A sound mesh has none."""
        self.single: Keys = joined([single for _, single in found], np.uint64) >> _ONE
        """The sides that only one cell has."""

    def _sorted(self, highest_bit: int | None) -> Keys:
        """The directed keys of all sides, or of those with this highest bit."""

        def wanted(sides: Sides) -> Keys:
            keys = _directed_keys(sides)
            if highest_bit is not None:
                return keys.compress((keys.view(np.int64) < 0) == bool(highest_bit))
            self._slots.append((sides.cells, (keys >> np.uint64(64 - _SLOT_BITS)).astype(np.int32)))
            return keys

        collector, pieces = Collector(np.uint64), self._pieces(self._among)
        for keys in chain.from_iterable(in_threads(lambda piece: list(map(wanted, piece())), pieces)):
            collector.add(keys)
        ordered = collector.array()
        ordered.sort()
        return ordered

    def boundary(self) -> ChosenSides:
        """The sides that only one cell has."""
        return self.sides_with(self.single)

    def sides_with(self, keys: Keys) -> ChosenSides:
        """The sides that have one of these ascending keys."""
        # A table of the keys' highest bits rules out most sides, and fits the cache as a binary search would not.
        bits = min(len(keys).bit_length() + 5, _SLOT_BITS)
        may_be_wanted = flagged(1 << bits, keys >> np.uint64(63 - bits))
        among = np.zeros_like(self._among) if self._slots else self._among
        for cells, slots in self._slots if len(keys) else ():
            among[cells[may_be_wanted.take(slots >> _SLOT_BITS - bits)]] = True

        def chosen(sides: Sides) -> ChosenSides:
            own = _directed_keys(sides)
            rows = np.flatnonzero(may_be_wanted.take((own >> np.uint64(64 - bits)).view(np.int64)))
            rows = rows[is_among(own[rows] >> _ONE, keys)]
            return ChosenSides(sides.cells[rows], own[rows], sides.corners(rows))

        by_piece = in_threads(lambda piece: list(map(chosen, piece())), self._pieces(among) if len(keys) else ())
        return ChosenSides.concatenated(list(chain.from_iterable(by_piece)))
