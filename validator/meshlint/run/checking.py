"""Checks one file, from its bytes to its report. Whatever goes wrong becomes a diagnostic."""

import traceback
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Literal

import numpy as np

from meshlint.config import Config
from meshlint.core import file_rules
from meshlint.core.finding import Finding
from meshlint.core.format import Format, Reading
from meshlint.core.limits import FILE_SIZE, LimitExceeded
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.core.wording import shorten
from meshlint.models import FileReport
from meshlint.run import fixing
from meshlint.run.containers import Content
from meshlint.run.detection import damage_of, detect
from meshlint.run.diagnosing import diagnose
from meshlint.run.policy import Policy
from meshlint.text.decoding import decode


@dataclass(frozen=True)
class Job:
    """All that a worker, perhaps on another machine, needs to check one file."""

    name: str
    path: Path | None
    config: Config
    must_be_known: bool = True
    format: str | None = None
    sketches: bool = False
    fix: Literal["write", "diff"] | None = None


@dataclass(frozen=True)
class Outcome:
    report: FileReport
    diff: str = ""


def check_path(job: Job) -> Outcome:
    try:
        with open(job.path or "", "rb") as stream:
            return check_stream(job, stream)
    except OSError as error:
        return failure(job, file_rules.UNREADABLE, f"the path cannot be read: {error.strerror or error}")


def check_stream(job: Job, stream: IO[bytes]) -> Outcome:
    """Raises only OSError, if the stream does."""
    try:
        return _check(job, Content(stream, job.config.limits))
    except OSError:
        raise
    except Exception as error:
        return _unchecked(job, None, _as_complaint(error))


def failure(job: Job, rule: Rule, message: str) -> Outcome:
    return _unchecked(job, None, (rule, Finding(message, Place(0, 0))))


def _check(job: Job, content: Content) -> Outcome:
    detection = detect(content, job.name, job.format, must_be_known=job.must_be_known)
    format = detection.format
    try:
        raw = content.read() if format else b""
    except LimitExceeded as error:
        return _unchecked(job, format, _as_complaint(error))
    if format is None or content.damage:
        return _unchecked(job, format, damage_of(content) if format else detection.complaint)

    def read(source: Source) -> Reading:
        return _read(job, format, source)

    def policy(reading: Reading) -> Policy:
        return Policy(job.config, job.path, format.name, reading.silenced)

    can_fix = job.path is not None and not content.packed
    source = decode(raw)
    if not (job.fix and can_fix):
        raw = b""  # a decoded copy may be all that is needed from here on
    reading, fixed, diff = read(source), 0, ""
    if job.fix and job.path and can_fix and source.encoded() == raw:
        repaired, fixed = fixing.repair(reading, read, policy(reading))
        if fixed and job.fix == "diff":
            diff = fixing.unified_diff(job.name, source, repaired.source)
        elif fixed and (problem := fixing.replace_file(job.path, raw, repaired.source.encoded())):
            reading.report(file_rules.UNREADABLE, Finding(f"the fixes were not written: {problem}", Place(0, 0)))
            fixed = 0
        else:
            reading = repaired
    if detection.complaint:
        reading.report(*detection.complaint)
    diagnostics = diagnose(reading.found, reading.source.data, policy(reading), can_fix=can_fix, sketches=job.sketches)
    report = FileReport(
        path=_shown(job), format=format.name, diagnostics=diagnostics, strict=job.config.strict, fixed=fixed
    )
    return Outcome(report, diff)


def _read(job: Job, format: Format, source: Source) -> Reading:
    reading = Reading(source, job.config.limits, job.path, job.config.options)
    try:
        with np.errstate(all="ignore"):  # a file's own infinities are its rules' business
            format.check(reading)
    except Exception as error:
        reading.report(*_as_complaint(error))
    return reading


def _as_complaint(error: Exception) -> tuple[Rule, Finding]:
    if isinstance(error, LimitExceeded):
        return error.rule, error.finding
    if isinstance(error, MemoryError):
        return FILE_SIZE, Finding("there is not enough memory to check this file", Place(0, 0))
    frame = traceback.extract_tb(error.__traceback__)[-1]
    message = f"meshlint failed: {type(error).__name__}: {shorten(str(error), 200)}"
    finding = Finding(f"{message} ({Path(frame.filename).name}:{frame.lineno})", Place(0, 0))
    return file_rules.INTERNAL_ERROR, replace(finding, hint="this is a bug; please report it with the file")


def _unchecked(job: Job, format: Format | None, complaint: tuple[Rule, Finding] | None) -> Outcome:
    name = format.name if format else None
    diagnostics = diagnose({complaint[0]: [complaint[1]]} if complaint else {}, b"", Policy(job.config, job.path, name))
    skipped = not diagnostics or (complaint is not None and complaint[0].severity == "note")
    return Outcome(
        FileReport(
            path=_shown(job),
            format=None if skipped else name,
            diagnostics=diagnostics,
            skipped=skipped,
            strict=job.config.strict,
        )
    )


def _shown(job: Job) -> str:
    return job.name.encode(errors="backslashreplace").decode()
