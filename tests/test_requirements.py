"""Requirements, statistics, and the export of faults."""

import json

import meshio
import numpy as np
import pytest
import pyvista
import trimesh

import gmsh_meshes
import meshlint
from meshlint import Config
from meshlint.config import json_schema
from support import CORPUS, ROOT, run, write

TETRAHEDRON = [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]


def required(source, **table):
    return meshlint.lint(source, config=Config(require=[table])).diagnostics


def ball(radius=1, *, inward=False):
    sphere = trimesh.creation.icosphere(1, radius)
    return trimesh.Trimesh(sphere.vertices, sphere.faces[:, ::-1] if inward else sphere.faces, process=False)


def with_field(values, **needs):
    config = Config(require=[{"point-data": {"p": needs}}])
    return meshlint.lint_mesh(TETRAHEDRON, {"tetra": [[0, 1, 2, 3]]}, {"p": values}, config=config).diagnostics


def write_run(folder, peaks):
    grid = pyvista.ImageData(dimensions=(3, 3, 3)).cast_to_unstructured_grid()
    for step, peak in enumerate(peaks):
        grid["p"] = np.append(np.ones(26), peak)
        grid.save(folder / f"s{step}.vtu")
    steps = "".join(f'<DataSet timestep="{step / 2}" file="s{step}.vtu"/>' for step in range(len(peaks)))
    write(folder, {"run.pvd": f'<VTKFile type="Collection"><Collection>{steps}</Collection></VTKFile>'})


def test_each_hole_is_given_with_its_edges():
    sphere = ball()
    assert required(sphere, watertight=True) == ()
    (holes,) = required(trimesh.Trimesh(sphere.vertices, sphere.faces[1:-1], process=False), watertight=True)
    assert holes.rule == "require/watertight" and holes.message.startswith("the surface has 2 holes, of 3 and 3 edges")
    assert len(holes.items.indices) == 6 and all("has 3 edges" in one.message for one in holes.related)


@pytest.mark.parametrize(
    ("shells", "wrong"),
    [
        ([(1, False)], 0),
        ([(1, True)], 1),
        ([(2, False), (1, True)], 0),
        ([(2, False), (1, False)], 1),
        ([(3, False), (2, True), (1, False)], 0),
    ],
)
def test_a_shell_faces_away_from_the_material(shells, wrong):
    surface = trimesh.util.concatenate([ball(radius, inward=inward) for radius, inward in shells])
    assert [one.rule for one in required(surface, outward=True)] == ["require/outward"] * wrong


def test_the_parts_are_given_with_their_sizes():
    (parts,) = required(ball() + trimesh.creation.box().apply_translation([5, 0, 0]), connected=True)
    assert parts.message.startswith("the mesh has 2 parts, of 80 and 12 cells")
    assert parts.items.indices == tuple(range(80, 92))


@pytest.mark.parametrize(
    ("values", "needs", "message"),
    [
        ([0, 1, 2, 3], {"min": 0, "max": 3, "components": 1}, None),
        ([0, -1, -2, 3], {"min": 0}, "`p` is -2 at point 2, at (0, 1, 0), but must be at least 0"),
        ([0, 1, 2, 3.5], {"max": 3}, "`p` is 3.5 at point 3, at (0, 0, 1), but must be at most 3"),
        ([0, np.nan, 2, 3], {}, "`p` is nan at point 1, at (1, 0, 0), but must be finite"),
        ([0, np.nan, 2, 3], {"finite": False, "min": 0}, None),
        (np.full(4, 0.1, np.float32), {"max": 0.1}, None),
        (np.ones((4, 3)), {"components": 6}, "the point field `p` has 3 components, not 6"),
    ],
)
def test_the_bounds_on_a_field(values, needs, message):
    assert [one.message.partition(" (item")[0] for one in with_field(values, **needs)] == [message] * bool(message)


def test_groups_and_types_of_a_gmsh_mesh(tmp_path):
    path = gmsh_meshes.write_box(tmp_path / "box.msh")
    everything = dict.fromkeys(("connected", "conforming", "watertight", "outward", "intersection-free"), True)
    assert required(path, groups=["inlet", "fluid"], cell_types=["tetra"], **everything) == ()
    (group,) = required(path, groups=["Inlet"])
    assert "`inlet` and `fluid`" in group.message and group.hint == "did you mean `inlet`?"
    assert [one.rule for one in required(path, cell_types=["hexahedron"])] == ["require/cell-types"]
    assert [one.rule for one in required(ball(), groups=["inlet"])] == ["require/groups"]


