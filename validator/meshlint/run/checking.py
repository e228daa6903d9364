"""Checks one file, from its bytes to its report. Whatever goes wrong becomes a diagnostic."""

import traceback
import zipfile
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Literal

import numpy as np

from meshlint.config import Config
from meshlint.core import file_rules
from meshlint.core.errors import ConfigError
from meshlint.core.finding import Finding
from meshlint.core.format import Context, Format, Skipped
from meshlint.core.gaps import held_part
from meshlint.core.lifetime import emptied_after_check, one_check
from meshlint.core.limits import FILE_SIZE, LimitExceeded, Unreadable
from meshlint.core.place import FILE_START
from meshlint.core.raw import FileBytes, FileChanged, RawBytes
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.core.wording import shorten
from meshlint.data.requirements.model import Requirement
from meshlint.models import FileReport
from meshlint.run import observing
from meshlint.run.containers import DAMAGE, Content, check_held_size
from meshlint.run.damage import merge_conflict
from meshlint.run.detection import Complaint, Detection, damage_of, detect
from meshlint.run.diagnosing import diagnose
from meshlint.run.diffs import unified_diff
from meshlint.run.fixing import NO_FIXES, Fixes, ends_early, has_fixes, repair
from meshlint.run.members import unpacked
from meshlint.run.policy import Policy
from meshlint.run.shapes import Shapes
from meshlint.run.silencing import apply_silencers
from meshlint.run.writing import is_open_for_writing, replace_unchanged
from meshlint.text.decoding import decode, decode_start

if TYPE_CHECKING:  # a file that is in no set is checked sooner without it
    from meshlint.data.outline import Outline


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
    folders: tuple[Path, ...] = ()
    """Further folders in which the files that it names may lie."""
    run: str = ""
    """What the jobs of one run have in common, if it has several."""
    is_member: bool = False
    is_step: bool = False
    is_block: bool = False
    named_by: tuple[Path, ...] = ()
    """For a member, the sets that it is in. Their requirements apply to it."""
    collects: Literal["statistics", "faults"] | None = None
    outlines: "Mapping[Path, Outline] | None" = None
    """For a set, those of its members, once they are checked."""


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """A file's report, and what the command needs beyond it."""

    report: FileReport
    policy: Policy
    fixes: Fixes = NO_FIXES
    hit_keys: tuple[tuple[str, ...], ...] = ()
    """For each diagnostic, the keys by which a baseline knows its hits. Only under `Job.for_baseline`."""
    blocked_by: frozenset[str] = frozenset()
    """The ids of the rules whose findings kept other checks from running."""
    also_read: tuple[Path, ...] = ()
    why_skipped: str = ""
    members: tuple[Path, ...] = ()
    text: bytes = b""
    """That of a set, which is checked again after its members."""
    outline: "Outline | None" = None
    """Only of a set or a member."""
    diverged: frozenset[str] = frozenset()
    digests: tuple[str, ...] = ()
    """Those of its meshes."""
    has_skipped_faults: bool = False
    statistics: dict[str, Any] | None = None
    fault_cells: bytes = b""
    """The file for `--export-faults`."""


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
        with one_check(), np.errstate(all="ignore"):  # a file's own infinities are its rules' business
            return _check(job, opener)
    except Skipped as skip:
        finding = Finding(f"skipped: {skip.match.message}", FILE_START, hint=skip.match.hint)
        return _unchecked(job, Detection(None, (file_rules.NOT_CHECKED, finding), is_mesh=True))
    except (OSError, ConfigError):
        raise
    except Exception as error:
        return _unchecked(job, Detection(None, _as_complaint(error)))


def check_in_memory(job: Job, format: Format) -> Outcome:
    """For a format whose reader needs no file."""
    with one_check(), np.errstate(all="ignore"):
        return _outcome(job, format, _read(job, format, Source(b"", b"")))


