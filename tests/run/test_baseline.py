import json

import pytest

from support import BAD_INDEX, run, write

# As version 1 of the format is written. It must keep working.
STORED = {
    "version": 1,
    "files": {"old/a.jvx": [{"rule": "jvx/face-index-range", "count": 1, "fingerprints": ["9b7c233678dbb220"]}]},
}


def status(tmp_path, data, cwd="."):
    write(tmp_path, {"old/a.jvx": data, "known.json": json.dumps(STORED)})
    return run(".", "--baseline", tmp_path / "known.json", cwd=tmp_path / cwd).returncode


def test_writing_records_the_faults(tmp_path):
    write(tmp_path, {"old/a.jvx": BAD_INDEX})
    assert run(".", "--write-baseline", "known.json", cwd=tmp_path).returncode == 0
    assert json.loads((tmp_path / "known.json").read_text()) == STORED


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


@pytest.mark.parametrize(("text", "says"), [('{"version": 2, "files": {}}', "upgrade"), ("notes", "is not a baseline")])
@pytest.mark.parametrize("option", ["--baseline", "--write-baseline"])
def test_another_file_is_refused_and_kept(tmp_path, option, text, says):
    write(tmp_path, {"a.jvx": BAD_INDEX, "known.json": text})
    done = run("a.jvx", option, "known.json", cwd=tmp_path)
    assert (done.returncode, (tmp_path / "known.json").read_text()) == (2, text)
    assert says in done.stderr
