"""Measures of the quality of cells, by their corners: Verdict's definitions, and OpenFOAM's non-orthogonality.

Cells are (3, corners, m), relative to their first corner. Each measure gives (m,).
"""

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blocks
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Indices, Reals
from meshlint.core.rule import once_per_document
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.facets import SidePiece
from meshlint.mesh.measures import area_vectors, cross, dot, length, localised, relative, volumes
from meshlint.mesh.neighbours import neighbours
from meshlint.mesh.shapes import TETRAHEDRON, Shape

WORST = 1e30
"""Verdict's aspect ratio of a flat cell."""
_AT_CORNERS = {
    "tetrahedron": ("0123 1203 2013 3021", np.sqrt(2)),
    "wedge": ("0123 1204 2015 3540 4351 5432", 2 / np.sqrt(3)),
    "hexahedron": ("0134 1205 2316 3027 4750 5461 6572 7643", 1),
}
"""Each corner, then the three that its edges lead to; and the factor that gives the regular shape the value 1."""
_AXES = np.array([[-1, 1, 1, -1, -1, 1, 1, -1], [-1, -1, 1, 1, -1, -1, 1, 1], [-1, -1, -1, -1, 1, 1, 1, 1]], float)


def _unit(vectors: Reals) -> Reals:
    return np.asarray(vectors / np.maximum(length(vectors), 1e-300))


def _sides(polygons: Reals) -> Reals:
    return np.roll(polygons, -1, axis=1) - polygons


def _solid_jacobian(name: str, solids: Reals) -> Reals:
    corners, factor = _AT_CORNERS[name]
    edges: dict[tuple[int, int], Reals] = {}

    def edge(start: int, end: int) -> Reals:
        """The unit vector from the lower corner to the higher."""
        key = min(start, end), max(start, end)
        if key not in edges:
            edges[key] = _unit(solids[:, key[1]] - solids[:, key[0]])
        return edges[key]

    values = []
    for corner, *ends in (map(int, digits) for digits in corners.split()):
        first, second, third = (edge(corner, end) for end in ends)
        values.append(dot(first, cross(second, third)) * (-1) ** sum(end < corner for end in ends))
    if name == "hexahedron":
        axes = _unit(_AXES @ solids)
        values.append(dot(axes[:, 0], cross(axes[:, 1], axes[:, 2])))
    if name == "tetrahedron":  # all four have one sign, and Verdict takes the one nearest to 0
        return np.asarray(np.abs(values).min(axis=0) * np.sign(values[0]) * factor)
    return np.asarray(np.min(values, axis=0) * factor)


def _pyramid_jacobian(pyramids: Reals) -> Reals:
    """From the four tetrahedra that the two diagonals of the base cut it into. It is never negative."""
    halves = ([0, 1, 2, 4], [0, 2, 3, 4], [0, 1, 3, 4], [1, 2, 3, 4])
    least = np.min([_solid_jacobian("tetrahedron", pyramids[:, corners]) for corners in halves], axis=0) * np.sqrt(2)
    return np.asarray(np.maximum(np.minimum(least, 2 - least), 0))


def _polygon_jacobian(polygons: Reals) -> Reals:
    sides = _unit(_sides(polygons))
    turns = dot(cross(np.roll(sides, 1, axis=1), sides), _unit(area_vectors(polygons))[:, None])
    return np.asarray(turns.min(axis=0) * (2 / np.sqrt(3) if polygons.shape[1] == 3 else 1))


def _ratio(numerator: Reals, denominator: Reals) -> Reals:
    return np.asarray(np.minimum(numerator / np.maximum(denominator, 1e-300), WORST) + WORST * (numerator == 0))


def _polygon_aspect(polygons: Reals) -> Reals:
    lengths, area = length(_sides(polygons)), length(area_vectors(polygons))
    regular = 4 * np.sqrt(3) if polygons.shape[1] == 3 else 4
    return _ratio(lengths.max(axis=0) * lengths.sum(axis=0), regular * area)


def _face_normals(tetrahedra: Reals) -> list[Reals]:
    faces = ([tetrahedra[:, corner] for corner in face] for face in TETRAHEDRON.faces)
    return [cross(second - first, third - first) for first, second, third in faces]


def _tetrahedron_aspect(tetrahedra: Reals) -> Reals:
    """The longest edge over 2 sqrt(6) inradii."""
    edges = (tetrahedra[:, end] - tetrahedra[:, start] for start, end in TETRAHEDRON.edges)
    longest, area = np.max([length(edge) for edge in edges], axis=0), sum(map(length, _face_normals(tetrahedra))) / 2
    return _ratio(longest * area, 6 * np.sqrt(6) * np.abs(volumes(TETRAHEDRON, tetrahedra)))


def _degrees(cosines: Reals) -> Reals:
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _polygon_angle(polygons: Reals) -> Reals:
    sides = _unit(_sides(polygons))
    is_collapsed = (dot(sides, sides) == 0).any(axis=0)
    return np.where(is_collapsed, 0, _degrees(-dot(np.roll(sides, 1, axis=1), sides).min(axis=0)))


def _dihedral_angle(tetrahedra: Reals) -> Reals:
    normals = list(map(_unit, _face_normals(tetrahedra)))
    return _degrees(-np.min([dot(normals[one], normals[other]) for one, other in TETRAHEDRON.edges], axis=0))


