"""Jacobians against Gmsh, node orders, crossings, and quality against VTK."""

import re

import numpy as np
import pytest
import pyvista
import trimesh
import vtk
from vtk.util.numpy_support import vtk_to_numpy

import gmsh_meshes
import meshlint
from meshlint import Config
from meshlint.mesh.cell_types import KEYS
from meshlint.mesh.gmsh_types import GMSH_ORDERS

NOTES = Config(show_notes=True)
CUBE = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float)


def reported(report):
    return {index for one in report.diagnostics for index in one.items.indices}


def shared_rules(report):
    return [one.shared_rule or one.rule for one in report.diagnostics]


def one_cell(type, nodes, config=None):
    return meshlint.lint_mesh(nodes, {type: [range(len(nodes))]}, config=config)


def reference_nodes(type, count=0):
    """VTK's own, for its number of a type."""
    cell = vtk.vtkGenericCell()
    cell.SetCellType(type)
    if count:
        grid = pyvista.UnstructuredGrid([count, *range(count)], [type], np.zeros((count, 3)))
        return np.reshape(grid.GetCell(0).GetParametricCoords(), (-1, 3))
    return np.reshape(cell.GetParametricCoords(), (-1, 3))


@pytest.mark.parametrize("type", [3, 5, 6, 7, 9, 10, 16, 11, 12, 17, 13, 18, 21, 23, 36, 37, 29, 30, 92])
def test_random_cells_get_gmshs_verdict(type, tmp_path):
    ratios, has_positive, _ = gmsh_meshes.random_cells(tmp_path / "a.msh", type, 40 if type == 92 else 200, 0.35)
    found = reported(meshlint.lint(tmp_path / "a.msh"))
    invalid = set(np.flatnonzero((ratios < -0.02) & has_positive).tolist())
    assert len(invalid) >= 3 and invalid <= found
    assert found.isdisjoint(np.flatnonzero(ratios > 0).tolist())


@pytest.mark.parametrize(("scale", "shift"), [(1, 0), (1e-9, 0), (1e6, 0), (1, 5e6)])
def test_a_verdict_does_not_depend_on_where_a_mesh_lies(scale, shift, tmp_path):
    cells = gmsh_meshes.random_cells(tmp_path / "a.msh", 11, 100, 0.3)[2][:, GMSH_ORDERS[24]]
    turn = trimesh.transformations.rotation_matrix(1, [1, 2, 3])[:3, :3]
    moved = meshlint.lint_mesh(
        cells.reshape(-1, 3) @ turn * scale + shift, {"tetra10": np.arange(1000).reshape(-1, 10)}
    )
    assert reported(moved) == reported(meshlint.lint(tmp_path / "a.msh")) != set()


@pytest.mark.parametrize(("position", "ratio"), [(0.25, None), (0.2499, None), (0.249, "-0.002"), (0.2, "-0.091")])
def test_zero_is_legal_and_the_least_over_the_greatest_is_given(position, ratio):
    nodes = reference_nodes(22)
    nodes[3, 0] = position
    found = [one.message.partition(" (items")[0] for one in one_cell("triangle6", nodes).diagnostics]
    wanted = f"cell 0 has a negative Jacobian at point 0, at (0, 0) of the reference cell: the least is {ratio} of the greatest"
    assert found == ([wanted] if ratio else [])


@pytest.mark.parametrize(
    ("type", "count"),
    [
        *((type, 0) for type in (22, 23, 24, 25, 26, 28, 29, 30, 31, 32, 33, 34)),
        (69, 15),
        (70, 25),
        (71, 35),
        (72, 125),
        (73, 75),
    ],
)
def test_each_curved_type_has_vtks_node_order(type, count):
    nodes = reference_nodes(type, count)
    assert one_cell(KEYS[type], nodes, NOTES).diagnostics == ()
    nodes[-1, :2] += 2 if type not in (24, 26) else -2  # outwards, these two would only bulge
    assert shared_rules(one_cell(KEYS[type], nodes)) == ["mesh/negative-jacobian"]


@pytest.mark.parametrize("type", GMSH_ORDERS)
def test_gmshs_order_is_named_and_the_permutation_fixes_it(type):
    nodes = reference_nodes(type)
    if type == 27:
        nodes[4], nodes[9:] = (0.5, 0.5, 1), np.add(nodes[:4], (0.5, 0.5, 1)) / 2
    wrong = nodes[np.argsort(GMSH_ORDERS[type])]
    (diagnostic,) = one_cell(KEYS[type], wrong).diagnostics
    assert diagnostic.rule == "mesh/node-order" and "Gmsh's" in diagnostic.message
    assert np.array_equal(wrong[list(map(int, re.findall(r"\d+", diagnostic.hint)))], nodes)


def test_vtks_order_in_a_gmsh_file_is_named(tmp_path):
    nodes = "".join(f"{tag} {x} {y} {z}\n" for tag, (x, y, z) in enumerate(reference_nodes(24), 1))
    text = f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n10\n{nodes}$EndNodes\n$Elements\n1\n1 11 0 1 2 3 4 5 6 7 8 9 10\n$EndElements\n"
    (diagnostic,) = meshlint.lint(text.encode()).diagnostics
    assert "VTK's order" in diagnostic.message and diagnostic.hint.endswith("0 1 2 3 4 5 6 7 9 8")


