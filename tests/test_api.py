import bz2
import dataclasses
import gzip
import io
import lzma
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pydantic
import pytest

import meshlint
import samples
from meshlint.formats import registry
from support import BAD_INDEX, CORPUS, SOUND, WARNED, corpus, corpus_report, edited, found, only, rules, write

AT_THE_INDEX = [("jvx/face-index-range", 19, 8)]


def zipped(*members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in members:
            archive.writestr(name, BAD_INDEX)
    return buffer.getvalue()


def test_a_path_bytes_and_a_file_give_the_same(tmp_path, capsys):
    write(tmp_path, {"a.jvx": BAD_INDEX})
    with open(tmp_path / "a.jvx", "rb") as stream:
        for source in (tmp_path / "a.jvx", str(tmp_path / "a.jvx"), BAD_INDEX, io.BytesIO(BAD_INDEX), stream):
            assert found(source) == AT_THE_INDEX
    assert capsys.readouterr() == ("", "")


def test_a_diagnostic_has_the_published_fields():
    assert only(BAD_INDEX).model_dump(
        include={"rule", "severity", "category", "message", "location", "hint", "count"}
    ) == {
        "rule": "jvx/face-index-range",
        "severity": "error",
        "category": "index",
        "message": "face 2 names point 5, but the points are numbered 0 to 4",
        "location": {
            "line": 19,
            "column": 8,
            "end_line": 19,
            "end_column": 9,
            "pointer": "/jvx-model/geometries/geometry[1]/faceSet/faces/f[3]",
            "member": None,
            "item": None,
        },
        "hint": "correct the index, or restore a lost point; the last one is number 4, not 5",
        "count": 1,
    }
    (related,) = only(BAD_INDEX).related
    assert (related.message, related.location.line, related.location.column) == ("5 points are listed here", 7, 1)


def test_reports_are_frozen_and_survive_json():
    report = meshlint.lint_paths([CORPUS / "jvx"])
    assert meshlint.Report.model_validate_json(report.model_dump_json()) == report
    with pytest.raises(pydantic.ValidationError):
        report.files[0].path = "other"


def test_ok_follows_strict():
    assert not meshlint.lint(BAD_INDEX).ok
    assert meshlint.lint(WARNED).ok
    assert not meshlint.lint(WARNED, config=meshlint.Config(strict=True)).ok


def test_bad_arguments_raise(tmp_path):
    with pytest.raises(FileNotFoundError):
        meshlint.lint(tmp_path / "absent.jvx")
    with pytest.raises(ValueError, match="did you mean `jvx`"):
        meshlint.lint(SOUND, format="jvz")
    with pytest.raises(TypeError):
        meshlint.lint(io.StringIO("text"))


@pytest.mark.parametrize(
    "packed",
    [
        gzip.compress(BAD_INDEX),
        lzma.compress(BAD_INDEX),
        bz2.compress(BAD_INDEX),
        zipped("a.jvx"),
        zipped("a.jvx", "__MACOSX/._a.jvx"),
    ],
)
def test_archives_are_opened(packed):
    assert found(packed) == AT_THE_INDEX


def test_a_zip_of_several_files_is_not_opened():
    assert "2 files" in only(zipped("a.jvx", "b.jvx")).message


def test_a_forced_format_says_what_is_wrong():
    assert only(SOUND, format="xit").message == "the root element is `jvx-model`, but must be `isotable`"


def test_columns_count_characters_in_any_encoding():
    text = edited("jvx/valid/tent.jvx", "<f>2 3 4", '<f name="grüß €">2 3 5').decode()
    for encoding in ("utf-8", "utf-16", "windows-1252"):
        assert found(text.replace("UTF-8", encoding).encode(encoding))[-1] == ("jvx/face-index-range", 19, 22)


SAVINGS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("format", registry.formats())
@pytest.mark.slow
def test_how_a_file_is_saved_adds_one_compat_warning_at_most(format, saving):
    for path in sorted(CORPUS.glob(f"{format}/invalid/*.*")):
        if (
            path.stem.split(".")[0]
            in ("expected", "encoding", "line-ends", "large-file", "full-buffer", "long-comment")
            or b"\0" in path.read_bytes()
        ):
            continue
        plain, saved = found(path.read_bytes()), found(SAVINGS[saving](path.read_text("utf-8")))
        added = [rule for rule, _, _ in set(saved) - set(plain)]
        assert set(plain) <= set(saved), path.name
        assert len(added) <= 1 and all(rule.endswith(("/encoding", "/line-ends")) for rule in added), path.name


def test_a_bad_index_on_line_one_million():
    lines = bytes(samples.jvx(340_000).data).split(b"\n")
    lines[999_999] = b"<f>0 1 999999</f>"
    assert found(b"\n".join(lines))[-1] == ("jvx/face-index-range", 1_000_000, 8)


def test_many_hits_are_one_diagnostic():
    diagnostic = only(bytes(samples.jvx(2500).data).replace(b"<f>", b"<f>99999"))
    assert (diagnostic.count, len(diagnostic.related)) == (2 * 49 * 49, 4)


def test_unrelated_faults_are_all_reported():
    data = edited("jvx/valid/tent.jvx", "Tent", "A & B", "<p>2 0 0", "<p>2 0", "<f>3 0 4", "<f>3 0 8")
    assert rules(data) == ["xml/not-well-formed", "jvx/point-dimension", "jvx/face-index-range"]


def test_an_unreadable_path_is_a_diagnostic(tmp_path):
    (file,) = meshlint.lint_paths([tmp_path / "absent.jvx"]).files
    assert [one.rule for one in file.diagnostics] == ["file/unreadable"]


def test_a_crash_in_one_file_spares_the_others(tmp_path, monkeypatch):
    write(tmp_path, {"a.xit": corpus("xit/valid/cube.xit"), "b.jvx": BAD_INDEX})
    monkeypatch.setitem(registry.formats(), "xit", dataclasses.replace(registry.formats()["xit"], read=lambda _: 1 / 0))
    report = meshlint.lint_paths([tmp_path], config=meshlint.Config(select=["jvx"]))
    assert [one.rule for file in report.files for one in file.diagnostics] == ["internal/error", "jvx/face-index-range"]


@pytest.mark.slow
def test_threads_give_the_same_report():
    with ThreadPoolExecutor(4) as executor:
        assert meshlint.lint_paths([CORPUS], executor=executor) == corpus_report()


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_report():
    from dask.distributed import Client

    paths = [CORPUS / "ndnet", CORPUS / "xit"]
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        assert meshlint.lint_paths(paths, executor=client.get_executor(pure=False)) == meshlint.lint_paths(paths)


@pytest.mark.parametrize(("name", "shown"), [("a.jvx", "a.jvx"), ("", "<bytes>"), (3, "<bytes>")])
def test_a_stream_is_reported_under_its_name_if_it_has_one(name, shown):
    stream = io.BytesIO(SOUND)
    stream.name = name
    assert meshlint.lint(stream).path == shown


def test_the_package_lists_its_public_names():
    assert dir(meshlint) == sorted([*meshlint.__all__, "__version__"])
