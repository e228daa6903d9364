"""The parts of a run, one by one: reading, locating, patching, batching and showing progress."""

import bz2
import gzip
import io
import itertools
import lzma
import os
import zipfile
from concurrent.futures import Future
from contextlib import nullcontext
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

import meshlint
from meshlint.core.limits import LimitExceeded, Limits
from meshlint.core.place import Place
from meshlint.formats import registry
from meshlint.run import workers
from meshlint.run.checking import Job, check_path
from meshlint.run.containers import Content
from meshlint.run.damage import merge_conflict
from meshlint.run.diffs import unified_diff
from meshlint.run.jobs import cost, run_jobs
from meshlint.run.locating import Locator
from meshlint.run.members import matching
from meshlint.run.policy import Policy
from meshlint.run.settings import _still_ignored
from meshlint.run.silencing import _selectors_in
from meshlint.text.decoding import decode
from support import SOUND, raising, write


class Pipe(io.BytesIO):
    def seekable(self):
        return False


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize("size", [100, 2**18, 2**18 + 1, 3 * 2**20])
@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_a_stream_is_read_from_where_it_stands_up_to_the_limit(kind, size):
    def read(limit):
        stream = kind(b"skipped" + data)
        stream.read(7)
        return Content(stream, Limits(file_size=limit)).read()

    data = bytes(range(33, 127)).ljust(size - 1) + b"$"
    assert read(size) == data
    with pytest.raises(LimitExceeded, match="the file has"):
        read(size - 1)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: zipped({"a": data})])
@pytest.mark.parametrize("kind", [io.BytesIO, Pipe])
def test_an_archive_is_held_to_the_limit_on_what_it_unpacks_to(kind, pack):
    def read(limit):
        stream = kind(b"skipped" + pack(b"a" * 300_000))
        stream.read(7)
        return Content(stream, Limits(unpacked_size=limit)).read()

    assert read(300_000) == b"a" * 300_000
    with pytest.raises(LimitExceeded, match="unpacks to over 299,999"):
        read(299_999)


def test_a_zip_that_is_cut_short_is_damaged():
    assert Content(io.BytesIO(zipped({"a": SOUND})[:-30]), Limits()).damage


def test_members_match_by_their_path_or_name_in_any_case():
    names = ["3D/a.model", "3D/B.MODEL", "__MACOSX/3D/a.model", "dir.model/", "other/a.model.txt", "x/a.model"]
    archive = zipfile.ZipFile(io.BytesIO(zipped(dict.fromkeys(names, b""))))
    found = [[one.filename for one in matching(archive, pattern)] for pattern in ("*.model", "/3d/*", "a.model")]
    assert found == [[*names[:2], names[5]], names[:2], [names[0], names[5]]]


@pytest.mark.parametrize(
    ("text", "blamed", "start"),
    [
        ("<<<<<<< ours\na\n", [], 0),
        ("a\n<<<<<<< ours\na\n", [], None),
        ("a <<<<<<< b\n<<<<<<< ours\n>>>>>>> theirs\n", [], 12),
        ("a <<<<<<< b", [2], None),
        ("a\n<<<<<< six\n>>>>>> six\n", [2], None),
        ("a\n=======\nb\n", [1, 10], None),
        ("a\n=======\nb\n", [2], 2),
        ("a\n=======\nb\n", [9], 2),
    ],
)
def test_which_markers_make_a_merge_conflict(text, blamed, start):
    finding = merge_conflict(text.encode(), [Place(at, at) for at in blamed])
    assert (finding and finding.place.start) == start


def located(before, token, after):
    data, start = f"{before}{token}{after}".encode(), len(before.encode())
    place = Place(start, start + len(token.encode()))
    return Locator(data, [place]), place


def test_columns_count_characters_on_the_line():
    locator, place = located("\né€𝄞", "x\ny", "")
    location = locator.location(place)
    assert (location.line, location.column, location.end_line, location.end_column) == (2, 4, 3, 2)


