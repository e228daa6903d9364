import io
import json
import ntpath
import re
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import meshlint
from meshlint.config import Config
from meshlint.core.format import Context
from meshlint.core.paths import portable_path
from meshlint.formats import registry
from meshlint.run.baseline import Baseline, baseline_of, read_baseline, without_known
from meshlint.run.checking import Job, check_stream
from meshlint.text.decoding import decode
from support import BAD_INDEX, CORPUS, SOUND, edited, run, write

# As version 1 of the format is written. It must keep working.
STORED = {
    "version": 1,
    "files": {"old/a.jvx": [{"rule": "jvx/face-index-range", "count": 1, "fingerprints": ["9b7c233678dbb220"]}]},
}


STORED_2 = {
    "version": 2,
    "files": {"old/a.jvx": [{"rule": "jvx/face-index-range", "count": 1, "hits": ["04006fac7a37d0fc"]}]},
}


def status(tmp_path, data, cwd="."):
    """The exit status, which both versions must agree on."""
    write(tmp_path, {"old/a.jvx": data, "1.json": json.dumps(STORED), "2.json": json.dumps(STORED_2)})
    (code,) = {run(".", "--baseline", tmp_path / name, cwd=tmp_path / cwd).returncode for name in ("1.json", "2.json")}
    return code


def test_writing_records_the_faults(tmp_path):
    write(tmp_path, {"old/a.jvx": BAD_INDEX})
    assert run(".", "--write-baseline", "known.json", cwd=tmp_path).returncode == 0
    assert (tmp_path / "known.json").read_text() == json.dumps(STORED_2 | {"version": 3}, indent=1) + "\n"


def test_known_faults_pass_from_any_folder(tmp_path):
    assert status(tmp_path, BAD_INDEX) == status(tmp_path, BAD_INDEX, cwd="old") == 0


def test_lines_may_move(tmp_path):
    assert (
        status(
            tmp_path,
            BAD_INDEX.replace(b"<f>0 1 4</f>\n", b"")
            .replace(b"</faces>", b"<f>0 1 4</f></faces>")
            .replace(b"\n", b"\r\n\r\n  "),
        )
        == 0
    )


@pytest.mark.parametrize(
    "data",
    [
        BAD_INDEX.replace(b"<f>3 0 4", b"<f>3 0 9"),
        BAD_INDEX.replace(b"<f>2 3 5", b"<f>2 3 4").replace(b"<f>3 0 4", b"<f>3 0 9"),
        BAD_INDEX.replace(b"<p>2 0 0", b"<p>2 0"),
    ],
    ids=["one more hit", "another hit in its place", "another rule"],
)
def test_new_faults_are_reported(tmp_path, data):
    assert status(tmp_path, data) == 1


def test_writing_keeps_the_files_that_were_not_checked(tmp_path):
    write(tmp_path, {"old/a.jvx": BAD_INDEX, "b.jvx": BAD_INDEX, "known.json": json.dumps(STORED)})
    run("b.jvx", "--write-baseline", "known.json", cwd=tmp_path)
    assert list(json.loads((tmp_path / "known.json").read_text())["files"]) == ["b.jvx", "old/a.jvx"]


@pytest.mark.parametrize(("text", "says"), [('{"version": 4, "files": {}}', "upgrade"), ("notes", "is not a baseline")])
@pytest.mark.parametrize("option", ["--baseline", "--write-baseline"])
def test_another_file_is_refused_and_kept(tmp_path, option, text, says):
    write(tmp_path, {"a.jvx": BAD_INDEX, "known.json": text})
    done = run("a.jvx", option, "known.json", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "known.json").read_text()) == (2, text)
    assert says in done.stderr


def shown_after(before, after):
    """The rules that are reported of `after`, under a baseline of `before`."""
    first, second = (
        check_stream(Job("a", None, Config(), for_baseline=True), io.BytesIO(one)) for one in (before, after)
    )
    assert first.report.diagnostics and second.report.diagnostics
    return [one.rule for one in without_known(second, baseline_of([first], Path("k"), None), Path("k")).diagnostics]


def test_a_fault_whose_values_have_changed_is_new():
    net = "ndnet/valid/square.a.NDnet"
    four, two = edited(net, "0.25\n", ""), edited(net, "0.25\n0.75\n1.5\n", "")
    assert (shown_after(four, four), shown_after(four, two)) == ([], ["ndnet/field-length"])


VTK_BY_LINE = ("appended-data", "components", "empty-axis", "extent", "extent-gap", "information-key", "offsets")
VTK_BY_LINE += ("partial-extent", "polyhedron-faces", "role-components", "shared-offset")


