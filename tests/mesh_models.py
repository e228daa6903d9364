"""Fills the model of a mesh directly, without a file."""

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.core.place import Place
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.model import Cells, Mesh, MeshPoints


def as_rows(rows):
    values = np.array([value for row in rows for value in row], np.int32)
    return Ragged.of_widths(values, np.array([len(row) for row in rows], np.int32))


def block(shape, rows, **traits):
    return Cells(shape, as_rows(rows), lambda row: f"{shape.name} {row}", lambda row: Place(row, row), **traits)


def points_at(positions, **traits):
    by_axis = np.array(positions, float).T.copy()
    return MeshPoints(len(positions), by_axis, lambda at: Place(at, at), lambda at, _: ("x", Place(at, at)), **traits)


def analysed(points, *cells, **traits):
    """`points` are positions, or `MeshPoints`."""
    return Analysis(Mesh(points if isinstance(points, MeshPoints) else points_at(points), cells, **traits))
