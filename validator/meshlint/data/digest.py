"""Tells the data sets that have the same mesh, as the steps of most runs do."""

import hashlib

import numpy as np

from meshlint.data.dataset import GHOSTS, Dataset


def mesh_digest(dataset: Dataset) -> str | None:
    """A hash of all that the checks on shape see; None if there is no such mesh, or it is broken."""
    if dataset.mesh or not (dataset.points and dataset.point_count and dataset.has_all_cells):
        return None
    digest = hashlib.sha1(usedforsecurity=False)
    traits = dataset.point_count.value, dataset.grid_size, dataset.from_solver, dataset.has_boundary_cells
    digest.update(repr((traits, dataset.points.components, dataset.points.precision)).encode())
    ghosts = (field.array for _, field in dataset.fields() if field.header.name == GHOSTS and dataset.grid_size)
    for array in filter(None, (dataset.points, dataset.blanking, *ghosts)):
        for _, values in array.blocks():
            digest.update(np.ascontiguousarray(values).view(np.uint8).data)
    for cells in dataset.cell_lists:
        digest.update(repr((len(cells.types), cells.node_orders, cells.has_old_lagrange_order)).encode())
        lists = [cells.nodes.rows, *([cells.polyhedra.faces_of, cells.polyhedra.faces.rows] if cells.polyhedra else [])]
        parts = [cells.types, cells.degrees, *(part for rows in lists for part in (rows.offsets, rows.values))]
        for part in (part for part in parts if part is not None):
            digest.update(np.ascontiguousarray(part).data)
    return digest.hexdigest()