@pytest.mark.parametrize(
    ("lengths", "shown"),
    [
        ((60, 10, 40), ("b" * 60, "t" * 10, "a" * 40)),
        ((61, 10, 40), ("…" + "b" * 39, "t" * 10, "a" * 40)),
        ((40, 10, 61), ("b" * 40, "t" * 10, "a" * 59 + "…")),
        ((41, 10, 60), ("…" + "b" * 39, "t" * 10, "a" * 60)),
        ((900, 900, 5), ("…" + "b" * 39, "t" * 69 + "…", "")),
        ((0, 1, 900), ("", "t", "a" * 108 + "…")),
    ],
)
def test_an_excerpt_has_110_characters_at_most(lengths, shown):
    locator, place = located(*(letter * length for letter, length in zip("bta", lengths, strict=True)))
    excerpt = locator.excerpt(place)
    assert (
        excerpt.text[: excerpt.start],
        excerpt.text[excerpt.start : excerpt.end],
        excerpt.text[excerpt.end :],
    ) == shown


def fingerprint(before, token, after):
    locator, place = located(before, token, after)
    return locator.fingerprint(place)


@pytest.mark.parametrize(("before", "after", "reach"), [(100, 10, 100), (100, 11, 12), (400, 400, 12)])
def test_a_fingerprint_takes_a_short_line_whole_and_of_a_long_one_twelve_bytes_on_each_side(before, after, reach):
    def with_change(distance):
        return fingerprint(("x" + "b" * (distance - 1)).rjust(before, "b"), "t", "a" * after)

    plain = fingerprint("b" * before, "t", "a" * after)
    assert with_change(reach) != plain
    assert reach == before or with_change(reach + 1) == plain
    assert fingerprint("line\n  " + "b" * before, "t", "a" * after + " \r\nline") == plain


def patch(old, new, name="a"):
    return unified_diff(name, decode(old.encode()), decode(new.encode()))


def numbered(count, *changed):
    return "".join(f"{line}{'!' * (line in changed)}\n" for line in range(1, count + 1))


@pytest.mark.parametrize("count", [20, 2002, 2004, 5000])
def test_a_patch_has_three_lines_around_a_change_however_long_the_file_is(count):
    line = count - 5
    before, after = (" " + "\n ".join(map(str, range(first, first + 3))) for first in (line - 3, line + 1))
    hunk = f"@@ -{line - 3},7 +{line - 3},7 @@\n{before}\n-{line}\n+{line}!\n{after}\n"
    assert patch(numbered(count), numbered(count, line)) == f"--- a\n+++ a\n{hunk}"


def test_changes_far_apart_in_a_long_file_are_one_hunk():
    assert patch(numbered(2000), numbered(2000, 1, 2000)).count("@@ -") == 2
    lines = patch(numbered(2001), numbered(2001, 1, 2001)).splitlines()
    assert lines[2:6] == ["@@ -1,2001 +1,2001 @@", "-1", "+1!", " 2"] and lines[-2:] == ["-2001", "+2001!"]
    lines = patch("\n" + numbered(2001), numbered(2001, 2001)).splitlines()
    assert lines[2:5] == ["@@ -1,2002 +1,2001 @@", "-", "-1"] and lines[-1] == "+2001!"


def test_a_patch_keeps_tabs_and_says_where_no_newline_is():
    assert patch("a\tb\x1b", "a\tb\x1b\n").endswith("-a\tb\\x1b\n\\ No newline at end of file\n+a\tb\\x1b\n")