def _check(job: Job, opener: Callable[[], AbstractContextManager[IO[bytes]]]) -> Outcome:
    with opener() as stream:  # closed before any fix, since Windows cannot replace an open file
        content = Content(stream, job.config.limits)
        forced = job.format or (job.config.format_for(job.path) if job.path else None)
        detection = detect(content, job.name, forced, job.config, must_be_known=job.must_be_known)
        format = detection.format
        if format and job.only_detect:
            return _outcome(job, format, Context(decode(b"")))
        if format and content.archive and detection.by_members:
            return _check_members(job, format, content.archive)
        if format is None or not detection.readable:
            return _unchecked(job, detection, decode(content.head, partial=True).data if format else b"")
        try:
            source, is_lossless = _source(format, content.raw(), job)
        except (LimitExceeded, FileChanged) as error:
            return _unchecked(job, Detection(format, _as_complaint(error)))
        if content.damage:
            return _unchecked(job, Detection(format, damage_of(content)))
        content.forget()  # a decoded copy may be all that is needed from here on
        context = _read(job, format, source)
        if content.has_changed() or context.reported(file_rules.CHANGED):
            return _unchecked(job, Detection(format, _as_complaint(FileChanged())))
        can_fix = job.path is not None and not content.packed and has_fixes(context)
        why_not_fix = _why_not_fix(job, context, is_lossless=is_lossless) if can_fix else None
        if not (job.fix and can_fix) or why_not_fix:
            return _outcome(job, format, context, detection.complaint, can_fix=can_fix, why_not_fix=why_not_fix)
        if source.gaps:
            context = _read(job, format, _source(format, RawBytes(source.encoded()), job)[0])
        elif source.rest.size:
            context = _read(job, format, replace(source, rest=RawBytes(source.rest.head(source.rest.size))))
    context, fixes = _fix(job, format, context)
    # What `--fix` has left, it would leave again.
    return _outcome(job, format, context, detection.complaint, can_fix=job.fix != "write", fixes=fixes)


def _source(format: Format, raw: RawBytes, job: Job) -> tuple[Source, bool]:
    """The decoded file, and whether encoding it gives the same bytes again."""
    if format.bulk_spans and isinstance(raw, FileBytes) and (spans := list(format.bulk_spans(raw))):
        check_held_size(raw.size - sum(end - start for start, end in spans), raw.size, job.config.limits)
        held, gaps = held_part(raw, spans)
        source = decode_start(held, format.text_length(held))
        if len(source.bom) + len(source.stored) == len(held):  # else decoding has moved the gaps
            return replace(source, gaps=tuple(gap._replace(at=gap.at - len(source.bom)) for gap in gaps)), True
    length = format.held_length(raw) if format.held_length else raw.size
    if isinstance(raw, FileBytes):
        check_held_size(length, raw.size, job.config.limits)
    held = raw.head(length)
    source = decode_start(held, format.text_length(held))
    if length < raw.size:
        source = replace(source, rest=raw.part(length))
    return source, source.stored is held or source.encoded_text() == held


def _why_not_fix(job: Job, context: Context, *, is_lossless: bool) -> str | None:
    """A program that is still writing would go on with the old file, and all that it wrote next would be lost."""
    if ends_early(context):
        return "it ends early, and may still be being written"
    if (
        sum(part.size for part in (context.source.rest, *(gap.data for gap in context.source.gaps)))
        > job.config.limits.file_size
    ):
        return "a fix holds the whole file in memory, and this one is larger than `limits.file-size`"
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
    blocked_by = frozenset(gate for outcome in outcomes for gate in outcome.blocked_by)
    return Outcome(report, Policy(job.config, job.path, format.name), hit_keys=hit_keys, blocked_by=blocked_by)


def _outcome(
    job: Job,
    format: Format,
    context: Context,
    complaint: Complaint | None = None,
    *,
    can_fix: bool = False,
    why_not_fix: str | None = None,
    fixes: Fixes = NO_FIXES,
    member: str | None = None,
) -> Outcome:
    if complaint:
        context.report(*complaint)
    policy = Policy(job.config, job.path, format.name, frozenset(context.silenced))
    diagnostics, hit_keys = diagnose(
        context.found,
        context.source.data,
        policy,
        gaps=context.source.gaps,
        can_fix=can_fix,
        why_not_fix=why_not_fix,
        sketches=job.sketches,
        keys=job.for_baseline,
        member=member,
    )
    blocked_by = _blockers(context, policy)
    report = FileReport(
        path=_shown(job),
        format=format.name,
        diagnostics=diagnostics,
        strict=job.config.strict,
        fixed=len(fixes.rules),
        incomplete=any(not policy.severity(gate) for gate in blocked_by),
    )
    shapes = context.shapes if isinstance(context.shapes, Shapes) else Shapes("", "", is_step=False)
    return Outcome(
        report,
        policy,
        fixes,
        hit_keys,
        frozenset(gate.id for gate in blocked_by),
        tuple(context.also_read),
        members=tuple(context.members),
        text=context.source.encoded() if context.members else b"",
        outline=_outline(context) if job.is_member or context.members else None,
        diverged=frozenset(context.diverged),
        digests=tuple(shapes.digests),
        has_skipped_faults=shapes.has_skipped_faults,
        statistics=observing.statistics_of(context) if job.collects == "statistics" else None,
        fault_cells=observing.fault_cells_of(context, policy) if job.collects == "faults" else b"",
    )


