"""Finds points that coincide, and cells that touch without sharing a side."""

from functools import partial

import numpy as np

from meshlint.arrays.blocks import LONG_BLOCK, blocks, indices_of, joined
from meshlint.arrays.grouping import duplicates_in
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import is_absent
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import across
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis, CellPairs
from meshlint.mesh.facets import ChosenSides, FacetAdjacency
from meshlint.mesh.measures import area_vectors, cross, dot, length, relative, sizes

GAP = 1e-4
"""Two sides touch if the centre of one is at most this share of the other's size away from it."""
_MOST_SIDES_AT_A_POINT = 32


@once_per_document
def merged_points(analysis: Analysis) -> Indices:
    """(points,) the first point of the same part that has exactly the same position; mostly the point itself."""
    points = analysis.mesh.points
    merged = np.arange(points.count)
    if points.positions is None:
        return merged
    keys = np.zeros(points.count, np.uint64)
    if points.parts is not None:
        keys += points.parts.spread(np.arange(len(points.parts), dtype=np.uint64))
    for axis in points.positions:
        keys = mix(keys) + mix((axis + 0.0).view(np.uint64))  # adding 0 makes -0 and 0 one number
    usable = across(np.logical_and, np.isfinite(points.positions).T)
    known = indices_of(usable if points.refused is None else usable & ~points.refused)
    later, first = duplicates_in(keys[known])
    merged[known[later]] = known[first]
    return merged


@once_per_document
def touching_cells(analysis: Analysis) -> tuple[CellPairs, Indices]:
    """Pairs of cells with boundary sides that lie on each other, and all the points of such sides.

    Unmerged and hanging nodes both leave such sides with a corner in common, so only those are compared.
    """
    boundary = boundary_of(analysis, max(analysis.dimensions, default=2))
    one, other = _pairs_at_a_point(boundary, merged_points(analysis))
    touching = np.zeros(len(one), bool)
    for block in blocks(len(one), LONG_BLOCK):
        touching[block] = lies_on(analysis.positions, boundary.corners, one[block], other[block])
    one, other = one[touching], other[touching]
    cells, first = np.unique(np.sort(boundary.cells[np.stack([one, other], 1)], axis=1), axis=0, return_index=True)
    return CellPairs(cells, boundary.corners.take(one[first])), boundary.corners.take(joined([one, other])).values


def boundary_of(analysis: Analysis, dimension: int) -> ChosenSides:
    """The sides that only one cell has, among the cells that no other rule reports."""
    if dimension not in (known := _boundaries(analysis)):
        known[dimension] = _boundary(analysis, dimension)
    return known[dimension]


@once_per_document
def _boundaries(_analysis: Analysis) -> dict[int, ChosenSides]:
    return {}


def _boundary(analysis: Analysis, dimension: int) -> ChosenSides:
    among = analysis.sound & analysis.is_complete & is_absent(analysis.crossed_face)
    among[analysis.flat.elements] = False
    for clashes in analysis.clashes.values():
        among[clashes.crowded.cells] = among[clashes.folded.cells] = among[clashes.overlapping.cells] = False
    adjacency = FacetAdjacency(partial(analysis.side_pieces, dimension), among)
    sides = adjacency.boundary()
    by_cell = sides.cells.argsort(kind="stable")  # so that what is named does not depend on the blocks
    return ChosenSides(sides.cells[by_cell], sides.keys[by_cell], sides.corners.take(by_cell))


def _pairs_at_a_point(sides: ChosenSides, merged: Indices) -> tuple[Indices, Indices]:
    """Both orders of each two sides of different cells that have a corner at one position."""
    points = merged[sides.corners.values]
    order = np.argsort(points, kind="stable")
    points, side = points[order], sides.corners.spread(np.arange(len(sides.cells)))[order]
    ones, others = [], []
    for distance in range(1, _MOST_SIDES_AT_A_POINT):
        at = np.flatnonzero(points[distance:] == points[:-distance])
        if not len(at):
            break
        at = at[sides.cells[side[at]] != sides.cells[side[at + distance]]]
        ones.append(side[at])
        others.append(side[at + distance])
    return joined([*ones, *others]), joined([*others, *ones])


def lies_on(positions: Reals, sides: Ragged, inner: Indices, outer: Indices) -> Mask:
    """(n,) whether the centre of side `guests[i]` lies on side `hosts[i]`."""
    corners = sides.take(inner)
    centres = np.stack([corners.reduce(np.add, axis[corners.values]) for axis in positions]) / corners.widths
    found = np.zeros(len(outer), bool)
    for rows, matrix in sides.take(outer).matrices():
        loops, centre = relative(positions, matrix), centres[:, rows] - positions[:, matrix[:, 0]]
        size = sizes(loops)
        if matrix.shape[1] == 2:
            along = dot(centre, loops[:, 1]) / size**2
            found[rows] = (length(cross(centre, loops[:, 1])) <= GAP * size**2) & (along > 0) & (along < 1)
            continue
        normal = area_vectors(loops)
        height = np.abs(dot(centre - loops.mean(axis=1), normal)) / length(normal)
        turns = cross(np.roll(loops, -1, axis=1) - loops, centre[:, None] - loops)
        found[rows] = (height <= GAP * size) & (dot(turns, normal[:, None]) > 0).all(axis=0)
    return found