_BY_CORNERS: dict[str, dict[str, Callable[[Reals], Reals]]] = {
    "scaled-jacobian": dict.fromkeys(("triangle", "quadrilateral"), _polygon_jacobian)
    | {name: partial(_solid_jacobian, name) for name in _AT_CORNERS}
    | {"pyramid": _pyramid_jacobian},
    "aspect-ratio": {"triangle": _polygon_aspect, "quadrilateral": _polygon_aspect, "tetrahedron": _tetrahedron_aspect},
    "min-angle": {"triangle": _polygon_angle, "quadrilateral": _polygon_angle, "tetrahedron": _dihedral_angle},
}
MEASURES = (*_BY_CORNERS, "non-orthogonality")


def quality(analysis: Analysis, measure: str) -> Reals:
    """(cells,) NaN for a cell that is not of the highest dimension, is broken, or whose shape lacks the measure."""
    if measure not in _BY_CORNERS:
        return _non_orthogonality(analysis)
    values = np.full(analysis.cells.size, np.nan)
    # Some shapes have no fixed direction, so the one that most of them have counts as right.
    undirected = analysis.cells.where([not block.directed for block in analysis.cells.blocks])

    def fill(piece: tuple[Shape, Indices, Indices]) -> None:
        shape, cells, corners = piece
        name = shape.name if shape.dimension == 3 else {3: "triangle", 4: "quadrilateral"}.get(corners.shape[1], "")
        if function := _BY_CORNERS[measure].get(name):
            nodes = relative(analysis.positions, corners)
            if shape.faces and undirected[cells[0]]:
                nodes[0] *= np.where(analysis.sign[cells] < 0, -1, 1)
            values[cells] = function(nodes)

    deque(in_threads(fill, analysis.cells.matrices(max(analysis.dimensions, default=2))), maxlen=0)
    return values


class Faces(NamedTuple):
    """What the sides of the cells of the highest dimension show."""

    normals: Reals
    """(3, sides) unit vectors out of their cells, in the order of `neighbours`."""
    centroids: Reals
    """(3, cells)"""
    measures: Reals
    """(cells,) volumes or areas; 0 for the other cells."""


@once_per_document
def faces_of(analysis: Analysis) -> Faces:
    """As in OpenFOAM, a cell is the pyramids from the mean of its face centres to its faces."""
    dimension, size = max(analysis.dimensions, default=2), analysis.cells.size
    centroids, measures = np.zeros((3, size)), np.zeros(size)

    def measure(piece: SidePiece) -> Reals:
        groups = piece()
        cells = np.concatenate([sides.cells for sides in groups])
        if not len(cells):
            return np.zeros((3, 0), np.float32)
        found = [_centres_and_areas(analysis.positions, sides.corners(np.arange(len(sides.cells)))) for sides in groups]
        centres, areas = (np.concatenate(part, axis=1) for part in zip(*found, strict=True))
        own = cells - (first := cells.min())
        counts = np.bincount(own)
        present = np.flatnonzero(counts)
        means = np.stack([np.bincount(own, axis) for axis in centres]) / np.maximum(counts, 1)
        spokes = centres - means.take(own, axis=1)
        if dimension == 2:  # `areas` holds the edges, whose normals lie in the polygon
            areas = cross(areas, _unit(cross(spokes, areas)))
        pyramids = np.abs(dot(areas, spokes)) / dimension
        totals = np.bincount(own, pyramids)
        shifts = np.stack([np.bincount(own, axis * pyramids) for axis in spokes]) / np.maximum(totals, 1e-300)
        centroids[:, present + first] = (means + shifts * dimension / (dimension + 1))[:, present]
        measures[present + first] = totals[present]
        return _unit(areas).astype(np.float32)

    normals = in_threads(measure, analysis.side_pieces(dimension, analysis.cells.usable))
    return Faces(np.concatenate([np.zeros((3, 0), np.float32), *normals], axis=1), centroids, measures)


def _centres_and_areas(positions: Reals, sides: Ragged) -> tuple[Reals, Reals]:
    """(3, sides) their centroids, and (3, sides) their area vectors, or for edges the edges themselves."""
    centres, areas = np.empty((2, 3, len(sides)))
    for rows, corners in sides.matrices():
        loops, origins = localised(positions, corners)
        middle = loops.mean(axis=1)
        area = loops[:, 1] if corners.shape[1] == 2 else area_vectors(loops)
        if corners.shape[1] > 3:  # the triangles from the mean to each edge, by their areas
            spokes = loops - middle[:, None]
            following = np.roll(spokes, -1, axis=1)
            weights = length(cross(spokes, following))
            middle += np.einsum("awm,wm->am", spokes + following, weights) / np.maximum(3 * weights.sum(axis=0), 1e-300)
        chosen = slice(rows[0], rows[-1] + 1) if sides.width else rows
        centres[:, chosen], areas[:, chosen] = middle + origins, area
    return centres, areas


def _non_orthogonality(analysis: Analysis) -> Reals:
    """For each cell, the greatest angle between the normal of a shared face and the line between the two centroids."""
    (owners, first, second), (normals, centroids, _) = neighbours(analysis), faces_of(analysis)
    angles = np.full(analysis.cells.size, np.nan)
    angles[owners] = 0
    for block in blocks(len(first)):
        own, other = owners[first[block]], owners[second[block]]
        line, normal = centroids.take(other, axis=1) - centroids.take(own, axis=1), normals.take(first[block], axis=1)
        angle = np.degrees(np.arctan2(length(cross(line, normal.astype(float))), dot(line, normal)))
        for cells in own, other:
            np.maximum.at(angles, cells, angle)
    return angles
