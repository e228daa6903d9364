"""What the tests share."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np

import meshlint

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


def run(*arguments, cwd, stdin=b"", env=None, **options):
    """The installed command, with its output as text."""
    environment = {name: value for name, value in os.environ.items() if not name.endswith("_COLOR")} | (env or {})
    done = subprocess.run([COMMAND, *arguments], cwd=cwd, input=stdin, env=environment, capture_output=True, **options)
    done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
    assert "Traceback" not in done.stderr
    return done


SOUND = corpus("jvx/valid/tent.jvx")
BAD_INDEX = corpus("jvx/invalid/face-index-range.jvx")
WARNED = corpus("jvx/invalid/num-mismatch.jvx")


def whole(data):
    """The one span that covers these bytes."""
    return np.array([0], np.int32), np.array([len(data)], np.int32)
