import gzip
import os
import shutil
import subprocess

import pytest

from meshlint import Config
from meshlint.core.finding import Finding, editing
from meshlint.core.format import Context
from meshlint.core.place import Edit, Place
from meshlint.formats import registry
from meshlint.run.checking import Job, check_path
from meshlint.run.fixing import repair
from meshlint.run.policy import Policy
from meshlint.text.decoding import decode
from support import BAD_INDEX, CORPUS, corpus, edited, run, write

GRID, NET, HOUSE = "ndfield/valid/grid.a.ND", "ndnet/valid/square.a.NDnet", "inmost/valid/house.xml"
JVX_SPELLINGS = ("encoding", "attribute-spelling", "single-quoted-dim", "unread-markup")
JVX_SPELLINGS += ("line-break-in-item", "line-break-in-point")
SURVEY_SPELLINGS = ("blank-line", "encoding", "line-ends", "no-final-newline")
REPAIRED = {
    **{f"jvx/invalid/{name}.jvx": corpus("jvx/valid/tent.jvx") for name in JVX_SPELLINGS},
    "jvx/invalid/comment-spelling.jvx": edited("jvx/invalid/comment-spelling.jvx", "<!--the", "<!-- the"),
    **{f"ndsurvey/invalid/{name}.txt": corpus("ndsurvey/valid/box.txt") for name in SURVEY_SPELLINGS},
    "obj/invalid/encoding.obj": corpus("obj/valid/tetrahedron.obj"),
    "stl/invalid/encoding.stl": corpus("stl/valid/text.stl"),
    "stl/invalid/spelling.stl": corpus("stl/valid/text.stl"),
    "stl/invalid/bad-number.stl": edited("stl/valid/text.stl", "vertex 0 1 0", "vertex 0 1.0 0"),
    "ndfield/invalid/full-buffer.a.ND": edited("ndfield/invalid/full-buffer.a.ND", "\n0.5", "\n 0.5"),
    "vtk/invalid/encoding.vtk": corpus("vtk/valid/tetrahedra.vtk"),
    "ndfield/invalid/lone-tab.a.ND": edited("ndfield/invalid/lone-tab.a.ND", "\t", " "),
    "ndnet/invalid/encoding.a.NDnet": corpus(NET),
    "ndnet/invalid/line-ends.a.NDnet": corpus(NET),
    "ndnet/invalid/header.a.NDnet": corpus(NET),
    "ndnet/invalid/blank-line.a.NDnet": corpus(NET),
    "ndnet/invalid/bbox-spelling.a.NDnet": corpus(NET),
    "ndfield/invalid/line-ends.a.ND": corpus(GRID),
    "ndfield/invalid/header.a.ND": corpus(GRID),
    "ndfield/invalid/blank-line.a.ND": corpus(GRID),
    "ndfield/invalid/tab-separator.a.ND": corpus(GRID),
    "ndfield/invalid/no-final-newline.a.ND": corpus(GRID),
    "ndfield/invalid/fortran-exponent.a.ND": edited(GRID, "1.5", "0.15e+01"),
    "ndfield/invalid/long-line.a.ND": edited("ndfield/invalid/long-line.a.ND", "1 " * 1000, "1 " * 999 + "1\n"),
    "inmost/invalid/encoding.xml": corpus(HOUSE),
    "inmost/invalid/token-touches-end.xml": corpus(HOUSE),
    "inmost/invalid/dimension-attribute.xml": edited(HOUSE, 'Number="9"', 'Number="9" Dimensions="3"'),
}


def fixed(tmp_path, data, **settings):
    path = tmp_path / "file"
    path.write_bytes(data)
    check_path(Job("file", path, Config(**settings), format="ndsurvey" if b"# px" in data[:9] else None, fix="write"))
    return path.read_bytes()


@pytest.mark.parametrize("name", REPAIRED)
def test_a_fix_changes_just_its_bytes_and_only_once(tmp_path, name):
    assert fixed(tmp_path, corpus(name)) == REPAIRED[name] == fixed(tmp_path, REPAIRED[name])


def test_the_size_of_a_binary_stl_file_settles_its_count(tmp_path):
    write(tmp_path, {"a.stl": corpus("stl/invalid/count-mismatch.stl")})
    assert run("--fix", "a.stl", cwd=tmp_path).returncode == 0
    assert (tmp_path / "a.stl").read_bytes() == corpus("stl/valid/binary.stl")


def test_every_fixable_rule_is_tried():
    tried = {"count-mismatch", *(name.split("/")[-1].split(".")[0] for name in REPAIRED)}
    assert {rule.id.split("/")[1] for rule in registry.rules().values() if rule.fixable} == tried


@pytest.mark.slow
def test_nothing_else_is_touched(tmp_path):
    for path in CORPUS.glob("*/invalid/*.*"):
        if path.relative_to(CORPUS).as_posix() not in REPAIRED and path.parts[-3] != "ndsurvey":
            assert fixed(tmp_path, path.read_bytes()) == path.read_bytes(), path.name