@pytest.mark.parametrize(
    ("name", "label"),
    [("a b", "a b\t"), (" a", '" a"'), ('"a', '"\\042a"'), ("a\nb", '"a\\012b"'), ("/elsewhere/a", "/elsewhere/a")],
)
def test_a_patch_names_its_file_as_patch_reads_it(name, label, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert patch("a\n", "b\n", name).startswith(f"--- {label}\n")
    assert patch("a\n", "b\n", str(tmp_path / "in/a")).startswith("--- in/a\n")


def jobs_of(folder, *sizes):
    write(folder, {f"{number}.jvx": SOUND.ljust(size) for number, size in enumerate(sizes)})
    return [Job(path.name, path, meshlint.Config()) for path in sorted(folder.glob("*.jvx"))]


class Refusing:
    """An executor whose batches all fail."""

    def __init__(self, error):
        self.error, self.batches = error, []

    def submit(self, _work, batch):
        self.batches.append([job.name for job in batch])
        future = Future()
        future.set_exception(self.error)
        return future


def test_small_files_travel_together_and_a_lost_batch_is_reported(tmp_path):
    executor = Refusing(RuntimeError("gone"))
    outcomes = list(run_jobs(jobs_of(tmp_path, 1_400_000, 649_999, 650_000, 1000, 1000), executor))
    assert executor.batches == [["0.jvx"], ["1.jvx", "2.jvx", "3.jvx"], ["4.jvx"]]
    assert [one.rule for outcome in outcomes for one in outcome.report.diagnostics] == ["internal/error"] * 5
    with pytest.raises(meshlint.ConfigError):
        list(run_jobs(jobs_of(tmp_path), Refusing(meshlint.ConfigError("wrong"))))


def test_a_path_that_is_gone_costs_nothing_and_is_reported_at_its_start(tmp_path):
    job = Job("gone", tmp_path / "gone", meshlint.Config())
    (diagnostic,) = check_path(job).report.diagnostics
    assert (cost(job), diagnostic.location.column, diagnostic.location.end_column) == (0, 1, 1)
    assert diagnostic.message == f"the path cannot be read: {os.strerror(2)}"


RANKED = ["ALL", "jvx", "count", "jvx/num-mismatch"]


@pytest.mark.parametrize(("wide", "narrow"), list(itertools.combinations(RANKED, 2)))
def test_of_two_severities_the_one_for_the_narrower_selector_holds(wide, narrow):
    for severity in {wide: "error", narrow: "note"}, {narrow: "note", wide: "error"}:
        policy = Policy(meshlint.Config(severity=severity, show_notes=True), None, "jvx")
        assert policy.severity(registry.rule_with("jvx/num-mismatch")) == "note"


@pytest.mark.parametrize(
    ("select", "ignore", "is_shown"),
    [
        ("jvx", "ALL", True),
        ("ALL", "jvx", False),
        ("jvx", "jvx", False),
        ("count", "jvx", False),
        ("jvx/num-mismatch", "count", True),
        ("jvx/num-mismatch", "jvx/num-mismatch", False),
        ("xit", "xit", False),
    ],
)
def test_only_a_rules_own_id_is_selected_against_an_ignored_group(select, ignore, is_shown):
    policy = Policy(meshlint.Config(select=[select], ignore=[ignore]), None, "jvx")
    assert bool(policy.severity(registry.rule_with("jvx/num-mismatch"))) is is_shown


@pytest.mark.parametrize(
    ("sizes", "wanted", "count"),
    [((7_000_000, 5_899_999), 8, 1), ((7_000_000, 5_900_000), 8, 2), ((7_000_000,) * 3, 2, 2), ((), None, 1)],
)
def test_workers_start_if_the_files_beside_the_largest_are_worth_it(sizes, wanted, count, tmp_path):
    assert workers.worker_count(jobs_of(tmp_path, *sizes), wanted) == count


def test_a_line_break_may_be_the_first_byte():
    assert Locator(b"\nab", [Place(2, 3)]).positions[2] == (2, 2)


def test_a_fingerprint_takes_a_short_line_whole():
    def fingerprint(line):
        return Locator(line, []).fingerprint(Place(20, 21))

    assert fingerprint(b"a" * 20 + b"X") != fingerprint(b"b" + b"a" * 19 + b"X")


def test_a_patch_of_the_last_line_has_no_line_after_it():
    patch = unified_diff("a", decode(b"1\n2\n"), decode(b"1\n3\n"))
    assert patch == "--- a\n+++ a\n@@ -1,2 +1,2 @@\n 1\n-2\n+3\n"


@pytest.mark.parametrize(("name", "label"), [("a ", '"a "'), ("a\x7f", '"a\\177"')])
def test_a_name_that_patch_would_misread_is_quoted(name, label):
    assert unified_diff(name, decode(b"1\n"), decode(b"2\n")).startswith(f"--- {label}\n")


@pytest.mark.parametrize(
    ("settings", "is_shown"),
    [
        ({}, False),
        ({"show_notes": True}, True),
        ({"select": ["jvx/unused-point"]}, True),
        ({"severity": {"jvx/unused-point": "warning"}}, True),
        ({"show_notes": True, "ignore": ["jvx"]}, False),
    ],
    ids=str,
)
def test_a_note_is_worked_out_only_where_it_is_shown(settings, is_shown):
    assert Policy(meshlint.Config(**settings), None, "jvx").shows(registry.rules()["jvx/unused-point"]) == is_shown


@pytest.mark.parametrize(
    ("text", "selectors"),
    [
        ("count, index, value because of count", ["count", "index", "value"]),
        ("count, jvx/x a/b: old", ["count", "jvx/x", "a/b"]),
        ("count: see docs/old, index", ["count"]),
        ("count since then, index", ["count"]),
        ("count: a/b", ["count"]),
        ("count, then index", ["count"]),
    ],
)
def test_the_selectors_of_a_comment_end_where_its_reason_starts(text, selectors):
    assert [word[0] for word in _selectors_in(text, registry.selectors(()))] == selectors


@pytest.mark.parametrize(("affinity", "processors", "count"), [({0, 1, 2}, 9, 3), (None, 5, 5), (None, None, 1)])
def test_there_is_a_worker_for_each_processor(affinity, processors, count, monkeypatch):
    monkeypatch.setattr(workers, "cost", lambda _: 10**9)
    monkeypatch.setattr(os, "cpu_count", lambda: processors)
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    if affinity:
        monkeypatch.setattr(os, "sched_getaffinity", {0: affinity}.get, raising=False)
    assert (workers.worker_count([None] * 20, None), workers.worker_count([None] * 20, 7)) == (count, 7)


@pytest.mark.parametrize(
    ("platform", "fix", "ends"), [("linux", "write", True), ("win32", None, True), ("win32", "write", False)]
)
def test_ctrl_c_ends_the_workers_unless_that_could_cut_a_write_short(platform, fix, ends, monkeypatch):
    child = Mock()
    monkeypatch.setattr(workers, "worker_count", lambda *_: 2)
    monkeypatch.setattr(workers, "_pool", nullcontext)
    monkeypatch.setattr(workers, "run_jobs", raising(KeyboardInterrupt()))
    monkeypatch.setattr(workers, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr("multiprocessing.active_children", lambda: [child])
    with pytest.raises(KeyboardInterrupt):
        workers.check_all([Job("a", None, meshlint.Config(), fix=fix)], 2)
    assert child.terminate.called == ends


@pytest.mark.parametrize(
    ("ignored", "added", "select", "left"),
    [
        (["ALL"], ["index"], [], ["ALL"]),
        (["count", "jvx/color-range"], ["jvx/face-index-range"], [], ["count", "jvx/color-range"]),
        (["ndpairs"], ["ndpairs"], [], []),
    ],
)
def test_what_stays_ignored_when_the_command_line_selects_more(ignored, added, select, left):
    assert list(_still_ignored(ignored, added, meshlint.Config(select=select))) == left


def test_an_ignored_family_is_split_around_the_rules_that_are_selected():
    config = meshlint.Config(select=["limit/nesting"])
    family = {rule.id for rule in registry.selected_by("limit")}
    left = _still_ignored(("limit",), ("limit/file-size", "jvx"), config)
    assert set(left) == family - {"limit/nesting", "limit/file-size"} and left
