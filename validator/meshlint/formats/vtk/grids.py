"""The sizes of structured grids, and the extents that cut them into pieces."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

_MOST_BOXES = 1 << 22


class Extent(NamedTuple):
    """The first and the last point's index along each axis."""

    low: tuple[int, ...]
    high: tuple[int, ...]

    def __str__(self) -> str:
        return " ".join(f"{low} {high}" for low, high in zip(self.low, self.high, strict=True))

    @property
    def size(self) -> tuple[int, ...]:
        return tuple(max(high - low + 1, 0) for low, high in zip(self.low, self.high, strict=True))

    def holds(self, other: "Extent") -> bool:
        pairs = (*zip(self.low, other.low, strict=True), *zip(other.high, self.high, strict=True))
        return not all(other.size) or all(smaller <= larger for smaller, larger in pairs)

    def gap(self, pieces: Sequence["Extent"]) -> tuple[int, ...] | None:
        """The lowest corner of a cell that is in none of the pieces, which all lie within this extent."""
        pieces = [piece for piece in pieces if all(piece.size)]
        every = (self, *pieces)
        cuts = [np.unique([bound[axis] for extent in every for bound in extent]) for axis in range(3)]
        shape = [max(len(along) - 1, 1) for along in cuts]
        if not all(self.size) or prod(shape) * len(every) > 100 * _MOST_BOXES or prod(shape) > _MOST_BOXES:
            return None
        covered = np.zeros(shape, bool)
        for piece in pieces:
            ends = (along.searchsorted(bounds) for along, *bounds in zip(cuts, piece.low, piece.high, strict=True))
            box = (slice(*pair) if len(along) > 1 else slice(None) for along, pair in zip(cuts, ends, strict=True))
            covered[tuple(box)] = True
        if covered.all():
            return None
        corner = np.unravel_index(np.argmin(covered), shape)
        return tuple(int(along[index]) for along, index in zip(cuts, corner, strict=True))
