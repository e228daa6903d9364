"""Finds cells that overlap although they share no side, as a wrong index leaves them.

Such a cell comes loose from its neighbours, so that more than two boundary sides meet at a hinge: an edge in 3D, a
point in 2D. Going around the hinge, each side leads into the mesh or out of it. Two in a row that lead in show an
overlap.
"""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.mesh.cell_geometry import CellGeometry
from meshlint.mesh.facets import ChosenSides
from meshlint.mesh.measures import area_vectors, cross, dot, length, relative
from meshlint.mesh.winding import following_corners

LEAST_OVERLAP = 2
"""In degrees. Warped faces on the two sides of a crack cut into each other by less."""


class _IncidentFacets(NamedTuple):
    """Boundary sides at their hinges. The last axis of each array is that of the blades."""

    side: Indices
    hinge: Integers
    ends: Indices
    """(1 or 2, blades) the points of the hinge."""
    axis: Reals
    direction: Reals
    """Where the side goes from the hinge."""
    leads_in: Mask
    """Whether the side's cell lies anticlockwise from it."""


def overlaps_at_edges(geometry: CellGeometry, boundary: ChosenSides, dimension: int) -> tuple[Indices, Ragged]:
    """Gives (n, 2) pairs of cells that overlap, and the points of the hinge at which each pair does."""
    incident = (_of_faces if dimension == 3 else _of_segments)(geometry, boundary)
    hinges = Layout(np.append(run_starts(incident.hinge), len(incident.hinge)))

    # Measure each facet's angle around its hinge, from the hinge's first facet.
    reference = incident.direction[:, hinges.spread(hinges.offsets[:-1])]
    sines = dot(cross(reference, incident.direction), incident.axis) / length(incident.axis)
    angles = np.degrees(np.arctan2(sines, dot(reference, incident.direction)))

    # A hinge can be checked if all its cells have a direction, and as many facets lead in as out.
    has_direction = (length(incident.direction) > 0) & (geometry.sign[boundary.cells[incident.side]] != 0)
    steps = np.where(incident.leads_in, 1, -1)
    is_checkable = hinges.reduce(np.logical_and, has_direction) & (hinges.reduce(np.add, steps) == 0)

    # Walk around each hinge by angle, counting the cells that cover the space.
    by_angle = np.lexsort((angles, incident.hinge))
    coverage = np.cumsum(steps[by_angle])
    most = hinges.spread(hinges.reduce(np.maximum, coverage))
    least = hinges.spread(hinges.reduce(np.minimum, coverage))
    following = by_angle[following_corners(Ragged(hinges.offsets, np.arange(len(by_angle))))]
    is_wide = (angles[following] - angles[by_angle]) % 360 > LEAST_OVERLAP
    hits = np.flatnonzero(hinges.spread(is_checkable) & (coverage == most) & (most - least > 1) & is_wide)

    # The overlapping cells are those of the facet that opens the doubly covered wedge, and of the one before it.
    preceding = np.empty_like(by_angle)
    preceding[following] = by_angle
    facet_pairs = np.stack([preceding[by_angle[hits]], by_angle[hits]], axis=1)
    cells = boundary.cells[incident.side[facet_pairs]]
    are_two = cells[:, 0] != cells[:, 1]
    return np.sort(cells[are_two], axis=1), Ragged.of_matrix(incident.ends[:, by_angle[hits[are_two]]].T)


def _in_crowds(hinges: Integers) -> Indices:
    """The items whose hinge has over two, in order of their hinges."""
    order = np.argsort(hinges)
    counts = np.diff(run_starts(hinges[order]), append=len(order))
    return order[np.repeat(counts > 2, counts)]


def is_reversed(geometry: CellGeometry, boundary: ChosenSides, sides: Indices) -> Mask:
    """Whether the corners of these sides are listed against the direction that their cells give them."""
    found = np.zeros(len(sides), bool)
    for rows, corners in boundary.corners.take(sides).matrices():
        forward, backward = geometry.point_keys.of_loops(corners)
        found[rows] = (forward < backward) != boundary.keys[sides[rows]] % 2
    return found


def _of_faces(geometry: CellGeometry, boundary: ChosenSides) -> _IncidentFacets:
    starts, ends = boundary.corners.values, following_corners(boundary.corners)
    hinges = edge_keys(starts, ends)
    chosen = _in_crowds(hinges)
    sides, starts, ends = boundary.corners.rows_of(chosen), starts[chosen], ends[chosen]
    normals = np.zeros((3, len(sides)))
    for rows, corners in boundary.corners.take(sides).matrices():
        normals[:, rows] = area_vectors(relative(geometry.positions, corners))
    along = geometry.positions[:, ends] - geometry.positions[:, starts]
    axis = np.where(starts < ends, along, -along)
    leads_in = (starts > ends) ^ is_reversed(geometry, boundary, sides)
    return _IncidentFacets(
        sides, hinges[chosen], np.sort([starts, ends], axis=0), axis, cross(normals, along), leads_in
    )


def _of_segments(geometry: CellGeometry, boundary: ChosenSides) -> _IncidentFacets:
    chosen = _in_crowds(boundary.corners.values)
    sides, points, others = chosen // 2, boundary.corners.values[chosen], boundary.corners.values[chosen ^ 1]
    axis = geometry.plane_normals[:, geometry.part_of_cell[boundary.cells[sides]]]
    direction = geometry.positions[:, others] - geometry.positions[:, points]
    leads_in = (chosen % 2 == 0) ^ is_reversed(geometry, boundary, sides)
    return _IncidentFacets(sides, points, points[None], axis, direction, leads_in)
