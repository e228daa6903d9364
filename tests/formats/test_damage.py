"""No cut and no changed byte makes a reader crash or hang. Run as a script, this tries many more of each."""

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

import meshlint
from support import CORPUS

FILES = sorted(
    path
    for pattern in ("gmsh", "xdmf", "stl", "obj", "ply", "vtkseries", "vtkhdf", "nd*/valid/binary*", "*/valid/*.vtm")
    for path in CORPUS.glob(pattern if "/" in pattern else f"{pattern}/valid/*.*")
)


def damaged(data, random):
    at, kind = int(random.integers(len(data))), random.integers(5)
    word = random.choice([b"\xff\xff\xff\x7f", b"-1", b"9" * 12, b" ", b"\n", b"0", b"1e999", b"\xff" * 8])
    if kind == 0:
        return data[:at]
    if kind == 1:
        return data[:at] + data[at + int(random.integers(1, 9)) :]
    new = bytes([random.integers(256)]) if kind == 2 else bytes(word)
    return data[:at] + new + data[at + len(new) * (kind != 3) :]


def crashes(path, folder, tries):
    shutil.copytree(path.parent, folder, dirs_exist_ok=True)
    data, random, copy = path.read_bytes(), np.random.default_rng(0), folder / path.name
    for _ in range(tries):
        copy.write_bytes(damaged(data, random))
        found = meshlint.lint(copy, config=meshlint.Config(show_notes=True)).diagnostics
        yield from (one.message for one in found if one.rule in ("internal/error", "limit/file-size"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parts[-3]}/{path.name}")
def test_a_damaged_file_ends_with_a_report(path, tmp_path):
    assert list(crashes(path, tmp_path, 8 if path.suffix == ".vtkhdf" else 40)) == []


@pytest.mark.parametrize(
    "name",
    [
        "ndfield/valid/binary.ND",
        "ndnet/valid/binary.NDnet",
        "ndskl/valid/binary.NDskl",
        "stl/valid/binary.stl",
        "ply/valid/binary.ply",
    ],
)
def test_no_cut_of_a_binary_file_passes(name):
    data, format = (CORPUS / name).read_bytes(), name.split("/")[0]
    ends = range(1, len(data) - 4, 7)  # DisPerSE does not read its last marker
    assert [end for end in ends if meshlint.lint(data[:end], format=format).ok] == []


if __name__ == "__main__":
    for file in [*map(Path, sys.argv[2:])] or FILES:
        with tempfile.TemporaryDirectory() as place:
            print(file.name, sorted(set(crashes(file, Path(place), int(sys.argv[1])))), flush=True)
