"""Lengths, areas and volumes of many cells at once, and the tolerances on them.

A vector array has its three axes first. Corners are taken relative to a cell's first corner, so that map coordinates
lose no precision, and every tolerance is relative to the cell.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.types import NOTHING, Indices, Reals
from meshlint.mesh.shapes import Shape

FLAT = {2: 1e-9, 3: 1e-12}
"""By dimension: a cell is flat if its area or volume is at most this share of its size squared or cubed."""
SLIVER = 5e-7
"""A cell is also flat if its thickness is at most this share of its shortest edge.

Six digits leave a flat tetrahedron about 4e-8, and real slivers start at 1e-5. Thin layers have short edges, and pass.
"""


class Flat(NamedTuple):
    """Elements that have no area or volume. Each array has the shape (n,)."""

    elements: Indices = NOTHING
    measures: Reals = np.zeros(0)
    thresholds: Reals = np.zeros(0)

    @staticmethod
    def among(elements: Indices, measures: Reals, thresholds: Reals) -> "Flat":
        is_flat = (measures <= thresholds) & np.isfinite(thresholds)
        return Flat(elements[is_flat], measures[is_flat], thresholds[is_flat])

    @staticmethod
    def concatenated(parts: Sequence["Flat"]) -> "Flat":
        return Flat(
            joined([part.elements for part in parts]),
            joined([part.measures for part in parts], float),
            joined([part.thresholds for part in parts], float),
        )


def relative(positions: Reals, corners: Indices) -> Reals:
    """For positions: (3, points) and corners: (m, width), gives (3, width, m) each corner less the first."""
    return localised(positions, corners)[0]


def localised(positions: Reals, corners: Indices) -> tuple[Reals, Reals]:
    """What `relative` gives, and (3, m) the first corners themselves."""
    found: Reals = positions.take(corners.T.astype(np.intp, order="C"), axis=1, mode="clip")
    origins = found[:, 0].copy()
    found -= origins[:, None]
    return found, origins


def dot(first: Reals, second: Reals) -> Reals:
    products: Reals = np.einsum("a...,a...->...", first, second)
    return products


def cross(first: Reals, second: Reals) -> Reals:
    result = np.empty(np.broadcast_shapes(first.shape, second.shape), first.dtype)
    for axis, (one, other) in enumerate(((1, 2), (2, 0), (0, 1))):
        np.multiply(first[one], second[other], out=result[axis])
        result[axis] -= first[other] * second[one]
    return result


def length(vectors: Reals) -> Reals:
    return np.sqrt(dot(vectors, vectors))


def area_vectors(corners: Reals) -> Reals:
    """For polygons (3, width, m) that start at the origin, gives (3, m) vectors across them as long as their area."""
    if corners.shape[1] <= 4:  # half the cross product of the diagonals, which holds for a triangle too
        return cross(corners[:, 2], corners[:, -1] - corners[:, 1]) / 2
    areas: Reals = cross(corners[:, 1:-1], corners[:, 2:]).sum(axis=1) / 2
    return areas


def volumes(shape: Shape, corners: Reals) -> Reals:
    """For solids (3, width, m) that start at the origin, gives (m,) their signed volumes. Faces may be warped."""
    total = np.zeros(corners.shape[2], corners.dtype)
    for face in shape.faces:
        if len(face) == 3 and 0 in face:
            continue  # a triangle at the origin encloses nothing with it
        if len(face) <= 4:
            first, second, third, last = (corners[:, face[index]] for index in (0, 1, 2, -1))
            twice_area = cross(third - first, last - second)
            # A quadrilateral's diagonals are at right angles to this vector, so one end of each will do for the centre.
            total += dot(twice_area, first + second) / 12
        else:
            loop = corners[:, list(face)]
            total += dot(area_vectors(loop - loop[:, :1]), loop.mean(axis=1)) / 3
    return total


def sizes(corners: Reals) -> Reals:
    """For cells (3, width, m), gives (m,) the diameter of the ball around each one's mean that holds it."""
    from_mean = corners - corners.mean(axis=1, keepdims=True)
    radii: Reals = np.sqrt(dot(from_mean, from_mean).max(axis=0))
    return 2 * radii


def shortest_edges(corners: Reals, shape: Shape | None = None) -> Reals:
    """For solids of a shape, or else polygons, (3, width, m), gives (m,) the length of the shortest edge."""
    if shape and shape.faces:
        starts, ends = np.array(shape.edges).T
        edges = corners[:, ends] - corners[:, starts]
    else:
        edges = np.roll(corners, 1, axis=1) - corners
    shortest: Reals = np.sqrt(dot(edges, edges).min(axis=0))
    return shortest


def flat_thresholds(dimension: int, size: Reals, shortest_edge: Reals) -> Reals:
    """The area or volume up to which a cell is flat."""
    return np.maximum(FLAT[dimension] * size, SLIVER * shortest_edge) * size ** (dimension - 1)


def least_edges(positions: Reals) -> Reals:
    """For positions: (3, n), gives (n,) the edge that makes `SLIVER` allow for the rounding of doubles out there."""
    lengths: Reals = np.abs(positions).max(axis=0) * (4 * np.finfo(float).eps / SLIVER)
    return lengths


def flat_cells(
    shape: Shape, elements: Indices, corners: Reals, measures: Reals, origins: Reals, period: Reals | None = None
) -> Flat:
    """Those of elements: (m,), with corners: (3, width, m) and areas or volumes `measures`: (m,), that are flat.

    origins: (3, m) where each cell's first corner really is.
    With a period: (3,) the mesh is a triangulation of scattered points. It has slivers by nature, and a simplex that
    wraps around the box may only seem flat.
    """
    reach = np.sqrt(np.einsum("awm,awm->m", corners, corners))  # no cell's size is over four times this
    bound = 4 * reach
    bound *= bound if shape.dimension == 2 else bound * bound
    suspects = np.flatnonzero(measures <= SLIVER * bound)
    if not len(suspects):
        return Flat()
    corners, measures = corners[:, :, suspects], measures[suspects]
    shortest = shortest_edges(corners, shape)
    if period is not None:
        lengths = period[:, None, None]
        unwrapped = corners - lengths * np.nan_to_num(np.round(corners / lengths), posinf=0, neginf=0)
        other = np.abs(volumes(shape, unwrapped)) if shape.faces else length(area_vectors(unwrapped))
        measures, shortest = np.maximum(measures, other), np.zeros_like(shortest)
    shortest = np.maximum(shortest, least_edges(origins[:, suspects]))
    return Flat.among(elements[suspects], measures, flat_thresholds(shape.dimension, sizes(corners), shortest))
