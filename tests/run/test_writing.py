"""No output replaces what it must not, and a fix keeps all that a file is."""

import gzip
import json
import os
import signal
from pathlib import Path

import pytest

from meshlint import Config
from meshlint.run import writing
from meshlint.run.checking import Job, check_path
from support import SOUND, corpus, raising, run, write

HOUSE = corpus("inmost/valid/house.xml")
MARKED = b"\xef\xbb\xbf" + SOUND
FILES = {"m/a.jvx": SOUND, "m/b.jvx": SOUND, "other.dat": gzip.compress(HOUSE), "cut.jvx": "x", "meshlint.toml": "\n"}
FILES |= {"k.json": '{"version": 1, "files": {}}', "ci.toml": "\n", "notes.txt": "x", ".gitignore": "\n"}
FILES |= {"m/i.xml": corpus("inmost/valid/included.xml"), "m/parts/heat.txt": corpus("inmost/valid/parts/heat.txt")}


@pytest.mark.parametrize(
    ("arguments", "why"),
    [
        ("-o m/a.jvx m/b.jvx", "format jvx"),
        ("-o m/a.jvx m", "format jvx"),
        ("-o other.dat m", "format inmost"),
        ("-o cut.jvx m", "format jvx"),
        ("-o notes.txt --skip-unknown notes.txt", "to be checked"),
        ("-o k.json --baseline k.json m", "the baseline"),
        ("-o meshlint.toml m", "configuration"),
        ("-o ci.toml --config ci.toml m", "configuration"),
        ("-o .gitignore m", "folder walks"),
        ("-o m/parts/heat.txt m/i.xml", "this run checks"),
        ("--write-baseline m/a.jvx m/b.jvx", "format jvx"),
    ],
)
def test_an_output_never_replaces_an_input(tmp_path, arguments, why):
    write(tmp_path, FILES)
    target = tmp_path / arguments.split()[1]
    before = target.read_bytes()
    done = run(*arguments.split(), cwd=tmp_path)
    assert (done.returncode, target.read_bytes()) == (2, before)
    assert why in done.stderr


@pytest.mark.parametrize(("form", "name"), [("junit", "report.xml"), ("full", "report.txt")])
def test_an_earlier_report_may_be_replaced(tmp_path, form, name):
    write(tmp_path, {"a.xml": HOUSE.replace(b"<ParallelMesh>", b'<ParallelMesh Number="2">')})
    assert [run(".", "--output-format", form, "-o", name, cwd=tmp_path).returncode for _ in range(2)] == [1, 1]


def test_a_dash_is_standard_output(tmp_path):
    assert json.loads(run(".", "--output-format", "json", "-o", "-", cwd=tmp_path).stdout)["files"] == []
    assert os.listdir(tmp_path) == []


def fix(path):
    return check_path(Job(path.name, path, Config(), fix="write")).report


def test_a_fix_keeps_hard_links(tmp_path):
    write(tmp_path, {"a.jvx": MARKED})
    os.link(tmp_path / "a.jvx", tmp_path / "b.jvx")
    fix(tmp_path / "a.jvx")
    assert [(path.read_bytes(), path.stat().st_nlink) for path in tmp_path.iterdir()] == [(SOUND, 2)] * 2


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make a file of another owner")
@pytest.mark.parametrize("may_give_away", [True, False])
def test_a_fix_keeps_owner_and_group(tmp_path, monkeypatch, may_give_away):
    write(tmp_path, {"a.jvx": MARKED})
    os.chown(path := tmp_path / "a.jvx", 1234, 5678)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", raising(PermissionError))
    fix(path)
    assert (path.read_bytes(), path.stat().st_uid, path.stat().st_gid) == (SOUND, 1234, 5678)


