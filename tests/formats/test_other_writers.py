"""What Gmsh, meshio, trimesh and VTK write passes, and a fault in it is found."""

import h5py
import meshio
import numpy as np
import pytest
import pyvista
import trimesh
from vtkmodules.vtkIOHDF import vtkHDFWriter

import disperse_files
import meshlint
import vtk_files
from gmsh_meshes import write_box
from support import only, rules

POINTS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1.0]])
TETRAHEDRA = np.array([[0, 1, 2, 3], [1, 2, 3, 4]])


def is_clean(path):
    report = meshlint.lint(path)
    assert report.format and not report.skipped
    return report.diagnostics == ()


@pytest.mark.parametrize("order", range(1, 6))
@pytest.mark.parametrize("shape", ["tetra", "hexahedron", "wedge"])
def test_gmsh_at_each_order(shape, order, tmp_path):
    assert is_clean(write_box(tmp_path / "a.msh", shape, order, size=1))


@pytest.mark.parametrize(
    "extra", [{}, {"views": True}, {"partitions": 3}, {"groups": False}, {"SaveParametric": 1}], ids=str
)
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_gmsh_in_each_encoding(version, binary, extra, tmp_path):
    path = write_box(tmp_path / "a.msh", MshFileVersion=version, Binary=binary, **extra)
    assert meshlint.lint(path).skipped if (version, binary, *extra) == (2.2, 1, "SaveParametric") else is_clean(path)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("a.xdmf", {"data_format": storage}) for storage in ("XML", "HDF", "Binary")),
        *(("a.msh", {"file_format": kind, "binary": True}) for kind in ("gmsh", "gmsh22")),
    ],
)
@pytest.mark.parametrize(("last", "found"), [(4, []), (5, ["index-range"])])
def test_meshio(name, options, last, found, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cells = np.where(TETRAHEDRA == 4, last, TETRAHEDRA)
    meshio.Mesh(POINTS, [("tetra", cells)], {"heat": np.arange(5.0)}).write(name, **options)
    assert [rule.partition("/")[2] for rule in rules(tmp_path / name)] == found


@pytest.mark.parametrize(("last", "found"), [(1.0, []), (np.nan, ["set/divergence"])])
def test_a_time_series_of_meshio(last, found, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with meshio.xdmf.TimeSeriesWriter("run.xdmf") as writer:
        writer.write_points_cells(POINTS, [("tetra", TETRAHEDRA)])
        for time, value in enumerate([0.0, 0.5, last, last]):
            writer.write_data(time, point_data={"heat": np.full(5, value)})
    assert rules(tmp_path / "run.xdmf") == found


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.stl", {}),
        ("a.stl", {"file_type": "stl_ascii"}),
        ("a.obj", {}),
        ("a.ply", {}),
        ("a.ply", {"encoding": "ascii"}),
    ],
)
def test_trimesh(name, options, tmp_path):
    sphere = trimesh.creation.icosphere(1)
    sphere.export(tmp_path / name, **options)
    assert is_clean(tmp_path / name)
    sphere.faces = np.vstack([sphere.faces[:7], sphere.faces[7, ::-1], sphere.faces[8:]])
    sphere.export(tmp_path / name, **options)
    diagnostic = only(tmp_path / name)
    assert (diagnostic.shared_rule, diagnostic.items.indices) == ("mesh/inconsistent-winding", (7,))


def write_hdf(path, data):
    writer = vtkHDFWriter()
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.Write()
    return path


def numeric(extension):
    data = pyvista.wrap(vtk_files.data_set(extension))
    for name in "names", "wet":
        data.GetCellData().RemoveArray(name)
    return data


@pytest.mark.parametrize("kind", ["grid", "polydata", "blocks", "partitions"])
def test_vtkhdf(kind, tmp_path):
    grid, surface = numeric("vtu"), numeric("vtp")
    data = {"grid": grid, "polydata": surface, "blocks": pyvista.MultiBlock({"fluid": grid, "wall": surface})}
    assert is_clean(write_hdf(tmp_path / "a.vtkhdf", data.get(kind) or pyvista.PartitionedDataSet([grid, grid])))


def test_a_wrong_index_in_vtkhdf_has_its_item(tmp_path):
    with h5py.File(write_hdf(tmp_path / "a.vtkhdf", numeric("vtu")), "r+") as file:
        file["VTKHDF/Connectivity"][9] = 99
    diagnostic = only(tmp_path / "a.vtkhdf")
    assert (diagnostic.shared_rule, diagnostic.location.item, diagnostic.items.indices) == ("mesh/index-range", 9, (1,))


def test_a_file_that_its_writer_holds_open_is_not_called_broken(tmp_path):
    with h5py.File(write_hdf(tmp_path / "a.vtkhdf", numeric("vtu")), "r+"):
        assert rules(tmp_path / "a.vtkhdf") == ["hdf5/not-read"]


@pytest.mark.parametrize("order", "<>")
def test_disperse_in_each_byte_order(order):
    square = [[0, 0], [2, 0], [2, 2], [0, 2]]
    assert rules(disperse_files.field(np.linspace(1, 2, 24).reshape(4, 6), order)) == []
    assert rules(disperse_files.skeleton(order)) == []
    assert rules(disperse_files.skeleton(order, far_node=2)) == ["ndskl/index-range"]
    assert rules(disperse_files.network(square, [[0, 1, 2], [0, 2, 3]], range(4), order)) == []
    diagnostic = only(disperse_files.network(square, [[0, 1, 2], [0, 2, 4]], range(4), order))
    assert (diagnostic.shared_rule, diagnostic.location.item) == ("mesh/index-range", 5)


@pytest.mark.parametrize(("declared", "says"), [("i4", "the values look like reals"), ("f8", "write 256 for float32")])
def test_a_wrong_type_code_is_named(declared, says):
    diagnostic = only(disperse_files.field(np.linspace(1, 9, 240).reshape(-1, 6), declared=declared))
    assert says in diagnostic.message + diagnostic.hint
