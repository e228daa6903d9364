"""Finds corners of cells that stick into another cell, as a wrong index leaves them.

The sides at such a corner belong to no second cell, although other cells use its point. Seen from that point each
cell is a cone, and a side that runs inside the cone of another cell shows an overlap.
"""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blocks, indices_of, joined
from meshlint.arrays.grouping import distinct, is_among, pair_keys, run_starts
from meshlint.arrays.indexing import flagged, ranges
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import NOTHING, Indices, Mask, Reals
from meshlint.mesh.cell_geometry import CellGeometry
from meshlint.mesh.edge_overlaps import is_reversed
from meshlint.mesh.facets import ChosenSides
from meshlint.mesh.measures import cross, dot, length
from meshlint.mesh.shapes import POLYHEDRON
from meshlint.mesh.winding import following_corners

LEAST_DEPTH = 8
"""In degrees. The warped faces on the two sides of a geological fault cut into each other by less."""
MOST_SECTORS = 300
"""All sides at a point are compared with each other, so a point with more is skipped."""
_TIPS_AT_A_TIME = 1 << 12


class _Sectors(NamedTuple):
    """Sides as seen from one of their corners, ordered by point and then by cell. The last axis is the sectors'."""

    point: Indices
    cell: Indices
    is_boundary: Mask
    middle: Reals
    """(3, sectors) the unit vector from the point along the middle of the side."""
    normal: Reals
    """(3, sectors) the unit vector across the side, out of its cell."""


def overlaps_at_vertices(
    geometry: CellGeometry, boundary: ChosenSides, dimension: int, among: Mask
) -> tuple[Indices, Ragged]:
    """Gives (n, 2) a cell and one that sticks into it, and the point at which each does.

    among: (cells,) the cells to check. `boundary` holds the sides that only one of them has.
    """
    loose = flagged(geometry.mesh.points.count, _loose_points(boundary, dimension))
    points, cells = _users(geometry, loose, dimension, among)
    is_shared = flagged(len(loose), points[1:][points[1:] == points[:-1]])
    if not is_shared.any():
        return np.zeros((0, 2), np.int32), Ragged.of_matrix(NOTHING[:, None])
    sides = ChosenSides.of(geometry.sides(dimension, flagged(len(among), cells[is_shared[points]])))
    sectors = _sectors(geometry, sides, is_shared, boundary)
    inner, outer = _intrusions(sectors)
    first = np.unique(sectors.cell[inner], return_index=True)[1]
    inner, outer = inner[first], outer[first]
    return sectors.cell[np.stack([outer, inner], axis=1)], Ragged.of_matrix(sectors.point[inner, None])


def _loose_points(boundary: ChosenSides, dimension: int) -> Indices:
    """(n,) the points, with repeats, at which one cell has `dimension` or more boundary sides."""
    keys = np.sort(pair_keys(boundary.corners.values, boundary.corners.spread(boundary.cells)))
    later = keys[dimension - 1 :]
    points: Indices = later[later == keys[: len(later)]] >> 32
    return points


def _users(geometry: CellGeometry, wanted: Mask, dimension: int, among: Mask) -> tuple[Indices, Indices]:
    """For wanted: (points,), gives (n,) points in ascending order, and (n,) a cell at each. No pair comes twice."""
    found = []
    for block, first, rows in geometry.cells.of_dimension(dimension):
        faces = geometry.faces.table
        wanted_members = faces.rows_with(wanted[faces.values]) if block.shape is POLYHEDRON else wanted
        found += [first + numbers[wanted_members[matrix].any(axis=1)] for numbers, matrix in rows.matrices()]
    cells = joined(found)
    cells = cells[among[cells]]
    points = geometry.points_of(cells)
    keys = distinct(pair_keys(points.values, points.spread(cells))[wanted[points.values]])
    return keys >> 32, keys & 0xFFFFFFFF


def _unit(vectors: Reals) -> Reals:
    return vectors / length(vectors)


def _sectors(geometry: CellGeometry, sides: ChosenSides, wanted: Mask, boundary: ChosenSides) -> _Sectors:
    """The sectors of these sides at the points of the mask wanted: (points,)."""
    corners = sides.corners
    after = following_corners(Ragged(corners.offsets, np.arange(len(corners.values))))
    before = np.empty_like(after)
    before[after] = np.arange(len(after))
    at = indices_of(wanted[corners.values])
    at = at[np.argsort(pair_keys(corners.values[at], sides.cells[corners.rows_of(at)]))]
    side, point = corners.rows_of(at), corners.values[at]
    onward, back = (
        _unit(geometry.positions[:, corners.values[other[at]]] - geometry.positions[:, point])
        for other in (after, before)
    )
    if corners.width == 2:  # in a plane mesh the sides are segments
        along = np.where(at % 2 == 0, onward, -onward)
        normal = cross(along, geometry.plane_normals[:, geometry.part_of_cell[sides.cells[side]]])
    else:
        normal = cross(onward, back)
    normal[:, is_reversed(geometry, sides, side)] *= -1
    normal[:, geometry.sign[sides.cells[side]] == 0] = np.nan
    is_boundary = is_among(sides.keys[side], np.sort(boundary.keys))
    return _Sectors(point, sides.cells[side], is_boundary, _unit(onward + back), _unit(normal))


def _intrusions(sectors: _Sectors) -> tuple[Indices, Indices]:
    """Gives (n,) the sectors of tips that run inside another cell, and (n,) one sector of that cell for each.

    A cone is one cell's sectors at a point, and a star is all sectors there. A tip is a cone of boundary sides alone.
    """
    count = len(sectors.point)
    cones = Layout(np.append(run_starts(sectors.point, sectors.cell), count))
    axes = np.stack([cones.spread(cones.reduce(np.add, axis)) for axis in sectors.middle])
    # Only a convex cone is just what lies behind all its sides.
    is_convex = cones.spread(cones.reduce(np.logical_and, dot(axes, sectors.normal) < 0))
    stars = Layout(np.append(run_starts(sectors.point), count))
    is_tip = cones.spread(cones.reduce(np.logical_and, sectors.is_boundary))
    probes = indices_of(is_tip & stars.spread(stars.widths <= MOST_SECTORS))
    inner, outer = [], []
    for block in blocks(len(probes), _TIPS_AT_A_TIME):
        star = stars.rows_of(probes[block])
        guest, host = probes[block].repeat(stars.widths[star]), ranges(stars.offsets[star], stars.widths[star])
        is_other = sectors.cell[guest] != sectors.cell[host]
        guest, host = guest[is_other], host[is_other]
        height = dot(sectors.middle[:, guest], sectors.normal[:, host])
        is_on_crack = sectors.is_boundary[host] & ~(np.abs(height) > np.sin(np.radians(LEAST_DEPTH)))
        pairs = Layout(np.append(run_starts(guest, sectors.cell[host]), len(guest)))
        inside = pairs.offsets[:-1][pairs.reduce(np.logical_and, is_convex[host] & (height <= 0))]
        inside = inside[~flagged(count, guest[is_on_crack])[guest[inside]]]
        inner.append(guest[inside])
        outer.append(host[inside])
    return joined(inner), joined(outer)
