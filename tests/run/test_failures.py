"""A run survives a killed worker, a lack of memory, and files that it cannot read or write."""

import errno
import io
import multiprocessing
import os
import signal
import zipfile
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

import meshlint
from meshlint.core.limits import Limits
from meshlint.run import jobs, workers
from meshlint.run.checking import Job, check_path
from meshlint.run.containers import Content
from meshlint.run.members import head_of
from meshlint.run.writing import replace_unchanged
from support import CORPUS, SOUND, edited, only, raising, rules, write


def test_a_killed_worker_costs_only_the_file_that_killed_it(tmp_path, monkeypatch):
    def check_or_die(job):
        if job.name == "b.jvx":
            os.kill(os.getpid(), signal.SIGKILL)
        return check_path(job)

    def forking_pool(count):
        return ProcessPoolExecutor(count, multiprocessing.get_context("fork"))

    monkeypatch.setattr(jobs, "check_path", check_or_die)
    monkeypatch.setattr(workers, "_pool", forking_pool)
    monkeypatch.setattr(workers, "_COST_WORTH_WORKERS", 0)
    write(tmp_path, files := dict.fromkeys(["a.jvx", "b.jvx", "c.jvx"], SOUND))
    outcomes = workers.check_all([Job(name, tmp_path / name, meshlint.Config()) for name in files], 2)
    assert [[one.rule for one in outcome.report.diagnostics] for outcome in outcomes] == [[], ["internal/error"], []]


def test_batches_that_are_no_longer_wanted_are_cancelled(tmp_path, monkeypatch):
    first, second = Future(), Future()
    first.set_result(["outcome"])
    futures = iter([first, second])
    monkeypatch.setattr(jobs, "_COST_OF_A_BATCH", 0)
    job = Job("a.jvx", tmp_path / "a.jvx", meshlint.Config())
    outcomes = jobs.run_jobs([job, job], SimpleNamespace(submit=lambda *_: next(futures)))
    assert next(outcomes) == "outcome" and not second.cancelled()
    outcomes.close()
    assert second.cancelled()


@pytest.mark.parametrize(
    ("error", "rule", "says"),
    [
        (MemoryError(), "limit/file-size", "not enough memory"),
        (KeyError("lost"), "internal/error", "'lost' (support.py:"),
    ],
)
def test_a_failure_before_the_format_is_known_is_a_diagnostic(monkeypatch, error, rule, says):
    monkeypatch.setattr("meshlint.run.checking.Content", raising(error))
    diagnostic = only(SOUND)
    at = diagnostic.location
    assert (diagnostic.rule, at.line, at.column, at.end_line, at.end_column) == (rule, 1, 1, 1, 1)
    assert says in diagnostic.message


def test_an_error_of_the_disk_is_not_taken_for_a_damaged_archive():
    class Failing(io.BytesIO):
        read1 = raising(OSError(errno.EIO, "Input/output error"))

    with pytest.raises(OSError, match="Input/output error"):
        Content(Failing(SOUND), Limits())


def test_a_zip_method_without_a_bound_on_the_size_is_not_unpacked():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.jvx", SOUND)
    assert "not compressed with deflate" in only(packed.getvalue()).message
    with zipfile.ZipFile(packed) as archive, pytest.raises(zipfile.BadZipFile, match="not compressed with deflate"):
        head_of(archive, archive.infolist()[0], 10)


@pytest.mark.parametrize(
    ("others", "found"), [(["folder/", "__MACOSX/._a.jvx"], []), (["b.jvx"], ["file/unknown-format"])]
)
def test_a_zip_archive_is_opened_if_it_holds_one_real_file(others, found):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in [*others, "a.jvx"]:
            archive.writestr(name, SOUND * name.endswith(".jvx"))
    assert rules(packed.getvalue()) == found


def test_a_file_that_may_not_be_written_is_not_replaced(tmp_path, monkeypatch):
    write(tmp_path, {"a.jvx": b"old"})
    monkeypatch.setattr(os, "access", lambda *_: False)  # no mode stops root
    assert replace_unchanged(tmp_path / "a.jvx", b"old", b"new") == "Permission denied"
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_an_included_file_whose_name_is_too_long_is_reported(tmp_path):
    write(tmp_path, {"a.xml": edited("inmost/valid/included.xml", "parts/heat.txt", "x" * 300)})
    assert only(tmp_path / "a.xml").message.endswith(("it cannot be read", "there is no such file"))


def test_an_included_file_that_cannot_be_read_is_reported(monkeypatch):
    read_bytes, refuse = Path.read_bytes, raising(PermissionError())
    monkeypatch.setattr(Path, "read_bytes", lambda path: refuse() if path.name == "heat.txt" else read_bytes(path))
    assert only(CORPUS / "inmost/valid/included.xml").message.endswith("it cannot be read")
