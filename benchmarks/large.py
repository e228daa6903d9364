"""Writes the large binary inputs of the benchmarks, each with the program that usually writes it.

Each function takes the path to write, and `python large.py FUNCTION PATH` runs it in a process of its own.
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkUnstructuredGrid
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter, vtkXMLUnstructuredGridWriter

import samples
from samples import Array

_HEXAHEDRON_FACES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]
_SIX_TETRAHEDRA = [[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]]


def _add_field(holder: Any, name: str, values: Array) -> None:
    array = numpy_to_vtk(values)
    array.SetName(name)
    holder.AddArray(array)


def _write(writer: Any, data: Any, path: Path) -> None:
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.SetHeaderTypeToUInt64()
    writer.EncodeAppendedDataOff()
    if "raw" in path.name:
        writer.SetCompressorTypeToNone()
    writer.SetCompressionLevel(1 if path.suffix == ".vti" else 5)
    writer.Write()


def image(path: Path) -> None:
    """843³ points with two smooth fields, which is 4.8 GB."""
    side, data = 843, vtkImageData()
    wave = np.sin(np.linspace(0, 20, side, dtype=np.float32))
    data.SetDimensions(side, side, side)
    _add_field(data.GetPointData(), "density", (wave[:, None, None] * wave[:, None] + wave).round(3).ravel())
    _add_field(data.GetPointData(), "pressure", (wave[:, None, None] + wave[:, None] * wave).round(3).ravel())
    _write(vtkXMLImageDataWriter(), data, path)


def _cell_array(rows: Array) -> vtkCellArray:
    cells = vtkCellArray()
    cells.SetData(rows.shape[1], numpy_to_vtkIdTypeArray(rows.ravel().astype(np.int64), deep=True))
    return cells


def _grid(cells: int, *, as_polyhedra: bool = False, step: int = 0) -> vtkUnstructuredGrid:
    (positions, corners), grid, points = samples.hexahedra(cells), vtkUnstructuredGrid(), vtkPoints()
    points.SetData(numpy_to_vtk(positions))
    grid.SetPoints(points)
    if as_polyhedra:
        faces, types = corners[:, _HEXAHEDRON_FACES].reshape(-1, 4), np.full(len(corners), 42, np.uint8)
        faces_of = _cell_array(np.arange(len(faces)).reshape(-1, 6))
        grid.SetPolyhedralCells(numpy_to_vtk(types), _cell_array(corners), faces_of, _cell_array(faces))
    else:
        grid.SetCells(12, _cell_array(corners))
    _add_field(grid.GetPointData(), "velocity", np.sin(positions / 9 + step).astype(np.float32))
    _add_field(grid.GetCellData(), "pressure", np.cos(positions[corners[:, 0], 0] / 9 + step).astype(np.float32))
    return grid


def hexahedra(path: Path) -> None:
    """The file's name gives their number."""
    cells = {"50k": 50_000, "1m": 1_000_000, "5m": 5_000_000}[path.stem.split("-")[1]]
    _write(vtkXMLUnstructuredGridWriter(), _grid(cells), path)


def polyhedra(path: Path) -> None:
    _write(vtkXMLUnstructuredGridWriter(), _grid(343_000, as_polyhedra=True), path)


def steps(path: Path) -> None:
    path.mkdir(exist_ok=True)
    for step in range(30):
        _write(vtkXMLUnstructuredGridWriter(), _grid(170_000, step=step), path / f"step-{step:02}.vtu")


def tetrahedra(path: Path) -> None:
    """A million, as XDMF with HDF5 or as .vtu by meshio, or as MSH 4.1 by Gmsh."""
    points, corners = samples.hexahedra(166_375)
    points, cells = points.round() + (points - points.round()) / 2, corners[:, _SIX_TETRAHEDRA].reshape(-1, 4)
    if path.suffix != ".msh":
        import meshio

        meshio.write_points_cells(path, points, [("tetra", cells)])
        return
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.Binary", "binary" in path.name)
    volume = gmsh.model.addDiscreteEntity(3)
    gmsh.model.mesh.addNodes(3, volume, np.arange(len(points)) + 1, points.ravel())
    gmsh.model.mesh.addElementsByType(volume, 4, np.arange(len(cells)) + 1, cells.ravel() + 1)
    gmsh.write(str(path))


def triangles(path: Path) -> None:
    """A sphere of 1.3 million, by trimesh."""
    import trimesh

    sphere = trimesh.creation.icosphere(8)
    if "text" in path.name and path.suffix != ".obj":
        sphere.export(path, **({"file_type": "stl_ascii"} if path.suffix == ".stl" else {"encoding": "ascii"}))
    else:
        sphere.export(path)


if __name__ == "__main__":
    globals()[sys.argv[1]](Path(sys.argv[2]))