def _outline(context: Context) -> "Outline":
    """The one outline of a file, which takes in its data sets or its members."""
    from meshlint.data.outline import Outline

    outline: Outline = context.traits.setdefault("outline", Outline())
    outline.traits = {name: value for name, value in context.traits.items() if name != "outline"}
    outline.is_whole &= context.has_all_members
    return outline.include(context.outlines.values())


def _fix(job: Job, format: Format, context: Context) -> tuple[Context, Fixes]:
    """The reading to report, and the fixes."""
    policy = Policy(job.config, job.path, format.name, frozenset(context.silenced))
    repaired, fixed = repair(context, lambda source: _read(job, format, source), policy)
    if not fixed or not job.path:
        return context, NO_FIXES
    if job.fix == "diff":
        return context, Fixes(fixed, unified_diff(job.name, context.source, repaired.source))
    if job.fix == "keep":
        return context, Fixes(fixed, source=repaired.source)
    if problem := replace_unchanged(job.path, context.source.encoded(), repaired.source.encoded()):
        hint = "remove the cause and run `--fix` again"
        context.report(file_rules.UNREADABLE, Finding(f"the fixes were not written: {problem}", FILE_START, hint=hint))
        return context, NO_FIXES
    return repaired, Fixes(fixed)


def _read(job: Job, format: Format, source: Source) -> Context:
    policy = Policy(job.config, job.path, format.name)
    context = Context(source, job.config.limits, job.path, job.config.options, is_shown=policy.shows)
    context.folders, context.outlines = (*job.folders, *job.config.folders), job.outlines or {}
    if (job.run or job.is_step) and job.collects != "statistics":
        context.shapes = Shapes(job.run, format.name, is_step=job.is_step)
    if job.is_member:
        outline = _outline(context)
        context.observers.append(lambda dataset, _: outline.add(dataset))
    if job.collects == "statistics":
        observing.collect_statistics(context)
    inspection = observing.inspect(context, _requirements(job), is_block=job.is_block)
    emptied_after_check(context)
    try:
        format.check(context)
    except (ConfigError, Skipped):
        raise
    except Exception as error:
        rule, finding = _as_complaint(error)
        context.report(rule, finding)
        context.blocked_by[rule] = None
    errors = [one.place for rule, findings in context.found.items() if rule.severity == "error" for one in findings]
    warnings = [one.place for rule, findings in context.found.items() if rule.severity == "warning" for one in findings]
    is_suspect = errors or any(source.data.startswith(b"<<<<<<<", max(place.start, 0)) for place in warnings)
    if is_suspect and (conflict := merge_conflict(source.data, errors)):
        # With both sides of a conflict in the file, all else that was found is a symptom.
        context.found, context.blocked_by = {file_rules.MERGE_CONFLICT: [conflict]}, {file_rules.MERGE_CONFLICT: None}
    apply_silencers(context, job.config.format_files)
    if inspection:
        inspection.conclude(
            is_broken=any(
                policy.severity(rule) == "error"
                for rule in context.found
                if rule.category not in ("topology", "geometry")
            )
        )
    return context


def _requirements(job: Job) -> list[Requirement]:
    if not job.config.require or job.collects == "statistics":
        return []
    return job.config.requirements_for([*filter(None, [job.path]), *job.named_by])


def _blockers(context: Context, policy: Policy) -> list[Rule]:
    """The rules whose findings held back a check that the user wants to see."""
    return [gate for gate, held in context.blocked_by.items() if held is None or any(map(policy.severity, held))]


def _as_complaint(error: Exception) -> Complaint:
    if isinstance(error, Unreadable):
        return error.rule, error.finding
    if isinstance(error, FileChanged):
        hint = "wait for the program that writes it, and check it again"
        return file_rules.CHANGED, Finding("the file changed while it was being read", FILE_START, hint=hint)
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
    blocked_by = frozenset(rule.id for rule in found if rule.severity != "note")
    if detection.is_mesh or (complaint and complaint[0] is file_rules.LFS_POINTER):
        found |= observing.unchecked_requirements(_requirements(job))
    diagnostics, hit_keys = diagnose(found, head, policy, keys=job.for_baseline)
    skipped = not (diagnostics and blocked_by)
    report = FileReport(
        path=_shown(job),
        format=None if skipped else name,
        diagnostics=diagnostics,
        skipped=skipped,
        strict=job.config.strict,
        incomplete=bool(blocked_by) and not diagnostics,
    )
    why_skipped = complaint[1].message.removeprefix("skipped: ") if complaint else "it is of no known format"
    return Outcome(report, policy, hit_keys=hit_keys, blocked_by=blocked_by, why_skipped=why_skipped)


def _shown(job: Job) -> str:
    return job.name.encode(errors="backslashreplace").decode()
