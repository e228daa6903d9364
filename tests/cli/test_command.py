import json
import multiprocessing
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest

import meshlint
import samples
from meshlint.config import Config
from meshlint.run.checking import Job
from meshlint.run.workers import worker_count
from support import BAD_INDEX, COMMAND, CORPUS, SOUND, WARNED, corpus, edited, run, write


def test_the_default_output(tmp_path):
    write(tmp_path, {"tent.jvx": BAD_INDEX})
    done = run("tent.jvx", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout == (
        "error[jvx/face-index-range]: face 2 names point 5, but the points are numbered 0 to 4\n"
        "  --> tent.jvx:19:8\n"
        "   |\n"
        "19 | <f>2 3 5</f>\n"
        "   |        ^\n"
        "   = tent.jvx:7:1: 5 points are listed here\n"
        "   = hint: correct the index, or restore a lost point; the last one is number 4, not 5\n"
        "\n"
        "Checked 1 file: 1 error.\n"
    )


@pytest.mark.parametrize(
    ("arguments", "status", "says"),
    [
        (["check", "sound.jvx"], 0, "Checked 1 file: no problems."),
        (["warned.jvx"], 0, "1 warning"),
        (["--strict", "warned.jvx"], 1, "1 warning"),
        (["notes.txt"], 1, "no known format"),
        (["--skip-unknown", "notes.txt"], 0, "skipped 1: nothing was checked"),
        (["--skip-unknown", "empty.jvx"], 1, "it is empty"),
        (["junk.xit"], 1, "binary data"),
        (["not-checked.vtk"], 0, "own program"),
        (["folder"], 0, "Checked 1 file, skipped 1"),
        (["absent.jvx", "warned.jvx"], 2, "1 error, 1 warning"),
        (["--strct", "sound.jvx"], 2, "--strict"),
        (["--ignore", "jvx/num-mismach", "sound.jvx"], 2, "did you mean `jvx/num-mismatch`"),
        (["--fix", "-"], 2, "not on standard input"),
        (["-o", "sound.jvx", "sound.jvx"], 2, "to be checked"),
        (["--version"], 0, "meshlint "),
        (["explain", "xit/crack"], 0, "Why it matters"),
        (["explain", "crack"], 2, "did you mean `xit/crack`"),
        (["rules", "ndpairs"], 0, "disperse/syntax"),
        (["formats"], 0, ".ASCIIpairs"),
    ],
)
def test_exit_status(tmp_path, arguments, status, says):
    write(
        tmp_path,
        {"sound.jvx": SOUND, "warned.jvx": WARNED, "notes.txt": "x", "empty.jvx": "", "junk.xit": bytes(range(256))},
    )
    write(
        tmp_path,
        {"not-checked.vtk": corpus("file/invalid/not-checked.vtk"), "folder/a": SOUND, "folder/b.xml": "<project/>"},
    )
    done = run(*arguments, cwd=tmp_path)
    assert done.returncode == status
    assert says in done.stdout + done.stderr


def test_standard_input(tmp_path):
    done = run("--output-format", "concise", "-", cwd=tmp_path, stdin=BAD_INDEX)
    assert done.stdout.startswith("<stdin>:19:8: error[jvx/face-index-range] face 2 names point 5")


def test_notes_are_shown_on_request(tmp_path):
    write(tmp_path, {"a.jvx": corpus("jvx/invalid/unused-point.jvx")})
    assert "note" not in run("a.jvx", cwd=tmp_path).stdout
    assert "note[jvx/unused-point]" in run("--show-notes", "a.jvx", cwd=tmp_path).stdout


def test_a_long_line_is_cut_around_the_token(tmp_path):
    write(tmp_path, {"a.jvx": BAD_INDEX.replace(b"\n", b"")})
    source, carets = run("a.jvx", cwd=tmp_path).stdout.splitlines()[3:5]
    assert len(source) < 120
    assert source[carets.index("^") - 4 :].startswith("2 3 5</f>")


@pytest.mark.parametrize("output", ["full", "concise", "json", "sarif", "github", "junit", "html"])
def test_control_characters_never_reach_the_terminal(tmp_path, output):
    write(tmp_path, {"a\x1b[2J.ND": edited("ndfield/valid/grid.a.ND", "nan", "\x1b]0\x07\u202e\x9b")})
    done = run(".", "--output-format", output, cwd=tmp_path)
    assert done.returncode == 1
    assert not set(done.stdout + done.stderr) & set("\x1b\x07\u202e\x9b")


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a pseudo-terminal")
@pytest.mark.parametrize(("environment", "coloured"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_colour_on_a_terminal(tmp_path, environment, coloured):
    write(tmp_path, {"a.jvx": BAD_INDEX})
    screen, terminal = os.openpty()
    subprocess.run([COMMAND, "a.jvx"], cwd=tmp_path, stdout=terminal, env={"TERM": "xterm", **environment})
    assert (b"\x1b[31m" in os.read(screen, 4096)) == coloured


def test_a_closed_pipe_ends_quietly(tmp_path):
    with subprocess.Popen([COMMAND, "-"], cwd=tmp_path, stdin=-1, stdout=-1, stderr=-1) as process:
        process.stdout.close()
        process.stdin.write(BAD_INDEX)
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_ctrl_c_ends_quietly(tmp_path):
    with subprocess.Popen(
        [COMMAND, "-"],
        cwd=tmp_path,
        stdin=-1,
        stderr=-1,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(SOUND + b" " * 200_000)  # more than a pipe holds, so it is reading when this returns
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == (b"", 130)


def test_a_deleted_current_folder_is_named_as_the_cause(tmp_path):
    (gone := tmp_path / "gone").mkdir()
    done = subprocess.run([COMMAND, CORPUS], cwd=gone, preexec_fn=gone.rmdir, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr == "meshlint: the current folder no longer exists; change to one that does\n"


def test_workers_keep_the_order(tmp_path):
    write(
        tmp_path,
        {f"{number:03}.jvx": BAD_INDEX if number % 7 else bytes(samples.jvx(900).data) for number in range(90)},
    )
    serial, parallel = (run(".", "--output-format", "json", "--jobs", jobs, cwd=tmp_path).stdout for jobs in "13")
    assert serial == parallel
    assert [file["path"] for file in json.loads(parallel)["files"]] == sorted(os.listdir(tmp_path))


def test_a_few_small_files_start_no_workers(tmp_path):
    write(tmp_path, {"a.jvx": SOUND})
    job = Job("a.jvx", tmp_path / "a.jvx", Config())
    assert (worker_count([job] * 10, 4), worker_count([job] * 90, 4)) == (1, 4)


@pytest.mark.parametrize(("closed", "path", "status"), [(1, "a.jvx", 1), (2, "a.jvx", 1), (0, "-", 2)])
def test_a_closed_standard_stream_is_no_crash(tmp_path, closed, path, status):
    write(tmp_path, {"a.jvx": BAD_INDEX})
    done = run(path, cwd=tmp_path, preexec_fn=lambda: os.close(closed))
    assert (done.returncode, done.stderr) == (status, "")
    assert ("standard input is closed" in done.stdout) == (closed == 0)


def test_shell_completion(tmp_path):
    words = {"_MESHLINT_COMPLETE": "bash_complete", "COMP_WORDS": "meshlint check --stri", "COMP_CWORD": "2"}
    assert run(cwd=tmp_path, env=words).stdout == "plain,--strict\n"


def test_wildcards_are_expanded_on_windows(tmp_path):
    write(tmp_path, {"a.jvx": SOUND, "b.jvx": SOUND})
    script = (
        "import os, types, click.core; from meshlint.__main__ import main;"
        "click.core.os = types.SimpleNamespace(**vars(os) | {'name': 'nt'}); main()"
    )
    done = subprocess.run([sys.executable, "-c", script, "*.jvx"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == "Checked 2 files: no problems.\n"


def test_a_narrow_console_encoding_is_no_crash(tmp_path):
    write(tmp_path, {"€.jvx": BAD_INDEX})
    assert "\\u20ac.jvx:19:8" in run(".", cwd=tmp_path, env={"PYTHONIOENCODING": "cp437"}).stdout


def test_spawned_workers_give_the_same_report():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert meshlint.lint_paths([CORPUS / "ndnet"], executor=pool) == meshlint.lint_paths([CORPUS / "ndnet"])


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_workers_end_with_the_command(tmp_path, ending):
    write(tmp_path, {f"{number}.jvx": SOUND for number in range(70)})
    os.mkfifo(tmp_path / "endless.jvx")
    with (
        subprocess.Popen([COMMAND, "-j", "2", "endless.jvx", "."], cwd=tmp_path, stdout=subprocess.PIPE) as process,
        open(tmp_path / "endless.jvx", "wb"),
    ):
        getattr(process, ending)()  # a worker has opened the pipe, and waits
        assert process.communicate(timeout=60)[0] == b""  # the workers hold standard output until they end
