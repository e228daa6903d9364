"""A run loses nothing, hides nothing, and keeps no file in memory."""

import gc
import json
import subprocess
import sys

import numpy as np
import pytest

import meshlint
from meshlint.core.source import Source
from meshlint.text.source_map import Text
from support import BAD_INDEX, CORPUS, SOUND, only, rules, run, write

MARK = b"\xef\xbb\xbf"
BINARY = (
    b"# vtk DataFile Version 3.0\nt\nBINARY\nDATASET POLYDATA\nPOINTS 2 float\n"
    + np.array([0, 0.1, 0.7, 1, 2, 3], ">f4").tobytes()
)


def git(folder, *arguments):
    subprocess.run(["git", "-C", folder, *arguments], check=True, capture_output=True)


@pytest.mark.slow
def test_no_file_waits_for_the_collector():
    files = [path for path in CORPUS.glob("*/*valid/*") if path.is_file()]
    meshlint.lint_paths(files)  # what is imported on first use may leave garbage, once
    gc.collect()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        meshlint.lint_paths(files)
        gc.collect()
        waiting = {type(one).__name__ for one in gc.garbage if isinstance(one, Source | Text)}
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
    assert waiting == set()


def test_a_byte_order_mark_on_a_binary_file_is_fixed(tmp_path):
    write(tmp_path, {"a.vtk": MARK + BINARY})
    assert only(tmp_path / "a.vtk").fixable
    run("--fix", "a.vtk", cwd=tmp_path)
    assert (tmp_path / "a.vtk").read_bytes() == BINARY


@pytest.mark.parametrize(
    "data", [BINARY[:-5], b"# vtk DataFile Version 3.0\nt\nASCII\nDATASET POLYDATA\nPOINTS 2 float\n0 0 0 1"]
)
def test_a_file_that_ends_early_is_not_fixed(tmp_path, data):
    write(tmp_path, {"a.vtk": MARK + data})
    assert not any(one.fixable for one in meshlint.lint(tmp_path / "a.vtk").diagnostics)
    assert "since it ends early" in run("--fix", "a.vtk", cwd=tmp_path).stdout
    assert (tmp_path / "a.vtk").read_bytes() == MARK + data


@pytest.mark.skipif(sys.platform != "linux", reason="only /proc shows who has a file open")
@pytest.mark.parametrize(("mode", "is_fixed"), [("ab", False), ("rb", True)])
def test_a_file_that_another_process_writes_is_not_fixed(tmp_path, mode, is_fixed):
    write(tmp_path, {"a.vtk": MARK + BINARY})
    with open(tmp_path / "a.vtk", mode) as stream, subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=stream):
        output = run("--fix", "a.vtk", cwd=tmp_path).stdout
    assert ("open for writing" not in output) == is_fixed == ((tmp_path / "a.vtk").read_bytes() == BINARY)


def test_tracked_files_are_checked_and_ignored_meshes_counted(tmp_path):
    meshes = {"a.jvx": SOUND, "b.jvx": SOUND, "out/deep/c.jvx": BAD_INDEX, "out/d.xml": SOUND, "out/e.xml": "<a/>"}
    write(tmp_path, {".gitignore": "*.jvx\nout/\n", **meshes})
    git(tmp_path, "init")
    git(tmp_path, "add", "-f", "a.jvx", "out/deep/c.jvx")
    done = run("--output-format", "concise", cwd=tmp_path)
    assert done.stdout.startswith("out/deep/c.jvx:") and "Checked 2 files" in done.stdout
    assert "Git ignores 2 meshes; --no-respect-gitignore checks them." in done.stdout
    assert meshlint.lint_paths(tmp_path).summary.ignored == 2


def test_a_kind_that_is_only_skipped_is_not_overwritten(tmp_path):
    write(tmp_path, {"a.jvx": SOUND, "t.vtt": '<VTKFile type="Table"><Table/></VTKFile>'})
    assert "would replace t.vtt" in run("a.jvx", "-o", "t.vtt", cwd=tmp_path).stderr


def test_an_argument_that_names_a_file_is_no_bundle_of_options(tmp_path):
    write(tmp_path, {"-oops.jvx": BAD_INDEX})
    assert run("--output-format", "concise", "-oops.jvx", "-q", cwd=tmp_path).stdout.startswith("-oops.jvx:")
    assert [path.name for path in tmp_path.iterdir()] == ["-oops.jvx"]


def test_an_lfs_pointer_gets_one_warning(tmp_path):
    write(tmp_path, {"a.vtu": "version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 9\n"})
    diagnostic = only(tmp_path / "a.vtu")
    assert (diagnostic.severity, diagnostic.hint) == ("warning", "git lfs pull")


def test_paths_for_github_run_from_the_top_of_the_repository(tmp_path):
    write(tmp_path, {".git/HEAD": "", "case/a.jvx": BAD_INDEX})
    assert "file=case/a.jvx," in run("--output-format", "github", cwd=tmp_path / "case").stdout
    (result,) = json.loads(run("--output-format", "sarif", cwd=tmp_path / "case").stdout)["runs"][0]["results"]
    assert result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"] == "case/a.jvx"
    write(tmp_path, {"case/a.jvx": BAD_INDEX.replace(b"\n", b"\n\n")})
    (moved,) = json.loads(run("--output-format", "sarif", cwd=tmp_path).stdout)["runs"][0]["results"]
    assert moved["partialFingerprints"] == result["partialFingerprints"]


def test_xmlschemas_limits_stay_and_do_not_bind(tmp_path, monkeypatch):
    import xmlschema

    assert xmlschema.limits.MAX_XML_ELEMENTS == 10**6
    write(tmp_path, {"a.xsd": '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="a"/></schema>'})
    monkeypatch.setattr(xmlschema.limits, "MAX_XML_ELEMENTS", 50)
    assert rules(b"<a>" + b"<b/>" * 99 + b"</a>", schema=tmp_path / "a.xsd") == []
    assert xmlschema.limits.MAX_XML_ELEMENTS == 50


def test_a_schema_may_be_for_the_namespace_of_schemas(tmp_path):
    namespace = "http://www.w3.org/2001/XMLSchema"
    write(
        tmp_path,
        {
            "a.xsd": f'<schema xmlns="{namespace}" targetNamespace="{namespace}"><element name="size" type="int"/></schema>'
        },
    )
    assert rules(f'<size xmlns="{namespace}">1</size>'.encode(), schema=tmp_path / "a.xsd") == []
    assert rules(f'<size xmlns="{namespace}">x</size>'.encode(), schema=tmp_path / "a.xsd") == ["xsd/invalid-value"]
