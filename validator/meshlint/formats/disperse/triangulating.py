"""What keeps delaunay_2D and delaunay_3D from triangulating a catalogue of points, in a field or a survey."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from meshlint.arrays.blocks import blockwise
from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.hashing import mix
from meshlint.arrays.types import Indices, Keys, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.rule import Rule

FLAT = 1e-6
"""Points are flat if they spread less than this in one direction, as a share of how they spread in another."""

DUPLICATE_POINT = Rule(
    "disperse/duplicate-point",
    "warning",
    "geometry",
    "No two points of a catalogue are equal as 32-bit floats, in which DisPerSE stores them.",
    "DisPerSE drops one, so the vertices no longer follow the rows. With `-periodic` it crashes.",
    "1 2.00000001\n1 2.00000002",
    "1 2.001\n1 2.002",
)
FLAT_CATALOGUE = Rule(
    "disperse/flat-catalogue",
    "warning",
    "geometry",
    "The points of a catalogue span its 2 or 3 dimensions.",
    "DisPerSE writes an empty network and exits with 0, or crashes.",
    "0 0\n1 1\n2 2",
    "0 0\n1 0\n0 1",
)


@dataclass(frozen=True)
class Catalogue:
    positions: Reals
    """(points, dimensions) all finite."""
    place: Callable[[int], Place]
    header: Place

    def duplicates(self) -> Findings:
        def keys(rows: Indices) -> Keys:
            stored = (self.positions[rows[0] : rows[-1] + 1].astype(np.float32) + np.float32(0)).view(np.uint32)
            found = np.zeros(len(rows), np.uint64)
            for axis in stored.T:
                found = mix(found + axis)
            return found

        later, first = duplicates_in(blockwise(keys, np.uint64, np.arange(len(self.positions), dtype=np.int32)))

        def describe(hit: int) -> Finding:
            is_exact = (self.positions[later[hit]] == self.positions[first[hit]]).all()
            how = "is the same as" if is_exact else "is, as a 32-bit float, the same as"
            hint = "remove one of them" if is_exact else "move the origin near the points, or remove one of them"
            message = f"point {later[hit]} {how} point {first[hit]}, so DisPerSE drops it and renumbers the rest"
            return Finding(
                message, self.place(later[hit]), [(f"point {first[hit]} is here", self.place(first[hit]))], hint
            )

        return fold(range(len(later)), describe)

    def flatness(self) -> Findings:
        count, dimensions = self.positions.shape
        if dimensions not in (2, 3):
            return
        if count <= dimensions:
            message = f"a triangulation in {dimensions}D needs {dimensions + 1} points, but the file has {count}"
            yield Finding(message, self.header, hint="check that the catalogue was written whole")
        # A few points that span the space prove that all do, which spares a large file the second test.
        elif _is_flat(self.positions[:: count // 100 + 1]) and _is_flat(self.positions):
            lie = "in one plane" if dimensions == 3 else "on one line"
            hint = "leave out the constant coordinate, and use delaunay_2D" if dimensions == 3 else "check the columns"
            yield Finding(f"all {count:,} points lie {lie}, so DisPerSE finds no simplex", self.header, hint=hint)


def _is_flat(positions: Reals) -> bool:
    offsets = positions - positions[0]
    offsets /= np.abs(offsets).max() or 1
    spreads = np.linalg.eigvalsh(offsets.T @ offsets) if np.isfinite(offsets).all() else np.ones(1)
    return bool(spreads[0] <= FLAT**2 * spreads[-1])