def test_many_fixes_keep_a_legacy_code_page(tmp_path):
    broken = b"NDFIELD\r\n[2 2]\r\n#Gr\xf6\xdfe\r\n\r\n\r\nBBOX [0 0]\t[2 2]\r\n1D0\t2d0\r\n3\t\t4"
    assert fixed(tmp_path, broken) == b"ANDFIELD\n[2 2]\n#Gr\xf6\xdfe\nBBOX [0 0] [2 2]\n1e0 2e0\n3\t 4\n"


def test_a_file_that_was_cut_short_gets_no_newline(tmp_path):
    assert fixed(tmp_path, corpus(GRID)[:-7]) == corpus(GRID)[:-7]


def test_ignored_rules_and_archives_are_left(tmp_path):
    data = corpus("ndnet/invalid/line-ends.a.NDnet")
    assert fixed(tmp_path, data, ignore=["compat"]) == data
    assert fixed(tmp_path, packed := gzip.compress(data)) == packed


def test_a_failed_write_loses_nothing(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_disk)
    data = corpus("ndnet/invalid/line-ends.a.NDnet")
    assert fixed(tmp_path, data) == data
    assert os.listdir(tmp_path) == ["file"]


def test_the_command_keeps_permissions_and_links(tmp_path):
    write(tmp_path, {"real.jvx": b"\xef\xbb\xbf" + BAD_INDEX})
    (tmp_path / "real.jvx").chmod(0o640)
    (tmp_path / "link.jvx").symlink_to("real.jvx")
    assert "1 fixable with --fix" in run("link.jvx", cwd=tmp_path).stdout
    done = run("--fix", "link.jvx", cwd=tmp_path)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (1, "Checked 1 file: 1 error. Fixed 1.")
    assert (tmp_path / "link.jvx").is_symlink() and (tmp_path / "real.jvx").read_bytes() == BAD_INDEX
    assert (tmp_path / "real.jvx").stat().st_mode & 0o777 == 0o640


def test_diff_writes_nothing(tmp_path):
    write(tmp_path, {"a.ND": corpus("ndfield/invalid/header.a.ND")})
    done = run("--diff", "a.ND", cwd=tmp_path)
    assert done.returncode == 1
    assert done.stdout.startswith("--- a.ND\n+++ a.ND\n@@ -1,4 +1,4 @@\n-NDFIELD\n+ANDFIELD\n [3 2]\n")
    assert (tmp_path / "a.ND").read_bytes() == corpus("ndfield/invalid/header.a.ND")


@pytest.mark.skipif(not shutil.which("patch"), reason="patch is not installed")
def test_the_diff_is_a_patch_that_makes_the_same_repairs(tmp_path):
    write(tmp_path, {"meshlint.toml": corpus("ndsurvey/meshlint.toml")})
    odd = ["a b.ND", " a.ND ", 'a\tb"\\.ND', "é \x1b.ND"]
    write(
        tmp_path, {name: corpus(name) for name in REPAIRED} | dict.fromkeys(odd, corpus("ndfield/invalid/header.a.ND"))
    )
    diff = run("--diff", tmp_path, cwd=tmp_path).stdout
    subprocess.run(["patch", "--binary", "-p0"], input=diff.encode(), cwd=tmp_path, check=True, capture_output=True)
    assert {name: (tmp_path / name).read_bytes() for name in REPAIRED} == REPAIRED
    assert {(tmp_path / name).read_bytes() for name in odd} == {corpus(GRID)}


def test_the_diff_escapes_other_control_characters(tmp_path):
    write(tmp_path, {"a.ND": b"NDFIELD\n[1]\n#\x1b[2J\n1\n"})
    assert "\n #\\x1b[2J\n" in run("--diff", "a.ND", cwd=tmp_path).stdout


@pytest.mark.parametrize(("marks", "left"), [(60, 0), (61, 1)])
def test_a_file_gets_sixty_fixes_at_most(marks, left):
    rule = registry.rules()["ndnet/header"]

    def read(source):
        context = Context(source)
        if count := source.data.count(b"!"):
            fix = editing(lambda: [Edit(0, 1, b"")])
            context.report(rule, Finding("a mark", Place(0, 1), count=count, fix=fix))
        return context

    context, made = repair(read(decode(b"!" * marks + b"a")), read, Policy(Config(), None, "a"))
    assert (len(made), context.source.data) == (60, b"!" * left + b"a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
@pytest.mark.parametrize("ending", ["", "\n"])
def test_legacy_vtk_with_lines_that_end_in_cr_is_mended(tmp_path, encoding, ending):
    sound = corpus("vtk/valid/roof.vtk")
    data = (sound.decode().replace("\n", "\r") + ending).encode(encoding)
    assert fixed(tmp_path, data).rstrip() == sound.rstrip()
