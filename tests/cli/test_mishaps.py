"""What the command says when its arguments, its folder or its output are not as they should be."""

import errno
import json
import os
import subprocess
import sys

import click
import pytest

from meshlint.cli import app
from meshlint.cli.output import emit_diff
from support import BAD_INDEX, COMMAND, SOUND, raising, run, write


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        ("a.jvx --baseline absent.json", "absent.json: cannot be read"),
        ("a.jvx --baseline deep.json", "is not a baseline: it is nested too deeply"),
        ("a.jvx -o a.jvx/report.txt", "a.jvx/report.txt: cannot be written"),
        ("rules jvz", "`jvz`"),
    ],
)
def test_a_wrong_argument_is_named(tmp_path, arguments, says):
    write(tmp_path, {"a.jvx": SOUND, "deep.json": "[" * 100_000})
    done = run(*arguments.split(), cwd=tmp_path)
    assert done.returncode == 2
    assert says in done.stderr and "internal" not in done.stderr


def test_rules_are_listed_alike_in_every_form(tmp_path):
    text, as_json, markdown = (
        run("rules", "ndpairs", "--output-format", form, cwd=tmp_path).stdout for form in ("text", "json", "markdown")
    )
    ids = [rule["id"] for rule in json.loads(as_json)]
    assert ids and ids == [line.split()[0] for line in text.splitlines()]
    assert sorted(line[4:] for line in markdown.splitlines() if line.startswith("### ")) == sorted(ids)
    assert as_json.startswith('[\n  {\n    "') and not markdown.endswith("\n\n\n")


def test_paths_beside_a_named_input_are_left_out_with_a_warning(tmp_path):
    write(tmp_path, {"bad.jvx": BAD_INDEX})
    done = run("bad.jvx", "--stdin-filename", "a.jvx", cwd=tmp_path, stdin=SOUND)
    assert done.returncode == 0
    assert "only standard input is checked" in done.stderr


def test_a_removed_current_folder_is_named(tmp_path):
    (folder := tmp_path / "gone").mkdir()
    done = subprocess.run(["sh", "-c", 'rmdir "$PWD" && exec "$0" .', COMMAND], cwd=folder, capture_output=True)
    assert done.returncode == 2
    assert done.stderr.startswith(b"meshlint: the current folder no longer exists")


@pytest.mark.parametrize(
    ("error", "status", "says"),
    [
        (click.Abort(), 130, ""),
        (OSError(errno.ENOSPC, "No space left"), 2, "meshlint: output: No space left\n"),
        (OSError(errno.EIO, "Broken", "a.jvx"), 2, "meshlint: a.jvx: Broken\n"),
        (KeyError(3), 2, "meshlint: internal error: KeyError: 3\n"),
    ],
)
def test_no_error_ends_in_a_traceback(monkeypatch, capsys, error, status, says):
    monkeypatch.setattr(app.meshlint, "main", raising(error))
    assert app.run() == status
    assert capsys.readouterr() == ("", says)


def test_a_report_may_go_to_a_pipe(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX})
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    try:
        assert run("a.jvx", "--output-format", "json", "-o", "pipe", cwd=tmp_path, timeout=60).returncode == 1
        assert json.loads(os.read(reader, 1 << 16))["files"][0]["path"] == "a.jvx"
    finally:
        os.close(reader)
    assert pipe.is_fifo()


@pytest.mark.parametrize(("is_terminal", "shown"), [(True, "-\\ufeffa\\r\n"), (False, "-\ufeffa\r\n")])
def test_a_terminal_shows_the_invisible_parts_of_a_diff(monkeypatch, capsys, is_terminal, shown):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: is_terminal)
    emit_diff("-\ufeffa\r\n", None)
    assert capsys.readouterr().out == shown


@pytest.mark.parametrize(("error", "status"), [(KeyboardInterrupt(), 130), (BrokenPipeError(), 141)])
def test_a_signal_before_or_after_the_command_ends_quietly(error, status, tmp_path):
    program = f"""
import meshlint.cli.app, meshlint.__main__
def run(): raise {error!r}
meshlint.cli.app.run = run
meshlint.__main__.main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, cwd=tmp_path)
    assert (done.returncode, done.stderr) == (status, b"")


@pytest.mark.parametrize(
    "arguments",
    ["--statistics --output-format sarif", "--fix -", "--diff -", "--config a.jvx --isolated", "--quiet --verbose"],
)
def test_options_that_exclude_each_other_are_refused(tmp_path, arguments):
    write(tmp_path, {"a.jvx": SOUND})
    done = run(*arguments.split(), cwd=tmp_path)
    assert done.returncode == 2 and arguments.split()[0] in done.stderr
