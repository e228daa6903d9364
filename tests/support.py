"""What the tests share."""

import io
import os
import subprocess
import sys
from contextlib import chdir
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np

import meshlint
from meshlint.cli import app

ROOT = Path(__file__).parent.parent
CORPUS = ROOT / "corpus"
COMMAND = Path(sys.executable).with_name("meshlint")


def corpus(name):
    return (CORPUS / name).read_bytes()


def edited(name, *pairs):
    """A corpus file with the first occurrence of each text replaced by the one after it."""
    data = corpus(name)
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old.encode() in data
        data = data.replace(old.encode(), new.encode(), 1)
    return data


def found(source, **arguments):
    """The rule, line and column of each diagnostic."""
    return [
        (one.rule, one.location.line, one.location.column) for one in meshlint.lint(source, **arguments).diagnostics
    ]


def rules(source, **arguments):
    return [rule for rule, _, _ in found(source, **arguments)]


def only(source, **arguments):
    (diagnostic,) = meshlint.lint(source, **arguments).diagnostics
    return diagnostic


def raising(error):
    """A stand-in for any function, which fails with this error."""

    def fail(*_, **__):
        raise error

    return fail


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())


def run_process(*arguments, cwd, stdin=b"", env=None, **options):
    """The installed command, with its output as text."""
    done = subprocess.run(
        [COMMAND, *arguments], cwd=cwd, input=stdin, env=_environment(env), capture_output=True, **options
    )
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


def run(*arguments, cwd, stdin=b"", env=None, **options):
    """Like `run_process`, but in this process unless the test needs one of its own, which saves half a second."""
    if options or env:
        return run_process(*arguments, cwd=cwd, stdin=stdin, env=env, **options)
    streams = {
        name: io.TextIOWrapper(io.BytesIO(stdin if name == "stdin" else b""), "utf-8", write_through=True)
        for name in ("stdin", "stdout", "stderr")
    }
    with (
        chdir(cwd),
        patch.multiple(sys, argv=["meshlint", *map(str, arguments)], **streams),
        patch.dict(os.environ, _environment(env), clear=True),
    ):
        status = app.run()
    output, errors = (streams[name].buffer.getvalue().decode() for name in ("stdout", "stderr"))
    return subprocess.CompletedProcess(arguments, status, output, errors)


def _environment(added):
    return {name: value for name, value in os.environ.items() if not name.endswith("_COLOR")} | (added or {})


@cache
def corpus_report():
    """The report on the whole corpus, which several tests look at."""
    return meshlint.lint_paths(CORPUS)


SOUND = corpus("jvx/valid/tent.jvx")
BAD_INDEX = corpus("jvx/invalid/face-index-range.jvx")
WARNED = corpus("jvx/invalid/num-mismatch.jvx")


def whole(data):
    """The one span that covers these bytes."""
    return np.array([0], np.int32), np.array([len(data)], np.int32)
