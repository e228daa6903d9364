"""What a data set holds, whichever way its reader has filled it: its cells by type, and the positions of its points."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

import numpy as np

from meshlint.arrays.grouping import grouped
from meshlint.arrays.types import Indices, Reals
from meshlint.core.rule import once_per_document
from meshlint.data.array import MemoryArray
from meshlint.data.dataset import Dataset
from meshlint.data.to_mesh import analysis_of
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.cell_types import ANY_POLYGON, CELL_TYPES, KEYS, POLY_VERTEX, POLYLINE, STRIP

MOST_GRID_POINTS = 4_000_000
"""The shape of an image or a rectilinear grid is worked out up to this size, since it must be built for that."""
_OF_SHAPE = {"tetrahedron": "tetra", "segment": "line", "point set": "polyline"}
_BY_WIDTH = {(ANY_POLYGON, 3): "triangle", (ANY_POLYGON, 4): "quad", (POLYLINE, 2): "line", (POLY_VERTEX, 1): "vertex"}
_DIMENSIONS = {POLYLINE: 1, STRIP: 2, 41: 3}


def cells_by_type(dataset: Dataset) -> Iterator[tuple[str, int, Indices | range]]:
    """meshio's name of each type, its dimension, and its cells. A polygon of three or four corners goes by those."""
    if size := dataset.grid_size:
        dimension = sum(points > 1 for points in size)
        yield ("vertex", "line", "quad", "hexahedron")[dimension], dimension, range(dataset.cell_total)
    for cells in dataset.cell_lists:
        for type, rows in (pair for pair in cells.by_type.items() if pair[0]):
            has_names = any(type == known for known, _ in _BY_WIDTH)
            for width, chosen in grouped(cells.nodes.rows.widths[rows]) if has_names else [(0, slice(None))]:
                dimension = _DIMENSIONS.get(type, CELL_TYPES[type].shape.dimension)
                yield (
                    _BY_WIDTH.get((type, width), KEYS.get(type, CELL_TYPES[type].name)),
                    dimension,
                    rows[chosen] + (cells.first_cell or 0),
                )
    first = 0
    for block in (block for block in dataset.mesh.cells if not block.is_copy) if dataset.mesh else ():
        numbers, shape = (
            np.arange(first, first + len(block.members)) if block.ranks is None else block.ranks,
            block.shape,
        )
        first += len(block.members)
        for width, rows in grouped(block.members.widths):
            name = KEYS[block.type] if block.type else _OF_SHAPE.get(shape.name, shape.name)
            yield (
                _BY_WIDTH.get((ANY_POLYGON, width), name) if name == "polygon" else name,
                shape.dimension,
                numbers[rows],
            )


def grid_axes(dataset: Dataset) -> list[Reals] | None:
    """For an image or a rectilinear grid, the coordinates along each axis, before the image is turned and moved."""
    if not (size := dataset.grid_size) or dataset.points or max(size) > 1 << 26 or not all(size):
        return None
    if dataset.spacing:
        return [
            np.asarray(np.arange(points) * step, float) for points, step in zip(size, dataset.spacing[0], strict=True)
        ]
    axes = [array.reals(count) for array, count in dataset.axes]
    axes += [np.zeros(1)] * (3 - len(axes))
    return axes if tuple(map(len, axes)) == tuple(size) else None


def placed(dataset: Dataset, coordinates: Reals) -> Reals:
    """For coordinates: (3, n) along the axes of a grid, gives (3, n) positions."""
    return np.asarray(np.reshape(dataset.direction, (3, 3)) @ coordinates + np.reshape(dataset.origin, (3, 1)))


@once_per_document
def shape_of(dataset: Dataset) -> Analysis | None:
    """Like `analysis_of`, but an image or a rectilinear grid of moderate size has one too."""
    axes = grid_axes(dataset)
    if not axes or prod(map(len, axes)) > MOST_GRID_POINTS:
        return analysis_of(dataset)
    coordinates = np.array([along.ravel() for along in np.meshgrid(*axes[::-1], indexing="ij")][::-1])
    points = MemoryArray.named("the grid", dataset.place, np.ascontiguousarray(placed(dataset, coordinates).T))
    return analysis_of(replace(dataset, points=points))


def position_of(dataset: Dataset, on: str, index: int) -> Reals | None:
    """(axes,) that of a point, or the mean of a cell's corners."""
    if axes := grid_axes(dataset):
        along = [(axis[1:] + axis[:-1]) / 2 if on == "cell" and len(axis) > 1 else axis for axis in axes]
        steps = np.unravel_index(index, [len(axis) for axis in along], order="F")
        return placed(dataset, np.array([[axis[step]] for axis, step in zip(along, steps, strict=True)]))[:, 0]
    if not (analysis := analysis_of(dataset)) or (positions := analysis.mesh.points.positions) is None:
        return None
    if on == "point":
        return positions[:, index] if index < positions.shape[1] else None
    points = analysis.points_of(element_of_cell(analysis, index)).values
    return positions[:, points].mean(axis=1) if len(points) else None


def element_of_cell(analysis: Analysis, index: int) -> Indices:
    """(1,) the element that a cell of the file has become; (0,) if it is broken."""
    cells = analysis.cells
    is_own = cells.file_order(np.arange(cells.size)) == index
    return np.flatnonzero(is_own & cells.where([not block.is_copy for block in cells.blocks]))[:1]
