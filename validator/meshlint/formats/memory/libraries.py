"""The meshes of meshio, trimesh, VTK and PyVista as data sets. None of these is imported unless the caller has."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.core.format import Context
from meshlint.core.place import pointed_at
from meshlint.data.array import MemoryArray
from meshlint.data.cell_lists import rows_by_offsets
from meshlint.data.dataset import CellFaces, CellList, Dataset, Group, NodeRows
from meshlint.data.faults import FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.memory.checks import Arrays, dataset_of, fields_of
from meshlint.mesh.cell_types import BY_FACES

Reader = Callable[[Context], list[Dataset]]
_POLYDATA = {"Verts": "polyvertex", "Lines": "polyline", "Polys": "polygon", "Strips": "triangle_strip"}


def reader_for(mesh: object) -> Reader | None:
    """None for anything that is no mesh."""
    readers = {
        ("meshio", "Mesh"): _meshio,
        ("trimesh", "Trimesh"): _trimesh,
        ("vtkmodules.vtkCommonDataModel", "vtkDataSet"): _vtk,
        ("vtkmodules.vtkCommonDataModel", "vtkCompositeDataSet"): _vtk_blocks,
    }
    for (module, name), read in readers.items():
        if isinstance(mesh, getattr(sys.modules.get(module), name, ())):
            return partial(read, mesh)
    return None


def _meshio(mesh: Any, context: Context) -> list[Dataset]:
    def through_all_blocks(blocks: Any) -> Any:
        try:
            return np.concatenate(blocks)
        except ValueError:
            return blocks

    cell_data = {name: through_all_blocks(blocks) for name, blocks in mesh.cell_data.items()}
    cells = [(block.type, block.data) for block in mesh.cells]
    dataset = dataset_of(context, Arrays(mesh.points, cells, mesh.point_data, cell_data))
    sizes = {
        name: sum(np.size(block) for block in blocks if block is not None) for name, blocks in mesh.cell_sets.items()
    }
    sizes |= {name: np.size(points) for name, points in mesh.point_sets.items()}
    if "gmsh:physical" in cell_data:
        sizes = {
            name: int(np.sum(cell_data["gmsh:physical"] == np.ravel(key)[0])) for name, key in mesh.field_data.items()
        } | sizes
    dataset.groups = [Group(name, int(size)) for name, size in sizes.items() if not name.startswith("gmsh:")]
    return [dataset]


def _trimesh(mesh: Any, context: Context) -> list[Dataset]:
    faces = [("triangle", np.asarray(mesh.faces))] if len(mesh.faces) else []
    dataset = dataset_of(
        context, Arrays(np.asarray(mesh.vertices), faces, mesh.vertex_attributes, mesh.face_attributes)
    )
    dataset.from_solver = False
    return [dataset]


def _vtk_blocks(composite: Any, context: Context) -> list[Dataset]:
    def leaves() -> Iterator[tuple[str, Any]]:
        cursor = composite.NewIterator()
        cursor.InitTraversal()
        while not cursor.IsDoneWithTraversal():
            name = cursor.GetCurrentMetaData().Get(composite.NAME()) if cursor.HasCurrentMetaData() else None
            yield name or "", cursor.GetCurrentDataObject()
            cursor.GoToNextItem()

    datasets = []
    for number, (name, block) in enumerate(leaves()):
        for dataset in _vtk(block, context) if block.IsA("vtkDataSet") else ():
            dataset.suffix = f" of block {number}"
            dataset.groups = [Group(name, dataset.cell_total)] if name else []
            datasets.append(dataset)
    return datasets


def _values(array: Any) -> Any:
    from vtkmodules.util.numpy_support import vtk_to_numpy

    return vtk_to_numpy(array)


def _vtk(mesh: Any, context: Context) -> list[Dataset]:
    def fields(holder: Any) -> dict[str, Any]:
        arrays = (holder.GetArray(number) for number in range(holder.GetNumberOfArrays()))
        return {
            array.GetName(): _values(array) for array in arrays if array is not None and not array.IsA("vtkBitArray")
        }

    place = pointed_at("points")
    dataset = Dataset(Count(mesh.GetNumberOfPoints(), "point", "`points`", place), from_solver=True)
    dataset.point_data = fields_of(context, "point_data", fields(mesh.GetPointData()))
    dataset.cell_data = fields_of(context, "cell_data", fields(mesh.GetCellData()))
    if mesh.IsA("vtkPointSet") and mesh.GetPoints() is not None:
        dataset.points = MemoryArray.named("points", place, _values(mesh.GetPoints().GetData()))
    if mesh.IsA("vtkExplicitStructuredGrid"):
        rows = _vtk_rows(context, "cells", mesh.GetCells())
        lists = [CellList.of("hexahedron", rows) if rows else None]
    elif hasattr(mesh, "GetExtent"):
        _describe_grid(dataset, mesh)
        lists = []
    elif mesh.IsA("vtkPolyData"):
        by_type = {
            type: _vtk_rows(context, name.lower(), getattr(mesh, f"Get{name}")()) for name, type in _POLYDATA.items()
        }
        lists = [CellList.of(type, rows, type.replace("_", " ")) if rows else None for type, rows in by_type.items()]
    else:
        lists = [_unstructured(context, mesh)] if mesh.GetNumberOfCells() else []
    dataset.has_all_cells = all(lists)
    for cells in filter(None, lists):
        cells.first_cell = dataset.cell_total
        dataset.cell_lists += [cells] if len(cells.types) else []
    return [dataset]


def _describe_grid(dataset: Dataset, grid: Any) -> None:
    extent = np.reshape(grid.GetExtent(), (3, 2))
    dataset.grid_size = tuple(np.maximum(extent[:, 1] - extent[:, 0] + 1, 0).tolist())
    if grid.IsA("vtkImageData") and grid.GetNumberOfPoints():
        dataset.spacing, dataset.origin = (list(grid.GetSpacing()), pointed_at("spacing")), grid.GetPoint(0)
        dataset.direction = [grid.GetDirectionMatrix().GetElement(*divmod(entry, 3)) for entry in range(9)]
    elif grid.IsA("vtkRectilinearGrid"):
        axes = (
            MemoryArray.named(axis, pointed_at(axis), _values(getattr(grid, f"Get{axis.upper()}Coordinates")()))
            for axis in "xyz"
        )
        dataset.axes = [(array, array.size) for array in axes]


def _vtk_rows(context: Context, pointer: str, cells: Any) -> NodeRows | None:
    offsets = MemoryArray.named("offsets", pointed_at(pointer), _values(cells.GetOffsetsArray()))
    connectivity = MemoryArray.named("connectivity", pointed_at(pointer), _values(cells.GetConnectivityArray()))
    with FaultLog(context) as faults:
        return rows_by_offsets(faults, offsets, connectivity, offsets.size - 1, leading_zero=True)


def _unstructured(context: Context, grid: Any) -> CellList | None:
    if not (nodes := _vtk_rows(context, "cells", grid.GetCells())):
        return None
    try:
        numbers = grid.GetCellTypes()
    except TypeError:  # before VTK 9.6
        numbers = grid.GetCellTypesArray()
    types = MemoryArray.named("celltypes", pointed_at("celltypes"), _values(numbers))
    cells = CellList("cell", nodes, types.integers(), types)
    if BY_FACES in cells.by_type and hasattr(grid, "GetPolyhedronFaces") and grid.GetPolyhedronFaces() is not None:
        faces = _vtk_rows(context, "polyhedron_faces", grid.GetPolyhedronFaces())
        uses = _vtk_rows(context, "polyhedron_face_locations", grid.GetPolyhedronFaceLocations())
        if faces and uses and len(uses.rows) == len(cells.types):
            own = uses.rows.take(cells.by_type[BY_FACES])
            own = own.blanked(own.rows_with((own.values < 0) | (own.values >= len(faces.rows))))
            cells.polyhedra = CellFaces(cells.by_type[BY_FACES], Ragged(own.offsets, own.values), faces)
    return cells
