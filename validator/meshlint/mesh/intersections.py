"""Finds triangles that pass through each other, and sides that lie on each other. Touching is no crossing."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.hashing import edge_keys
from meshlint.arrays.indexing import ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import NOTHING, Indices, Mask, Reals
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis, CellPairs
from meshlint.mesh.box_pairs import TooManyPairs, overlapping_boxes
from meshlint.mesh.contacts import GAP, boundary_of, lies_on, touching_cells
from meshlint.mesh.measures import cross, dot, length

DEPTH = 1e-6
"""A crossing must be deeper than this share of the smaller triangle, and than four steps of the file's rounding."""


class Crossings(NamedTuple):
    cells: Indices
    """(n, 2) the pairs of cells that cross, each pair once and the later cell last."""
    is_capped: bool = False


def surface_of(analysis: Analysis) -> tuple[Ragged, Indices]:
    """The polygons of a surface, or the boundary faces of solids; and (rows,) the cell of each."""
    if 3 in analysis.dimensions:
        boundary = boundary_of(analysis, 3)
        return boundary.corners, boundary.cells
    cells = analysis.cells
    chosen = np.flatnonzero(cells.where([block.shape.dimension == 2 for block in cells.blocks]) & cells.usable)
    return cells.table.take(chosen), chosen


def fans(polygons: Ragged) -> tuple[Indices, Indices]:
    """(triangles, 3) a fan for each polygon, and (triangles,) the row of each."""
    counts = np.maximum(polygons.widths - 2, 0)
    rows, seconds = np.repeat(np.arange(len(polygons)), counts), ranges(polygons.offsets[:-1] + 1, counts)
    return polygons.values[np.column_stack([polygons.offsets[rows], seconds, seconds + 1])], rows


@once_per_document
def crossings(analysis: Analysis) -> Crossings:
    polygons, owners = surface_of(analysis) if analysis.dimensions else (Ragged.of_widths(NOTHING, NOTHING), NOTHING)
    triangles, rows = fans(polygons)
    corners = analysis.positions.take(triangles.T, axis=1)
    normals = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    if not (usable := length(normals) > 0).all():
        corners, normals, rows = corners.compress(usable, axis=2), normals.compress(usable, axis=1), rows[usable]
    normals /= length(normals)
    lows, highs = corners.min(axis=1), corners.max(axis=1)
    reach = max(np.abs(lows).max(initial=0), np.abs(highs).max(initial=0))
    rounding = 4 * max(analysis.mesh.points.precision, float(np.finfo(float).eps)) * reach
    depths = np.maximum(DEPTH * (highs - lows).max(axis=0), rounding)

    origins = corners[:, :1].copy()  # `take` would copy a view at every call

    def crossing_among(pairs: tuple[Indices, Indices]) -> Indices:
        first, second = pairs
        for _ in range(2):  # each must have corners on both sides of the other's plane; few pass the first half
            heights = dot(
                corners.take(second, axis=2) - origins.take(first, axis=2), normals.take(first, axis=1)[:, None]
            )
            depth = np.minimum(depths[first], depths[second])
            straddles = (heights.max(axis=0) > depth) & (heights.min(axis=0) < -depth)
            first, second = second[straddles], first[straddles]
        cross_through = _intervals_overlap(corners, normals, first, second, np.minimum(depths[first], depths[second]))
        return np.column_stack([owners[rows[first]], owners[rows[second]]])[cross_through]

    found, is_capped = [np.zeros((0, 2), int)], False
    try:
        found.extend(in_threads(crossing_among, overlapping_boxes(lows, highs)))
    except TooManyPairs:
        is_capped = True
    pairs = np.unique(np.sort(joined(found), axis=1), axis=0)
    return Crossings(pairs[_are_of_one_mesh(analysis, pairs)], is_capped)


def _are_of_one_mesh(analysis: Analysis, cells: Indices) -> Mask:
    """For cells: (n, 2), gives (n,) whether they are two cells of one part. A scene's objects may meet as they like."""
    parts = analysis.part_of_cell[cells]
    return np.asarray((cells[:, 0] != cells[:, 1]) & (parts[:, 0] == parts[:, 1]))


def _intervals_overlap(corners: Reals, normals: Reals, first: Indices, second: Indices, depth: Reals) -> Mask:
    """Moeller's test: on the line in which their planes meet, each triangle covers an interval."""
    line, origin = cross(normals[:, first], normals[:, second]), corners[:, :1, first]
    line /= length(line)
    starts, ends = [], []
    for own, other in (first, second), (second, first):
        heights = dot(corners[:, :, own] - corners[:, :1, other], normals[:, None, other])
        along = dot(corners[:, :, own] - origin, line[:, None])
        next_heights, next_along = np.roll(heights, -1, axis=0), np.roll(along, -1, axis=0)
        passes = (heights > 0) != (next_heights > 0)
        met = along + (next_along - along) * heights / np.where(passes, heights - next_heights, 1)
        starts.append(np.where(passes, met, np.inf).min(axis=0))
        ends.append(np.where(passes, met, -np.inf).max(axis=0))
    return np.asarray(np.minimum(*ends) - np.maximum(*starts) > depth)


@once_per_document
def nearly_merged(analysis: Analysis) -> tuple[CellPairs, bool]:
    """The cells whose boundary sides lie on each other with no corner at one position, and whether the cap was met."""
    boundary = boundary_of(analysis, max(analysis.dimensions, default=2))
    sides, at_corners = boundary.corners, analysis.positions[:, boundary.corners.values]
    lows, highs = (
        np.stack([sides.reduce(extreme, axis) for axis in at_corners]) for extreme in (np.minimum, np.maximum)
    )
    margin = GAP * (highs - lows).max(axis=0)
    known = np.flatnonzero(np.isfinite(margin))
    found, is_capped = [np.zeros((0, 2), int)], False
    try:
        for first, second in overlapping_boxes((lows - margin)[:, known], (highs + margin)[:, known]):
            pairs = known[np.concatenate([np.column_stack([first, second]), np.column_stack([second, first])])]
            pairs = pairs[_are_of_one_mesh(analysis, boundary.cells[pairs])]
            found += [pairs[lies_on(analysis.positions, sides, pairs[:, 0], pairs[:, 1])]] if len(pairs) else []
    except TooManyPairs:
        is_capped = True
    pairs = joined(found)
    cells, firsts = np.unique(np.sort(boundary.cells[pairs], axis=1), axis=0, return_index=True)
    is_new = ~np.isin(edge_keys(*cells.T), edge_keys(*touching_cells(analysis)[0].cells.T))
    return CellPairs(cells[is_new], sides.take(pairs[firsts[is_new], 0])), is_capped
