"""A set is checked with its members."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import meshlint
from support import corpus, edited, run, write

MESH = "vtkxml/valid/tetrahedra.vtu"
INVERTED = edited(MESH, "0 1 2 3 ", "0 2 1 3 ")


def write_run(folder, steps):
    names = [f"step-{number}.vtu" for number in range(len(steps))]
    entries = "".join(f'<DataSet timestep="{time}" file="{name}"/>\n' for time, name in enumerate(names))
    write(folder, dict(zip(names, steps, strict=True)))
    write(folder, {"run.pvd": f'<VTKFile type="Collection"><Collection>\n{entries}</Collection></VTKFile>'})
    return folder / "run.pvd"


def found(report):
    return [(file.path.rpartition("/")[2], one.rule) for file in report.files for one in file.diagnostics]


def test_each_member_is_a_file_of_the_report_once(tmp_path):
    path = write_run(tmp_path, [corpus(MESH), b"", corpus(MESH)])
    assert not meshlint.lint(path).ok
    for paths in [path], [tmp_path], [path, tmp_path / "step-1.vtu"]:
        report = meshlint.lint_paths(paths)
        assert len(report.files) == 4 and [name for name, _ in sorted(found(report))] == ["run.pvd", "step-1.vtu"]


def test_an_executor_gives_the_same_report(tmp_path):
    path = write_run(tmp_path, [INVERTED, INVERTED, INVERTED[:200], edited(MESH, "20.5", "nan")])
    with ThreadPoolExecutor(3) as executor:
        assert meshlint.lint_paths([path], executor=executor) == meshlint.lint_paths([path])


@pytest.mark.parametrize(
    ("values", "rules"),
    [
        (["1 2", "1 nan", "nan nan"], ["set/divergence"]),
        (["1 nan", "2 nan"], []),
        (["nan nan", "nan nan"], ["vtk/no-finite-value"]),
    ],
)
def test_divergence_is_reported_once_and_a_mask_is_none(values, rules, tmp_path):
    path = write_run(tmp_path, [edited(MESH, "20.5 21", f"{step} ") for step in values])
    assert [rule for _, rule in found(meshlint.lint_paths([path]))] == rules


def test_a_fault_of_a_shared_mesh_is_reported_once_and_its_baseline_holds_as_the_run_grows(tmp_path):
    (diagnostic,) = (
        one for file in meshlint.lint_paths([write_run(tmp_path, [INVERTED] * 3)]).files for one in file.diagnostics
    )
    assert diagnostic.message.endswith("(in the mesh that 3 steps share)")
    assert run("run.pvd", "--strict", "--write-baseline", "known.json", cwd=tmp_path).returncode == 0
    write_run(tmp_path, [INVERTED] * 5)
    done = run("run.pvd", "--strict", "--baseline", "known.json", "--output-format", "json", cwd=tmp_path)
    assert (done.returncode, json.loads(done.stdout)["summary"]["baselined"]) == (0, 1)


def test_a_missing_member_gets_the_near_match(tmp_path):
    path = write_run(tmp_path, [corpus(MESH)])
    (tmp_path / "step-0.vtu").rename(tmp_path / "step-00.vtu")
    (diagnostic,) = meshlint.lint(path).diagnostics
    assert diagnostic.severity == "error" and "step-00.vtu" in diagnostic.hint


@pytest.mark.slow
def test_the_members_of_one_set_spread_over_a_dask_cluster(tmp_path):
    from distributed import Client, LocalCluster, get_task_stream

    path = write_run(tmp_path, [INVERTED + b" " * 1_500_000] * 8)
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, host="127.0.0.1")
    with cluster, Client(cluster) as client, get_task_stream(client) as tasks:
        report = meshlint.lint_paths([path], executor=client.get_executor())
    assert report == meshlint.lint_paths([path]) and len({task["worker"] for task in tasks.data}) == 2
