"""A damaged mesh is never taken for some other file."""

import bz2
import gzip
import lzma

import pytest

import meshlint
from meshlint.formats import registry
from support import BAD_INDEX, CORPUS, SOUND, corpus, edited, rules, write

HOUSE = corpus("inmost/valid/house.xml")


def walked(tmp_path, name, data):
    write(tmp_path, {name: data})
    (file,) = meshlint.lint_paths([tmp_path]).files
    return file.skipped, [one.rule for one in file.diagnostics]


def in_conflict(data, line):
    lines = data.splitlines(keepends=True)
    lines[line] = b"<<<<<<< HEAD\n" + lines[line] + b"=======\n" + lines[line] + b">>>>>>> topic\n"
    return b"".join(lines)


@pytest.mark.parametrize(
    ("name", "data", "outcome"),
    [
        ("a.xml", b"Saving...\n" + HOUSE, (False, ["file/stray-start"])),
        ("a.xml", b'done<?xml version="1.0"?>' + HOUSE, (False, ["file/stray-start"])),
        ("a.xml", b"=======\n" + HOUSE, (False, ["file/merge-conflict"])),
        ("a.xml.gz", gzip.compress(HOUSE)[:30], (False, ["file/damaged-archive"])),
        ("a.xml.xz", lzma.compress(HOUSE)[:-20], (False, ["file/damaged-archive"])),
        ("a.xml.bz2", bz2.compress(HOUSE)[:-20], (False, ["file/damaged-archive"])),
        ("a.xml.gz", gzip.compress(b"<project>" + HOUSE)[:-9], (True, [])),
        ("a.xml", b"", (True, ["file/not-checked"])),
        ("a.xml", b"<doc><![CDATA[\n" + HOUSE + b"]]></doc>", (True, [])),
        ("a.md", b"An example:\n" + HOUSE, (True, [])),
        ("._a.jvx", b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X", (True, [])),
        ("._a.jvx", BAD_INDEX, (False, ["jvx/face-index-range"])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_a_walk_makes_of_a_file(tmp_path, name, data, outcome):
    assert walked(tmp_path, name, data) == outcome


@pytest.mark.parametrize("line", [0, 1, -1])
@pytest.mark.parametrize("format", sorted(registry.formats().keys() - {"ndsurvey", "xsd", "mesh", "vtkhdf"}))
def test_a_merge_conflict_is_called_one(tmp_path, format, line):
    """No walk claims the first two formats that are left out, and the others are no text."""
    path = min(path for path in CORPUS.glob(f"{format}/valid/*.*") if path.stem != "binary")
    assert walked(tmp_path, path.name, in_conflict(path.read_bytes(), line)) == (False, ["file/merge-conflict"])


def test_a_lone_marker_counts_only_where_it_breaks_the_file():
    assert rules(SOUND.replace(b"<f>2", b"=======\n<f>2")) == ["file/merge-conflict"]
    assert rules(BAD_INDEX.replace(b"<title>", b"<!--\n=======\n--><title>")) == ["jvx/face-index-range"]


def test_two_byte_order_marks_are_named():
    data = b"\xef\xbb\xbf" * 2 + edited(
        "jvx/valid/tent.jvx", "<jvx-model>", '<!DOCTYPE jvx-model SYSTEM "jvx.dtd"><jvx-model>'
    )
    assert rules(data) == ["jvx/encoding", "xml/not-well-formed"]


@pytest.mark.parametrize(
    ("data", "select", "incomplete"),
    [
        (SOUND[:200], ["index"], True),
        (SOUND[:200], ["ALL"], False),
        (SOUND.replace(b"2 3 4", b"2 3 x"), ["index"], True),
        (corpus("jvx/invalid/num-mismatch.jvx"), ["index"], False),
        (corpus("jvx/invalid/point-dimension.jvx"), ["jvx/normal-dimension"], True),
        (gzip.compress(SOUND)[:-9], ["index"], True),
    ],
    ids=range(6),
)
def test_a_hidden_finding_that_holds_checks_back_is_counted(data, select, incomplete):
    assert meshlint.lint(data, config=meshlint.Config(select=select)).incomplete == incomplete


def test_the_head_of_an_apple_companion_under_a_plain_name_is_no_mesh(tmp_path):
    assert walked(tmp_path, "a.jvx", b"\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X") == (False, ["file/wrong-format"])


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "it is empty"), (b"words", "no root element was found in it")], ids=str
)
def test_a_walk_says_why_an_xml_file_may_be_a_mesh(tmp_path, data, cause):
    write(tmp_path, {"a.xml": data})
    (file,) = meshlint.lint_paths([tmp_path]).files
    assert (file.format, file.incomplete) == (None, False)
    assert file.diagnostics[0].message == f"skipped: this may be a mesh, but {cause}"


def test_a_damaged_archive_under_the_name_of_a_mesh_keeps_its_format(tmp_path):
    write(tmp_path, {"a.jvx.gz": gzip.compress(SOUND)[:12]})
    (file,) = meshlint.lint_paths([tmp_path]).files
    assert (file.format, file.incomplete, file.diagnostics[0].rule) == ("jvx", False, "file/damaged-archive")


@pytest.mark.parametrize(("lines", "rule"), [(200, "file/stray-start"), (201, "file/unknown-format")])
def test_a_mesh_is_looked_for_at_200_places_below_stray_text(lines, rule):
    assert rules(b"log\n" + b"<1\n" * (lines - 1) + HOUSE) == [rule]


def test_a_mesh_is_found_right_after_one_stray_byte_and_far_down():
    assert rules(b"\n" + b"x" * 9000 + b"\n" + HOUSE) == ["file/stray-start"]
    assert rules(b"x" + SOUND) == ["file/stray-start"]


def test_a_packed_file_is_not_fixable_nor_are_bytes(tmp_path):
    marked = b"\xef\xbb\xbf" + SOUND
    write(tmp_path, {"a.jvx": marked, "b.jvx.gz": gzip.compress(marked)})
    sources = tmp_path / "a.jvx", tmp_path / "b.jvx.gz", marked
    assert [meshlint.lint(source).diagnostics[0].fixable for source in sources] == [True, False, False]


def test_a_file_of_no_known_format_is_an_error_where_it_is_named(tmp_path):
    write(tmp_path, {"a.txt": "words"})
    assert [one.rule for one in meshlint.lint_paths([tmp_path / "a.txt"]).files[0].diagnostics] == [
        "file/unknown-format"
    ]