@pytest.mark.slow
def test_every_fault_of_a_count_or_index_carries_its_values():
    without = set()
    for path in CORPUS.glob("*/invalid/*.*"):
        if path.parts[-3] in ("xit", "jvx", "pef", "inmost", "vtk", "vtkxml", "ndnet", "ndskl") and (
            format := registry.formats().get(path.parts[-3])
        ):
            with np.errstate(all="ignore"):
                format.check(context := Context(decode(path.read_bytes())))
            without |= {
                rule.id
                for rule, found in context.found.items()
                if rule.category in ("count", "index") and not found[0].values
            }
    # These are told by their line alone.
    assert without == {"inmost/repeated-index", "ndnet/repeated-block", *(f"vtk/{name}" for name in VTK_BY_LINE)}


def test_wording_is_no_part_of_a_key(tmp_path, monkeypatch):
    monkeypatch.setattr("meshlint.run.diagnosing._worded", lambda *_: "other words")
    outcome = check_stream(Job("a", None, Config(), for_baseline=True), io.BytesIO(BAD_INDEX))
    assert outcome.report.diagnostics[0].message == "other words"
    assert list(outcome.hit_keys[0]) == STORED_2["files"]["old/a.jvx"][0]["hits"]


def geometries(*lists_of_faces):
    head, geometry, tail = re.split(rb"(?=<geometry )|(?=</geometries>)", SOUND.replace(b' num="4"', b""))
    faces = (b"".join(b"<f>%s</f>\n" % face for face in faces) for faces in lists_of_faces)
    return head + b"".join(re.sub(rb"(<f>.*\n)+", listed, geometry) for listed in faces) + tail


def test_geometries_that_share_a_faulty_line_may_be_swapped():
    first, second = [b"0 1 9", b"1 1 2"], [b"0 1 9", *(b"0 0 %d" % n for n in range(1, 9))]
    assert shown_after(geometries(first, second), geometries(second, first)) == []


@pytest.mark.parametrize(("gone", "added", "is_new"), [(1, 0, False), (0, 1, True), (250, 0, False)])
def test_a_long_run_of_hits_may_shrink_but_not_grow(gone, added, is_new):
    faces = [b"0 1 %d" % index for index in range(10, 310)]
    assert bool(shown_after(geometries(faces), geometries(faces[gone:] + [b"0 1 9"] * added))) == is_new


def test_hits_without_a_key_are_shared_out_among_the_diagnostics_of_a_rule():
    def faces(count, first):
        return [b"0 1 %d" % index for index in range(first, first + count)]

    before = geometries(faces(300, 10), faces(300, 1000))
    assert shown_after(before, before) == []
    assert shown_after(before, geometries(faces(300, 10), faces(301, 1000))) == ["jvx/face-index-range"]


def test_writing_keeps_the_entries_of_a_rule_that_is_not_installed(tmp_path):
    entry = {"rule": "off/face-count", "count": 1, "hits": ["0" * 16]}
    write(tmp_path, {"a.jvx": SOUND, "k.json": json.dumps(stored := {"version": 2, "files": {"a.jvx": [entry]}})})
    assert run("a.jvx", "--write-baseline", "k.json", cwd=tmp_path).returncode == 0
    assert json.loads((tmp_path / "k.json").read_text()) == stored | {"version": 3}


@pytest.mark.parametrize("earlier", ["1", "2"])
def test_writing_keeps_the_rules_that_were_not_selected(tmp_path, earlier):
    write(tmp_path, {"old/a.jvx": BAD_INDEX, "k.json": json.dumps(STORED if earlier == "1" else STORED_2)})
    run(".", "--select", "count", "--write-baseline", "k.json", cwd=tmp_path)
    assert run(".", "--baseline", "k.json", cwd=tmp_path).returncode == 0
    write(tmp_path, {"old/a.jvx": BAD_INDEX[:200]})
    run(".", "--write-baseline", "k.json", cwd=tmp_path)
    assert "jvx/face-index-range" in (tmp_path / "k.json").read_text()
    write(tmp_path, {"old/a.jvx": SOUND})
    run(".", "--write-baseline", "k.json", cwd=tmp_path)
    assert json.loads((tmp_path / "k.json").read_text())["files"] == {}


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('{"version": 2,\n "files": {', "k.json:2:12: is not a baseline: it is cut short"),
        (
            "{\n<<<<<<< HEAD\n=======\n>>>>>>> b\n}",
            "k.json:2:1: is not a baseline: it holds an unresolved merge conflict",
        ),
        ('{"version": 2,, }', "k.json:1:15: is not a baseline: it is not valid JSON (expecting property name"),
        (" " * 300 + "{", "k.json:1:302: is not a baseline: it is cut short"),
        ('{"files": {}}', "at version: field required"),
        ('{"version": 2, "files": {"a": [{}]}}', "at files > a > 0 > rule: field required"),
        ('{"version": 2, "files": {"a": [{"rule": "r"}]}}', "at files > a > 0 > count: field required"),
    ],
)
def test_damage_is_named_with_its_place(tmp_path, text, says):
    write(tmp_path, {"k.json": text})
    with pytest.raises(meshlint.ConfigError, match=re.escape(says)):
        read_baseline(tmp_path / "k.json")


