"""Checks one file, from its bytes to its report. Whatever goes wrong becomes a diagnostic."""

import traceback
import zipfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Literal

import numpy as np

from meshlint.config import Config
from meshlint.core import file_rules
from meshlint.core.errors import ConfigError
from meshlint.core.finding import Finding
from meshlint.core.format import Format, Reading
from meshlint.core.lifetime import emptied_after_check, one_check
from meshlint.core.limits import FILE_SIZE, LimitExceeded
from meshlint.core.place import FILE_START
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.core.wording import shorten
from meshlint.models import FileReport
from meshlint.run.containers import DAMAGE, Content
from meshlint.run.damage import merge_conflict
from meshlint.run.detection import Complaint, Detection, damage_of, detect
from meshlint.run.diagnosing import diagnose
from meshlint.run.diffs import unified_diff
from meshlint.run.fixing import NO_FIXES, Fixes, ends_early, has_fixes, repair
from meshlint.run.members import unpacked
from meshlint.run.policy import Policy
from meshlint.run.silencing import apply_silencers
from meshlint.run.writing import is_open_for_writing, replace_unchanged
from meshlint.text.decoding import decode, decode_start


@dataclass(frozen=True, eq=False, repr=False)
class Job:
    """All that a worker, perhaps on another machine, needs to check one file."""

    name: str
    path: Path | None
    config: Config
    must_be_known: bool = True
    format: str | None = None
    sketches: bool = False
    fix: Literal["write", "diff", "keep"] | None = None
    """Whether the repaired file is written, shown as a patch, or handed back."""
    only_detect: bool = False
    for_baseline: bool = False
    passed_over: str | None = None
    """Why a walk does not open this path, which then counts as skipped."""
    unreadable: str | None = None
    """Why a walk cannot enter this folder."""


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """A file's report, and what the command needs beyond it."""

    report: FileReport
    policy: Policy
    fixes: Fixes = NO_FIXES
    hit_keys: tuple[tuple[str, ...], ...] = ()
    """For each diagnostic, the keys by which a baseline knows its hits. Only under `Job.for_baseline`."""
    gates: frozenset[str] = frozenset()
    """The ids of the rules whose findings kept other checks from running."""
    also_read: tuple[Path, ...] = ()
    why_skipped: str = ""


def check_path(job: Job) -> Outcome:
    if job.passed_over:
        return replace(_unchecked(job, Detection()), why_skipped=job.passed_over)
    if job.unreadable:
        return unreadable(job, job.unreadable)
    try:
        return _check_safely(job, lambda: open(job.path or "", "rb"))
    except OSError as error:
        return unreadable(job, error.strerror or str(error))


def check_stream(job: Job, stream: IO[bytes]) -> Outcome:
    """Raises only OSError, if the stream does."""
    return _check_safely(job, lambda: nullcontext(stream))


def unreadable(job: Job, cause: str) -> Outcome:
    return failure(job, file_rules.UNREADABLE, f"the path cannot be read: {cause}", "check its name and permissions")


def failure(job: Job, rule: Rule, message: str, hint: str) -> Outcome:
    return _unchecked(job, Detection(None, (rule, Finding(message, FILE_START, hint=hint))))


def _check_safely(job: Job, opener: Callable[[], AbstractContextManager[IO[bytes]]]) -> Outcome:
    try:
        with one_check():
            return _check(job, opener)
    except (OSError, ConfigError):
        raise
    except Exception as error:
        return _unchecked(job, Detection(None, _as_complaint(error)))