@pytest.mark.parametrize(
    ("nodes", "found"),
    [
        ("01224566", []),
        ("01234444", []),
        ("01224444", []),
        ("02114655", ["mesh/inverted-cell"]),
        ("01234566", ["mesh/repeated-vertex"]),
    ],
)
def test_a_hexahedron_may_be_collapsed_to_a_simpler_shape(nodes, found):
    assert shared_rules(meshlint.lint_mesh(CUBE, {"hexahedron": [list(map(int, nodes))]})) == found


def test_a_curved_edge_is_drawn_curved(tmp_path):
    from meshlint.run.checking import Job, check_path

    nodes = reference_nodes(22)
    nodes[3] = 0.5, 0.6, 0
    pyvista.UnstructuredGrid([6, *range(6)], [22], nodes).save(tmp_path / "a.vtu")
    (diagnostic,) = check_path(Job("a.vtu", tmp_path / "a.vtu", Config(), sketches=True)).report.diagnostics
    assert len(diagnostic.sketch.panels[0].strokes[0].points) == 3 + 3 * 7


@pytest.mark.parametrize(("shift", "crosses"), [(0.99, True), (1, False), (1.01, False)])
def test_boxes_cross_only_if_they_do_more_than_touch(shift, crosses):
    both = trimesh.creation.box() + trimesh.creation.box().apply_translation([shift, 0.3, 0.2])
    both.apply_transform(trimesh.transformations.rotation_matrix(1, [1, 2, 3]))
    assert ("mesh/crossing-faces" in shared_rules(meshlint.lint(both, config=NOTES))) == crosses
    assert meshlint.lint(both).diagnostics == ()


@pytest.mark.parametrize(("blades", "is_capped"), [(500, False), (9000, True)])
def test_the_work_on_a_fan_is_capped(blades, is_capped):
    angles = np.linspace(0, 6, blades + 1)
    points = np.vstack([[0, 0, 1], np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])])
    fan = np.column_stack([np.zeros(blades, int), np.arange(blades) + 1, np.arange(blades) + 2])
    report = meshlint.lint_mesh(points, {"triangle": fan}, config=Config(select=["mesh/crossing-faces", "limit"]))
    assert shared_rules(report) == ["limit/check-ended"] * is_capped


@pytest.mark.parametrize(
    ("gap", "found"),
    [(0, "mesh/unshared-face"), (1e-9, "mesh/unmerged-interface"), (1e-4, "mesh/unmerged-interface"), (2e-4, None)],
)
def test_an_interface_that_nearly_meets(gap, found):
    report = meshlint.lint_mesh(
        np.vstack([CUBE, np.add(CUBE, [1 + gap * 0.999, 0, 0])]),
        {"hexahedron": np.arange(16).reshape(2, 8)},
        config=NOTES,
    )
    assert [rule for rule in shared_rules(report) if rule != "mesh/several-regions"] == [found] * bool(found)


@pytest.mark.parametrize(
    ("measure", "setter", "type"),
    [
        *(("scaled-jacobian", "ScaledJacobian", type) for type in (5, 9, 10, 12, 13, 14)),
        *(("aspect-ratio", "AspectRatio", type) for type in (5, 9, 10)),
        *(("min-angle", "MinAngle", type) for type in (5, 9)),
    ],
)
def test_a_measure_of_quality_is_vtks(measure, setter, type):
    for seed in range(8):
        nodes = reference_nodes(type)
        nodes[4:] = (0.5, 0.5, 0.7) if type == 14 else nodes[4:]
        nodes += np.random.default_rng(seed).normal(0, 0.08, nodes.shape)
        judge = vtk.vtkCellQuality()
        judge.SetInputData(pyvista.UnstructuredGrid([len(nodes), *range(len(nodes))], [type], nodes))
        getattr(judge, f"SetQualityMeasureTo{setter}")()
        judge.Update()
        (value,) = vtk_to_numpy(judge.GetOutput().GetCellData().GetArray("CellQuality")).tolist()
        for bounds, passes in (
            ({"min": value - 1e-6, "max": value + 1e-6}, True),
            ({"min": value + 1e-6}, False),
            ({"max": value - 1e-6}, False),
        ):
            assert one_cell(KEYS[type], nodes, Config(require=[{"quality": {measure: bounds}}])).ok == passes


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 2, 0, 3), (2, 0, 1, 3), (3, 0, 2, 1), (1, 0, 3, 2)])
@pytest.mark.parametrize(("bound", "passes"), [(29.99, True), (30.01, False)])
def test_the_least_angle_of_a_tetrahedron_is_its_least_dihedral_angle(order, bound, passes):
    """VTK takes the supplement at two of the six edges, so its value depends on the order of the corners."""
    nodes = np.array([[0, 0, 0], [1, 0, 0], [np.cos(np.pi / 6), 0.5, 0], [0, 0, 1]])[list(order)]
    assert one_cell("tetra", nodes, Config(require=[{"quality": {"min-angle": {"min": bound}}}])).ok == passes


@pytest.mark.parametrize(("bound", "passes"), [(44.99, False), (45.01, True)])
@pytest.mark.parametrize("dimension", [2, 3])
def test_non_orthogonality_is_the_angle_between_a_normal_and_the_centroids(dimension, bound, passes):
    grid = pyvista.ImageData(dimensions=(3, 2, dimension - 1)).cast_to_structured_grid()
    grid.points[:, 1] += grid.points[:, 0]
    assert meshlint.lint(grid, config=Config(require=[{"quality": {"non-orthogonality": {"max": bound}}}])).ok == passes