def test_a_known_fault_that_ends_the_check_is_no_pass(tmp_path):
    write(tmp_path, {"a.jvx": SOUND[:200]})
    run(".", "--write-baseline", "k.json", cwd=tmp_path)
    done = run("a.jvx", "--baseline", "k.json", cwd=tmp_path)
    assert done.returncode == 0 and "1 file is not fully checked" in done.stdout and "no problems" not in done.stdout


def test_windows_paths_are_stored_with_forward_slashes(monkeypatch):
    monkeypatch.setattr("meshlint.core.paths.os", SimpleNamespace(path=ntpath, sep="\\"))
    assert portable_path("C:\\data\\old\\a.jvx", "C:\\data") == "old/a.jvx"
    assert portable_path("D:\\a.jvx", "C:\\data") == "D:/a.jvx"


def outcome_of(data, **settings):
    return check_stream(Job("a", None, Config(**settings), for_baseline=True), io.BytesIO(data))


def shown_under_version_1(before, after):
    """The lines of what is reported of `after`, under a baseline of `before` as version 1 wrote it."""
    known = outcome_of(before).report.diagnostics
    entries = [{"rule": one.rule, "count": one.count, "fingerprints": one.fingerprints} for one in known]
    baseline = Baseline(version=1, files={"a": entries})
    return [one.excerpt.text for one in without_known(outcome_of(after), baseline, Path("k")).diagnostics]


def faces_to(*indices):
    return [b"0 1 %d" % index for index in indices]


@pytest.mark.parametrize(
    ("before", "after", "shown"),
    [
        ([[10, 11, 12]], [[10, 12]], []),
        ([[10, 11, 12]], [[11, 12]], []),
        ([[10, 11, 12]], [[10, 13]], [10]),
        ([[10, 11]], [[10, 11, 11]], [10]),
        ([range(10, 17)], [range(12, 17)], []),
        ([range(10, 17)], [[13, 14, 15, 16]], []),
        ([range(10, 17)], [[20, 14, 15, 16]], [20]),
        ([range(10, 17)], [[20, 21, 12, 13, 14, 15]], [20]),
        ([[10, 11], [10, 12, 13]], [[10, 12, 13], [10, 11]], []),
        ([[10, 11]], [[11], [10]], [11]),
        ([[10, 11]], [[10], [10, 11]], [10]),
    ],
    ids=str,
)
def test_an_entry_of_version_1_hides_one_diagnostic_whose_hits_it_may_hold(before, after, shown):
    first, second = (geometries(*(faces_to(*indices) for indices in one)) for one in (before, after))
    assert shown_under_version_1(first, second) == [f"<f>0 1 {index}</f>" for index in shown]


def test_an_entry_of_version_1_hides_no_other_rule():
    (found,) = (outcome := outcome_of(BAD_INDEX)).report.diagnostics
    for rule in "jvx/color-range", "jvx/unused-point":
        baseline = Baseline(version=1, files={"a": [{"rule": rule, "count": 1, "fingerprints": found.fingerprints}]})
        assert without_known(outcome, baseline, Path("k")).diagnostics == (found,)


def test_hits_without_a_key_make_no_room_for_a_new_one_unless_one_was_mended():
    before = faces_to(*range(10, 310))
    assert shown_after(geometries(before), geometries([b"0 1 9", *before[1:]])) == ["jvx/face-index-range"]
    assert shown_after(geometries(before), geometries([b"0 1 9", *before[2:-1]])) == []


def test_a_file_stays_incomplete_under_a_baseline():
    outcome = outcome_of(SOUND[:200], select=["index"])
    assert without_known(outcome, Baseline(version=2, files={}), Path("k")).incomplete