@pytest.mark.parametrize(("failing", "files_left"), [({2}, 2), ({2, 3}, 3)])
def test_a_failed_write_in_place_loses_nothing(tmp_path, monkeypatch, failing, files_left):
    calls = iter(range(1, 9))

    def fsync(_):
        if next(calls) in failing:
            raise OSError(5, "Input/output error")

    write(tmp_path, {"a.jvx": MARKED})
    os.link(tmp_path / "a.jvx", tmp_path / "b.jvx")
    monkeypatch.setattr(os, "fsync", fsync)
    messages = [one.message for one in fix(tmp_path / "a.jvx").diagnostics if one.rule == "file/unreadable"]
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [MARKED] * files_left
    assert ("the old content is kept" in messages[0]) == (files_left == 3)


def test_the_file_is_closed_before_it_is_replaced(tmp_path, monkeypatch):
    streams, replace = [], os.replace

    def remembering_open(*arguments):
        streams.append(open(*arguments))  # noqa: SIM115
        return streams[-1]

    def as_on_windows(source, target):
        if not streams[0].closed:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    write(tmp_path, {"a.jvx": MARKED})
    monkeypatch.setattr("meshlint.run.checking.open", remembering_open, raising=False)
    monkeypatch.setattr(os, "replace", as_on_windows)
    assert fix(tmp_path / "a.jvx").fixed == 1


@pytest.mark.parametrize("now", ["new", "older"])
def test_a_file_that_changed_meanwhile_is_left(tmp_path, now):
    write(tmp_path, {"a": now})
    assert "changed" in writing.replace_unchanged(tmp_path / "a", b"old", b"fixed")
    assert (tmp_path / "a").read_text() == now


def test_ctrl_c_waits_for_the_write(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: signal.raise_signal(signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        writing.save(tmp_path / "a", b"whole")
    signal.signal(signal.SIGINT, previous)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"whole"]


def test_a_report_gets_all_the_folders_that_it_needs(tmp_path):
    writing.save(tmp_path / "a/b/c", b"whole")
    assert (tmp_path / "a/b/c").read_bytes() == b"whole"


def test_a_file_with_the_name_of_the_spare_one_is_not_overwritten(tmp_path, monkeypatch):
    monkeypatch.setattr(writing.secrets, "token_hex", lambda _: "0")
    write(tmp_path, {".meshlint-0.tmp": "another run's", "a": "old"})
    assert writing.replace_unchanged(tmp_path / "a", b"old", b"new") == "File exists"
    assert [path.read_text() for path in sorted(tmp_path.iterdir())] == ["another run's", "old"]


def test_the_cause_is_told_if_the_spare_file_cannot_be_made(tmp_path, monkeypatch):
    write(tmp_path, {"a": "old"})
    monkeypatch.setattr("pathlib.Path.touch", raising(OSError(28, "No space left on device")))
    assert writing.replace_unchanged(tmp_path / "a", b"old", b"new") == "No space left on device"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can make a file of another owner")
def test_a_file_of_another_owner_is_replaced_in_one_step_where_it_can_be_given_away(tmp_path):
    write(tmp_path, {"a.jvx": MARKED})
    os.chown(path := tmp_path / "a.jvx", 1234, 5678)
    before = path.stat().st_ino
    assert fix(path).fixed == 1 and path.stat().st_ino != before


def test_an_output_that_does_not_exist_yet_is_told_from_inputs_by_its_path(tmp_path):
    inputs = [(tmp_path / "a", "the first"), (tmp_path / "c", "the second")]
    found = [writing.why_not_replace(tmp_path / name, inputs, Config()) for name in "abc"]
    assert found == ["it is the first", None, "it is the second"]


def test_a_report_may_go_to_a_device_that_is_also_read():
    assert writing.why_not_replace(Path(os.devnull), [(Path(os.devnull), "read")], Config()) is None


def test_a_binary_mesh_that_is_not_checked_is_not_replaced_either(tmp_path):
    write(tmp_path, {"a": b"\x10\0\0\0NDFIELD\0"})
    assert writing.why_not_replace(tmp_path / "a", [], Config()) == "it is a file of the format ndfield"