@pytest.mark.parametrize(
    ("source", "table"),
    [
        (pyvista.ImageData(dimensions=(2, 2, 2)), {"quality": {"min-angle": {"min": 10}}}),
        (pyvista.PolyData(np.array(TETRAHEDRON, float)), {"watertight": True}),
        (pyvista.Plane(), {"outward": True}),
        (b'<VTKFile type="HyperTreeGrid"><HyperTreeGrid/></VTKFile>', {"connected": True}),
    ],
)
def test_a_requirement_never_passes_unseen(source, table):
    assert [one.rule for one in required(source, **table) if one.severity != "note"] == ["require/unchecked"]


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("watertigth = true", "`watertight`"),
        ('cell-types = ["tetrahedron"]', "`tetra`"),
        ("quality.jacobian = { min = 0.1 }", "`scaled-jacobian`"),
        ("quality.scaled-jacobian = { min = 10 }", "from -1 to 1"),
        ("point-data.p = { minimum = 0 }", "`min`"),
        ("point-data.p = { min = 1, max = 0 }", "swap"),
    ],
)
def test_a_wrong_table_ends_the_run(line, advice, tmp_path):
    write(tmp_path, {"meshlint.toml": f"[[require]]\n{line}\n"})
    done = run(".", cwd=tmp_path)
    assert done.returncode == 2 and advice in done.stderr


@pytest.mark.parametrize(("files", "status"), [("run.pvd", 1), ("s*.vtu", 1), ("s0.vtu", 0)])
def test_a_requirement_reaches_the_steps_of_a_run(files, status, tmp_path):
    write_run(tmp_path, [1, -5])
    write(tmp_path, {"meshlint.toml": f'[[require]]\nfiles = "{files}"\npoint-data.p = {{ min = 0 }}\n'})
    assert run("run.pvd", cwd=tmp_path).returncode == status
    assert meshlint.lint(tmp_path / "run.pvd").ok == (not status)
    assert run("run.pvd", "--ignore", "require", cwd=tmp_path).returncode == 0


def test_the_shipped_schema_of_the_configuration_is_current():
    assert json.loads((ROOT / "schemas/config.schema.json").read_text()) == json.loads(json_schema())


@pytest.mark.parametrize("name", ["a.vti", "a.vtu"])
def test_statistics_of_a_block(name, tmp_path):
    grid = pyvista.ImageData(dimensions=(2, 2, 3))
    grid["p"] = np.append(np.arange(11.0), np.nan)
    (grid if name == "a.vti" else grid.cast_to_structured_grid().cast_to_unstructured_grid()).save(tmp_path / name)
    (file,) = json.loads(run("stats", name, "--output-format", "json", cwd=tmp_path).stdout)["files"]
    assert (file["points"], file["cells"], file["measure"], file["parts"], file["closed"]) == (
        12,
        {"hexahedron": 2},
        2,
        1,
        True,
    )
    assert file["bounds"] == [[0, 1], [0, 1], [0, 2]] and file["quality"]["scaled-jacobian"]["min"] == 1
    assert file["fields"] == [{"name": "p", "on": "points", "components": 1, "min": 0, "max": 10, "non_finite": 1}]


def test_statistics_show_a_blow_up_step_by_step(tmp_path):
    write_run(tmp_path, [2, 1e9, np.inf])
    rows = [line.split() for line in run("stats", "run.pvd", cwd=tmp_path).stdout.splitlines()]
    assert ["1", "0.5", "1", "to", "1e+09"] in rows and ["2", "1", "1", "to", "1,", "1", "not", "finite"] in rows


@pytest.mark.slow
def test_statistics_of_any_file_end_well_and_point_to_the_check():
    done = run(
        "stats",
        *sorted(set(CORPUS.glob("*/*valid")) - set(CORPUS.glob("pef/*")) - set(CORPUS.glob("xit/*"))),
        cwd=CORPUS,
    )
    assert (done.returncode, done.stderr) == (1, "") and "`meshlint check` shows where" in done.stdout


def test_the_export_holds_the_reported_cells_and_replaces_only_its_own(tmp_path):
    points = np.vstack([np.add(TETRAHEDRON, shift) for shift in (0, 3, 6)]).astype(float)
    meshio.write_points_cells(tmp_path / "a.vtu", points, {"tetra": [[0, 1, 2, 3], [4, 6, 5, 7], [8, 9, 10, 11]]})
    for _ in range(2):
        assert run(".", "--export-faults", "faults", cwd=tmp_path).returncode == 0
    (path,) = (tmp_path / "faults").iterdir()
    faults = pyvista.read(path)
    assert faults["original_index"].tolist() == [1] and np.array_equal(faults.points, points[[4, 6, 5, 7]])
    assert faults["rule"] == faults.field_data["vtk/inverted-cell"] and meshlint.lint(path).ok
    path.write_text("mine")
    assert run("a.vtu", "--export-faults", "faults", cwd=tmp_path).returncode == 2 and path.read_text() == "mine"


def test_the_cells_that_fail_a_requirement_are_exported(tmp_path):
    run(CORPUS / "require/invalid/quality.vtu", "--export-faults", "out", cwd=tmp_path)
    (path,) = (tmp_path / "out").iterdir()
    assert pyvista.read(path).cell_data["original_index"].tolist() == [0]


@pytest.mark.slow
def test_every_export_of_the_corpus_is_valid(tmp_path):
    run(
        *(CORPUS / name / "invalid" for name in ("vtk", "vtkxml", "inmost", "jvx", "gmsh", "stl")),
        "--show-notes",
        "--export-faults",
        "out",
        cwd=tmp_path,
    )
    report = meshlint.lint_paths(tmp_path / "out")
    assert len(report.files) > 30 and report.ok