def _check(job: Job, opener: Callable[[], AbstractContextManager[IO[bytes]]]) -> Outcome:
    with opener() as stream:  # closed before any fix, since Windows cannot replace an open file
        content = Content(stream, job.config.limits)
        forced = job.format or (job.config.format_for(job.path) if job.path else None)
        detection = detect(content, job.name, forced, job.config, must_be_known=job.must_be_known)
        format = detection.format
        if format and job.only_detect:
            return _outcome(job, format, Reading(decode(b"")))
        if format and content.archive and detection.by_members:
            return _check_members(job, format, content.archive)
        if format is None or not detection.readable:
            return _unchecked(job, detection, decode(content.head, partial=True).data if format else b"")
        try:
            raw = content.read()
        except LimitExceeded as error:
            return _unchecked(job, Detection(format, _as_complaint(error)))
    if content.damage:
        return _unchecked(job, Detection(format, damage_of(content)))

    can_fix = job.path is not None and not content.packed
    source = decode_start(raw, format.text_length(raw))
    is_lossless = source.stored is raw or source.encoded() == raw
    del raw, content  # a decoded copy may be all that is needed from here on
    reading, fixes = _read(job, format, source), NO_FIXES
    why_not_fix = _why_not_fix(job, reading, is_lossless=is_lossless) if can_fix and has_fixes(reading) else None
    if job.fix and can_fix and not why_not_fix:
        reading, fixes = _fix(job, format, reading)
        can_fix = job.fix != "write"  # what is left now, `--fix` would leave again
    if detection.complaint:
        reading.report(*detection.complaint)
    return _outcome(job, format, reading, can_fix=can_fix, why_not_fix=why_not_fix, fixes=fixes)


def _why_not_fix(job: Job, reading: Reading, *, is_lossless: bool) -> str | None:
    """A program that is still writing would go on with the old file, and all that it wrote next would be lost."""
    if ends_early(reading):
        return "it ends early, and may still be being written"
    if job.fix == "write" and job.path and is_open_for_writing(job.path):
        return "another process has it open for writing"
    return None if is_lossless else "some of its bytes are not valid in its encoding"


def _check_members(job: Job, format: Format, archive: zipfile.ZipFile) -> Outcome:
    """One outcome for all members. Each diagnostic names its own."""
    outcomes = []
    try:
        for name, data in unpacked(archive, format.member or "", job.config.limits):
            outcomes.append(_outcome(job, format, _read(replace(job, path=None), format, decode(data)), member=name))
    except ConfigError:
        raise
    except LimitExceeded as error:
        outcomes.append(_unchecked(job, Detection(format, _as_complaint(error))))
    except DAMAGE as error:
        finding = Finding(f"the archive cannot be unpacked: {error}", FILE_START, hint="write or copy it again")
        outcomes.append(_unchecked(job, Detection(format, (file_rules.DAMAGED_ARCHIVE, finding))))
    diagnostics = tuple(one for outcome in outcomes for one in outcome.report.diagnostics)
    incomplete = any(outcome.report.incomplete for outcome in outcomes)
    report = FileReport(
        path=_shown(job), format=format.name, diagnostics=diagnostics, strict=job.config.strict, incomplete=incomplete
    )
    hit_keys = tuple(keys for outcome in outcomes for keys in outcome.hit_keys)
    gates = frozenset(gate for outcome in outcomes for gate in outcome.gates)
    return Outcome(report, Policy(job.config, job.path, format.name), hit_keys=hit_keys, gates=gates)


def _outcome(
    job: Job,
    format: Format,
    reading: Reading,
    *,
    can_fix: bool = False,
    why_not_fix: str | None = None,
    fixes: Fixes = NO_FIXES,
    member: str | None = None,
) -> Outcome:
    policy = Policy(job.config, job.path, format.name, frozenset(reading.silenced))
    diagnostics, hit_keys = diagnose(
        reading.found,
        reading.source.data,
        policy,
        can_fix=can_fix,
        why_not_fix=why_not_fix,
        sketches=job.sketches,
        keys=job.for_baseline,
        member=member,
    )
    gates = _gates(reading, policy)
    report = FileReport(
        path=_shown(job),
        format=format.name,
        diagnostics=diagnostics,
        strict=job.config.strict,
        fixed=len(fixes.rules),
        incomplete=any(not policy.severity(gate) for gate in gates),
    )
    return Outcome(report, policy, fixes, hit_keys, frozenset(gate.id for gate in gates), tuple(reading.also_read))


