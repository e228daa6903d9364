"""One run in every output, held to the text in `snapshots/`. Run as a script, this writes those files anew."""

import re
import tempfile
from pathlib import Path

import pytest

import meshlint
from support import BAD_INDEX, SOUND, corpus, run, write

SNAPSHOTS = Path(__file__).with_name("snapshots")
FILES = {
    "a b/index.jvx": BAD_INDEX,
    "cut.jvx": SOUND[:200],
    "notes.xml": b"<notes/>",
    "quotes.jvx": corpus("jvx/invalid/attribute-spelling.jvx"),
    "repeated.jvx": corpus("jvx/invalid/counted-from-one.jvx"),
    "sound.jvx": SOUND,
    "spare.jvx": SOUND.replace(b'num="5"', b'num="6"').replace(b"</points>", b"<p>\n5 5\n5</p></points>"),
}
OUTPUTS = {
    **{name: ["--output-format", name] for name in ("full", "concise", "json", "sarif", "github", "gitlab", "junit")},
    "html": ["--output-format", "html"],
    "coloured": [],
    "statistics": ["--statistics"],
    "statistics-json": ["--statistics", "--output-format", "json"],
    "diff": ["--diff"],
    "verbose": ["--verbose", "--output-format", "concise", "--select", "index"],
    "explain": ["explain", "jvx/face-index-range"],
}


def shown(name, folder):
    """Both streams and the exit status, without what differs by machine or release, or is a copy of an asset."""
    write(folder, FILES)
    colour = {"FORCE_COLOR": "1"} if name == "coloured" else {}
    done = run(*OUTPUTS[name], *["--isolated", "--show-notes"] * (name != "explain"), cwd=folder, env=colour)
    text = f"{done.stdout}--- standard error\n{done.stderr}--- exit status {done.returncode}\n"
    text = text.replace(f'"{meshlint.__version__}"', '"VERSION"')
    return re.sub(r"(?s)(?<=<style>).*(?=</style>)|(?<=<script>).*(?=</script>)|(?<=sha256-)[^']*", "", text)


@pytest.mark.parametrize("name", OUTPUTS)
def test_an_output_is_as_it_was_reviewed(name, tmp_path):
    assert shown(name, tmp_path) == (SNAPSHOTS / f"{name}.txt").read_text("utf-8")


if __name__ == "__main__":
    for name in OUTPUTS:
        with tempfile.TemporaryDirectory() as folder:
            write(SNAPSHOTS, {f"{name}.txt": shown(name, Path(folder))})
