"""Finds polygons whose sides cross each other."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import BLOCK, blocks
from meshlint.arrays.indexing import ranges
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.mesh.measures import area_vectors, cross, dot, length, sizes

LEAST_LOBE = 1e-6
"""A crossing counts only if what lies on either side of it is over this share of the polygon's size squared."""
MOST_WARP = 0.25
"""A polygon that leaves its plane by more than this share of its size has no projection that proves anything."""
SURFACE_COSINE = -0.5
"""A quadrilateral of a surface may be a saddle, so its halves must face more than 120 degrees apart."""
MOST_CORNERS = 3000
"""The sides of a star all come near each other, so larger polygons are skipped."""
_MOST_CORNERS_FOR_ALL_PAIRS = 48


def self_crossing(corners: Reals, *, on_surface: bool = False) -> Mask:
    """For polygons (3, width, m) that start at the origin, gives (m,) whether two sides cross in projection."""
    width, count = corners.shape[1:]
    crossed = np.zeros(count, bool)
    if not 4 <= width <= MOST_CORNERS:
        return crossed
    suspects = np.flatnonzero(~_is_fan(corners))
    if len(suspects):
        chosen = corners[:, :, suspects]
        crossed[suspects] = _is_bow_tie(chosen, on_surface) if width == 4 else _sides_cross(chosen)
    return crossed


def suspect_quadrilaterals(first: Reals, diagonal: Reals, last: Reals) -> Mask:
    """For the vectors (3, m) from one corner to the other three, (m,) whether the diagonal may lie outside."""
    along = dot(first, diagonal) * dot(last, diagonal)
    # This is the product of the normals of the two halves, by Lagrange's identity.
    return along - dot(first, last) * dot(diagonal, diagonal) <= 1e-9 * np.abs(along)


def _is_fan(corners: Reals) -> Mask:
    """(m,) whether the triangles from the first corner all face one way, within half a turn: then none overlap."""
    if corners.shape[1] == 4:
        return ~suspect_quadrilaterals(corners[:, 1], corners[:, 2], corners[:, 3])
    normal = area_vectors(corners)[:, None]
    in_turn = dot(cross(corners[:, 1:-1], corners[:, 2:]), normal) > 0
    within_half = dot(cross(corners[:, 1:2], corners[:, 2:]), normal) > 0
    return np.asarray((in_turn & within_half).all(axis=0))


def _is_bow_tie(corners: Reals, on_surface: bool) -> Mask:
    """A simple quadrilateral, even a concave one, has a diagonal that cuts it into halves that face one way."""
    sides = np.roll(corners, -1, axis=1) - corners
    normals = cross(np.roll(sides, 1, axis=1), sides)
    lengths = length(normals)
    cosines = dot(normals[:, :2], normals[:, 2:]) / (lengths[:2] * lengths[2:])
    substantial = lengths.min(axis=0) > LEAST_LOBE * sizes(corners) ** 2
    crossed: Mask = substantial & (cosines.max(axis=0) < 0) & (cosines.min(axis=0) < SURFACE_COSINE * on_surface)
    return crossed


def _sides_cross(corners: Reals) -> Mask:
    width, count = corners.shape[1:]
    size = sizes(corners)
    along, across, normal = _frame(corners)
    heights = dot(corners, normal[:, None])
    plane = (dot(corners, along[:, None]) + 1j * dot(corners, across[:, None])) / size
    sides = np.roll(plane, -1, axis=0) - plane

    def straddles(side: Indices, other: Indices, polygons: int | slice) -> Mask:
        """(pairs, ...) whether the ends of side `other` lie clearly on both sides of the line through `side`."""
        direction, start = sides[side, polygons].conj(), plane[other, polygons] - plane[side, polygons]
        first, second = (direction * start).imag, (direction * (start + sides[other, polygons])).imag
        found: Mask = (first * second < 0) & (np.minimum(np.abs(first), np.abs(second)) > LEAST_LOBE)
        return found

    def cross_clearly(ones: Indices, others: Indices, polygons: int | slice) -> Mask:
        return straddles(ones, others, polygons) & straddles(others, ones, polygons)

    crossed = np.zeros(count, bool)
    if width <= _MOST_CORNERS_FOR_ALL_PAIRS:
        ones, others = np.triu_indices(width, 2)
        for pairs in blocks(len(ones), max(1, BLOCK // count)):
            crossed |= cross_clearly(ones[pairs], others[pairs], slice(None)).any(axis=0)
    else:
        for polygon in range(count):
            near = _near_sides(plane[:, polygon])
            crossed[polygon] = any(cross_clearly(ones, others, polygon).any() for ones, others in near)
    crossed &= np.ptp(heights, axis=0) <= MOST_WARP * size
    return crossed


def _near_sides(loop: npt.NDArray[Any]) -> Iterator[tuple[Indices, Indices]]:
    """For the corners loop: (width,) in the complex plane, blocks of the pairs of sides whose boxes overlap."""
    ends = np.stack([loop, np.roll(loop, -1)])
    order = np.argsort(left := ends.real.min(axis=0))
    low, high = ends.imag.min(axis=0)[order], ends.imag.max(axis=0)[order]
    positions = np.arange(len(loop))
    later_sides = np.maximum(left[order].searchsorted(ends.real.max(axis=0)[order], "right") - positions - 1, 0)
    for block in np.array_split(positions, int(later_sides.sum()) // BLOCK + 1):
        ones, others = block.repeat(later_sides[block]), ranges(block + 1, later_sides[block])
        overlap = (low[ones] <= high[others]) & (low[others] <= high[ones])
        yield order[ones[overlap]], order[others[overlap]]


def _frame(corners: Reals) -> tuple[Reals, Reals, Reals]:
    """Unit vectors (3, m): two that span a wide triangle of each polygon, and one across it."""
    every = np.arange(corners.shape[2])
    farthest = corners[:, dot(corners, corners).argmax(axis=0), every]
    normals = cross(farthest[:, None], corners)
    normal = normals[:, dot(normals, normals).argmax(axis=0), every]
    along, normal = farthest / length(farthest), normal / length(normal)
    return along, cross(normal, along), normal
