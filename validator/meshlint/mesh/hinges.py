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
from meshlint.mesh.measures import area_vectors, cross, dot, length, relative
from meshlint.mesh.sides import ChosenSides
from meshlint.mesh.survey import Survey
from meshlint.mesh.winding import following_corners

LEAST_OVERLAP = 2
"""In degrees. Warped faces on the two sides of a crack cut into each other by less."""


class _Blades(NamedTuple):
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


def overlaps_at_hinges(survey: Survey, boundary: ChosenSides, dimension: int) -> tuple[Indices, Ragged]:
    """Gives (n, 2) pairs of cells that overlap, and the points of the hinge at which each pair does."""
    blades = (_of_faces if dimension == 3 else _of_segments)(survey, boundary)
    heads = run_starts(blades.hinge)
    hinges = Layout(np.append(heads, len(blades.hinge)))
    reference = blades.direction[:, hinges.spread(heads)]
    sines = dot(cross(reference, blades.direction), blades.axis) / length(blades.axis)
    angles = np.degrees(np.arctan2(sines, dot(reference, blades.direction)))
    is_known = (length(blades.direction) > 0) & (survey.sign[boundary.cells[blades.side]] != 0)
    steps = np.where(blades.leads_in, 1, -1)
    judged = hinges.reduce(np.logical_and, is_known) & (hinges.reduce(np.add, steps) == 0)

    order = np.lexsort((angles, blades.hinge))
    depth = np.cumsum(steps[order])
    deepest, shallowest = (hinges.spread(hinges.reduce(extreme, depth)) for extreme in (np.maximum, np.minimum))
    after = order[following_corners(Ragged(hinges.offsets, np.arange(len(order))))]
    wide = (angles[after] - angles[order]) % 360 > LEAST_OVERLAP
    hits = np.flatnonzero(hinges.spread(judged) & (depth == deepest) & (deepest - shallowest > 1) & wide)
    before = np.empty_like(order)
    before[after] = order
    cells = boundary.cells[blades.side[np.stack([before[order[hits]], order[hits]], axis=1)]]
    apart = cells[:, 0] != cells[:, 1]
    return np.sort(cells[apart], axis=1), Ragged.of_matrix(blades.ends[:, order[hits[apart]]].T)


def _in_crowds(hinges: Integers) -> Indices:
    """The items whose hinge has over two, in order of their hinges."""
    order = np.argsort(hinges)
    counts = np.diff(run_starts(hinges[order]), append=len(order))
    return order[np.repeat(counts > 2, counts)]


def is_reversed(survey: Survey, boundary: ChosenSides, sides: Indices) -> Mask:
    """Whether the corners of these sides are listed against the direction that their cells give them."""
    found = np.zeros(len(sides), bool)
    for rows, corners in boundary.corners.take(sides).matrices():
        forward, backward = survey.point_keys.of_loops(corners)
        found[rows] = (forward < backward) != boundary.keys[sides[rows]] % 2
    return found


def _of_faces(survey: Survey, boundary: ChosenSides) -> _Blades:
    starts, ends = boundary.corners.values, following_corners(boundary.corners)
    hinges = edge_keys(starts, ends)
    chosen = _in_crowds(hinges)
    sides, starts, ends = boundary.corners.rows_of(chosen), starts[chosen], ends[chosen]
    normals = np.zeros((3, len(sides)))
    for rows, corners in boundary.corners.take(sides).matrices():
        normals[:, rows] = area_vectors(relative(survey.positions, corners))
    along = survey.positions[:, ends] - survey.positions[:, starts]
    axis = np.where(starts < ends, along, -along)
    leads_in = (starts > ends) ^ is_reversed(survey, boundary, sides)
    return _Blades(sides, hinges[chosen], np.sort([starts, ends], axis=0), axis, cross(normals, along), leads_in)


def _of_segments(survey: Survey, boundary: ChosenSides) -> _Blades:
    chosen = _in_crowds(boundary.corners.values)
    sides, points, others = chosen // 2, boundary.corners.values[chosen], boundary.corners.values[chosen ^ 1]
    axis = survey.plane_normals[:, survey.part_of_cell[boundary.cells[sides]]]
    direction = survey.positions[:, others] - survey.positions[:, points]
    leads_in = (chosen % 2 == 0) ^ is_reversed(survey, boundary, sides)
    return _Blades(sides, points, points[None], axis, direction, leads_in)
