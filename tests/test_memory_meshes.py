"""Meshes in memory."""

import subprocess
import sys

import meshio
import numpy as np
import pytest
import pyvista
import trimesh

import meshlint
from support import CORPUS

POINTS = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1]], float)
SOUND, INVERTED = [[0, 1, 2, 3], [1, 2, 3, 4]], [[0, 1, 2, 3], [2, 1, 3, 4]]


def rules(report):
    return [one.rule for one in report.diagnostics]


def in_each_library(cells):
    grid = pyvista.UnstructuredGrid({10: np.array(cells)}, POINTS)
    return [meshio.Mesh(POINTS, {"tetra": cells}), grid, pyvista.MultiBlock({"solid": grid})]


@pytest.mark.parametrize(
    "mesh",
    [
        *in_each_library(SOUND),
        trimesh.creation.icosphere(),
        pyvista.Sphere(),
        pyvista.ImageData(dimensions=(2, 3, 4)),
        pyvista.PolyData(),
    ],
)
def test_a_sound_mesh_is_valid(mesh):
    assert meshlint.lint(mesh).format == "mesh"
    meshlint.assert_valid(mesh)


@pytest.mark.parametrize("mesh", in_each_library(INVERTED))
def test_a_fault_names_its_cell_and_no_line(mesh):
    (diagnostic,) = meshlint.lint(mesh).diagnostics
    assert (diagnostic.rule, diagnostic.shared_rule, diagnostic.items.indices) == (
        "mesh/inverted-cell",
        "mesh/inverted-cell",
        (1,),
    )
    assert (diagnostic.location.line, diagnostic.location.column) == (1, 1)
    with pytest.raises(AssertionError, match=r"(?s)inside out.*--> <mesh>:cells"):
        meshlint.assert_valid(mesh)


def test_a_flipped_face_of_a_trimesh_is_a_warning():
    sphere = trimesh.creation.icosphere()
    sphere.faces[5] = sphere.faces[5][::-1]
    assert rules(meshlint.lint(sphere)) == ["mesh/inconsistent-winding"]


@pytest.mark.parametrize(
    ("points", "cells", "data", "rule"),
    [
        (POINTS, {"tetra": [[0, 1, 2, 9]]}, {}, "index-range"),
        (POINTS, {"tetra": [[0, 1, 2, -1]]}, {}, "index-range"),
        (POINTS, {"tetra": [[0, 1, 2, 2**40]]}, {}, "index-range"),
        (POINTS, {"tetra": [[0, 1, 2, 3], [0, 1, 2]]}, {}, "node-count"),
        (POINTS, {"tetra": [0, 1, 2, 3]}, {}, "row-width"),
        (POINTS, {"tetra": np.zeros((1, 2, 4), int)}, {}, "row-width"),
        (POINTS, {"tetra": [[0, 1, 2, 3.5]]}, {}, "bad-number"),
        (POINTS, {"tet": SOUND}, {}, "cell-type"),
        (POINTS.T, {"tetra": SOUND}, {}, "row-width"),
        ([[0, 0, 0], [1, 0]], {"line": [[0, 1]]}, {}, "row-width"),
        (POINTS, {"tetra": SOUND}, {"point_data": {"p": [1, 2]}}, "count-mismatch"),
        (POINTS, [("tetra", SOUND[:1]), ("tetra", SOUND[1:])], {"cell_data": {"p": [1]}}, "count-mismatch"),
        (POINTS, {"tetra": SOUND}, {"cell_data": {"p": [np.nan, np.inf]}}, "no-finite-value"),
        (POINTS, {"polyhedron4": [[[0, 2, 1], [0, 1, 3], [1, 2, 3]]]}, {}, "open-cell"),
        (POINTS[:3, :2], {"triangle": [[0, 1, 2], [2, 1, 0]]}, {}, "duplicate-face"),
    ],
)
def test_bad_arrays_get_one_diagnostic(points, cells, data, rule):
    assert rules(meshlint.lint_mesh(points, cells, **data)) == [f"mesh/{rule}"]


def test_the_callers_arrays_are_not_written_to():
    points, cells = POINTS.copy(), np.array(INVERTED, np.int32)
    points.flags.writeable = cells.flags.writeable = False
    assert rules(meshlint.lint_mesh(points, {"tetra": cells}, config=meshlint.Config(show_notes=True))) == [
        "mesh/inverted-cell"
    ]


@pytest.mark.parametrize("thing", [None, 3, POINTS, {"points": POINTS}])
def test_what_is_no_mesh_is_a_type_error(thing):
    with pytest.raises(TypeError):
        meshlint.lint(thing)


def test_no_library_is_imported():
    code = "import meshlint, sys; meshlint.lint_mesh([[0, 0]], {}); print({'meshio', 'trimesh', 'vtkmodules', 'h5py'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_file_can_be_asserted_too():
    meshlint.assert_valid(CORPUS / "jvx/valid/tent.jvx")
    with pytest.raises(AssertionError, match="jvx/face-index-range"):
        meshlint.assert_valid(CORPUS / "jvx/invalid/face-index-range.jvx")