def _fix(job: Job, format: Format, reading: Reading) -> tuple[Reading, Fixes]:
    """The reading to report, and the fixes."""
    policy = Policy(job.config, job.path, format.name, frozenset(reading.silenced))
    repaired, fixed = repair(reading, lambda source: _read(job, format, source), policy)
    if not fixed or not job.path:
        return reading, NO_FIXES
    if job.fix == "diff":
        return reading, Fixes(fixed, unified_diff(job.name, reading.source, repaired.source))
    if job.fix == "keep":
        return reading, Fixes(fixed, source=repaired.source)
    if problem := replace_unchanged(job.path, reading.source.encoded(), repaired.source.encoded()):
        hint = "remove the cause and run `--fix` again"
        reading.report(file_rules.UNREADABLE, Finding(f"the fixes were not written: {problem}", FILE_START, hint=hint))
        return reading, NO_FIXES
    return repaired, Fixes(fixed)


def _read(job: Job, format: Format, source: Source) -> Reading:
    policy = Policy(job.config, job.path, format.name)
    reading = Reading(source, job.config.limits, job.path, job.config.options, is_shown=policy.shows)
    emptied_after_check(reading)
    try:
        with np.errstate(all="ignore"):  # a file's own infinities are its rules' business
            format.check(reading)
    except ConfigError:
        raise
    except Exception as error:
        rule, finding = _as_complaint(error)
        reading.report(rule, finding)
        reading.gates[rule] = None
    errors = [one.place for rule, findings in reading.found.items() if rule.severity == "error" for one in findings]
    if errors and (conflict := merge_conflict(source.data, errors)):
        # With both sides of a conflict in the file, all else that was found is a symptom.
        reading.found, reading.gates = {file_rules.MERGE_CONFLICT: [conflict]}, {file_rules.MERGE_CONFLICT: None}
    apply_silencers(reading, job.config.format_files)
    return reading


def _gates(reading: Reading, policy: Policy) -> list[Rule]:
    """The rules whose findings held back a check that the user wants to see."""
    return [gate for gate, held in reading.gates.items() if held is None or any(map(policy.severity, held))]


def _as_complaint(error: Exception) -> Complaint:
    if isinstance(error, LimitExceeded):
        return error.rule, error.finding
    if isinstance(error, MemoryError):
        hint = "check it on a machine with more memory, or with `--jobs 1`"
        return FILE_SIZE, Finding("there is not enough memory to check this file", FILE_START, hint=hint)
    frame = traceback.extract_tb(error.__traceback__)[-1]
    message = f"meshlint failed: {type(error).__name__}: {shorten(str(error), 200)}"
    finding = Finding(f"{message} ({Path(frame.filename).name}:{frame.lineno})", FILE_START)
    return file_rules.INTERNAL_ERROR, replace(finding, hint="this is a bug; please report it with the file")


def _unchecked(job: Job, detection: Detection, head: bytes = b"") -> Outcome:
    """The outcome of a file that no reader gets to see. `head` holds the bytes that the complaint points into."""
    name, complaint = detection.format.name if detection.format else None, detection.complaint
    policy = Policy(job.config, job.path, name)
    found = {complaint[0]: [complaint[1]]} if complaint else {}
    diagnostics, hit_keys = diagnose(found, head, policy, keys=job.for_baseline)
    gates = frozenset(rule.id for rule in found if rule.severity != "note")
    skipped = not (diagnostics and gates)
    report = FileReport(
        path=_shown(job),
        format=None if skipped else name,
        diagnostics=diagnostics,
        skipped=skipped,
        strict=job.config.strict,
        incomplete=bool(gates) and not diagnostics,
    )
    why_skipped = complaint[1].message.removeprefix("skipped: ") if complaint else "it is of no known format"
    return Outcome(report, policy, hit_keys=hit_keys, gates=gates, why_skipped=why_skipped)


def _shown(job: Job) -> str:
    return job.name.encode(errors="backslashreplace").decode()
