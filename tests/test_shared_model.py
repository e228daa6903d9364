"""What all formats get from the one model: shared names, items, and the checks on a plug-in's data set."""

import importlib
import json

import meshio
import numpy as np
import pytest

import meshlint
from meshlint.core.format import Context
from meshlint.text.decoding import decode
from support import BAD_INDEX, CORPUS, ROOT, only, rules, run

POINTS = (
    np.random.default_rng(1).random((12, 3)) / 9 + np.tile(np.eye(4, 3, -1), (3, 1)) + np.repeat([0, 2, 4], 4)[:, None]
)


def write_inverted(folder, *inverted):
    cells = np.arange(12).reshape(3, 4)
    cells[inverted, :2] = cells[inverted, 1::-1]
    meshio.Mesh(POINTS, {"tetra": cells}).write(folder / "a.vtu")


def test_a_baseline_tells_the_cells_of_a_binary_file_apart(tmp_path):
    write_inverted(tmp_path, 0)
    run("--write-baseline", "known.json", "a.vtu", cwd=tmp_path)
    assert run("--strict", "--baseline", "known.json", "a.vtu", cwd=tmp_path).returncode == 0
    write_inverted(tmp_path, 2)
    assert "cell 2 is inside out" in run("--baseline", "known.json", "a.vtu", cwd=tmp_path).stdout


def test_a_baseline_of_version_2_still_hides_what_it_recorded(tmp_path):
    write_inverted(tmp_path, 2)
    known = json.loads(run("--write-baseline", "-", "a.vtu", cwd=tmp_path).stdout)
    (entry,) = known["files"]["a.vtu"]
    entry["hits"] = [key.partition(".")[0] for key in entry["hits"]]
    (tmp_path / "known.json").write_text(json.dumps(known | {"version": 2}))
    assert "1 known from the baseline" in run("--baseline", "known.json", "a.vtu", cwd=tmp_path).stdout


def test_a_diagnostic_lists_its_items(tmp_path):
    write_inverted(tmp_path, 0, 2)
    assert only(tmp_path / "a.vtu").items.model_dump() == {"kind": "cell", "indices": (0, 2)}
    assert (only(BAD_INDEX).shared_rule, only(BAD_INDEX).items.indices) == ("mesh/index-range", (2,))


def test_items_end_at_ten_thousand():
    (diagnostic,) = meshlint.lint_mesh(POINTS, {"vertex": np.full((10_001, 1), 12)}).diagnostics
    assert (diagnostic.count, len(diagnostic.items.indices)) == (10_001, 10_000)


@pytest.mark.parametrize("file", ["jvx/invalid/duplicate-face.jvx", "inmost/invalid/duplicate-element.xml"])
def test_a_shared_name_selects_the_check_in_every_format(file):
    own = rules(CORPUS / file, config=meshlint.Config(select=["mesh/duplicate-face"]))
    assert len(own) == 1 and own[0] not in rules(CORPUS / file, config=meshlint.Config(ignore=["mesh/duplicate-face"]))
    assert rules(CORPUS / file, config=meshlint.Config(select=own, ignore=["mesh/duplicate-face"])) == own


@pytest.mark.parametrize(
    ("term", "rule"), [("non-manifold", "crowded-edge"), ("degenerate", "flat-cell"), ("flat-cell", "flat-cell")]
)
def test_explain_takes_the_fields_words(term, rule):
    assert run("explain", term, cwd=ROOT).stdout.startswith(f"mesh/{rule} ")


def off_findings(monkeypatch, folder, package, body):
    monkeypatch.syspath_prepend(ROOT / folder)
    context = Context(decode(b"OFF\n3 1 0\n0 0 0\n" + body))
    importlib.import_module(package).FORMAT.check(context)
    return [rule.id for rule in context.found if rule.severity != "note"]


@pytest.mark.parametrize(
    ("body", "wanted"),
    [
        (b"1 0 0\n0 1 0\n3 0 1 2", []),
        (b"1 0 0\n0 1 0\n3 1.7 1 2", ["off/bad-number"]),
        (b"1 0\n0 1 0\n3 0 1 2", ["off/row-width"]),
    ],
)
def test_the_tutorials_plug_in_gets_the_checks_on_numbers(monkeypatch, body, wanted):
    assert off_findings(monkeypatch, "examples/meshlint-off", "meshlint_off", body) == wanted


@pytest.mark.parametrize("release", ["e142115", "a8d6d5a"])
def test_the_plug_in_of_an_earlier_release_runs_unchanged(monkeypatch, release):
    assert off_findings(monkeypatch, "tests/old_plugins", f"off_{release}", b"1 0 0\n0 1 0\n3 0 1 2") == []
    assert off_findings(monkeypatch, "tests/old_plugins", f"off_{release}", b"1 0 0\n0 1 0\n3 0 1 3") == [
        "off/index-range"
    ]


@pytest.mark.parametrize(
    ("file", "old", "new", "wanted"),
    [
        ("febio/block.feb", "", "", []),
        ("febio/block.feb", ">11,12,13,14,15,16,17,18", ">15,16,17,18,11,12,13,14", ["febio/inverted-cell"]),
        ("febio/block.feb", "16,20,17", "16,21,17", ["febio/mesh-corner"]),
        ("febio/block.feb", "16,20,17", "16,20", ["febio/mesh-row"]),
        ("febio/block.feb", "11,14,15,18", "11,14,1,18", ["febio/set-node"]),
        ("febio/block.feb", "</Mesh>", "</mesh>", ["xml/not-well-formed"]),
        ("x3d/hut.x3d", "", "", []),
        ("x3d/hut.x3d", "3 0 4", "3 0 4 -1", []),
        ("x3d/hut.x3d", "3 0 4", "3 0 5", ["x3d/mesh-corner"]),
        ("x3d/hut.x3d", "3 0 4", "0 3 4", ["x3d/inconsistent-winding"]),
        ("x3d/hut.x3d", '0 1 2"', '0 1"', ["x3d/height-count"]),
    ],
)
def test_the_declared_examples(file, old, new, wanted):
    path = ROOT / "examples" / file
    config = meshlint.Config.load(path.with_name("meshlint.toml"))
    report = meshlint.lint(path.read_text().replace(old, new).encode(), config=config)
    assert (report.format, [one.rule for one in report.diagnostics]) == (path.parent.name, wanted)
