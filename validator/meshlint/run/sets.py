"""Checks the members of sets, each once, and then each set again with what its members hold."""

import io
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from meshlint.core.paths import portable_path
from meshlint.data.outline import Outline
from meshlint.data.running import NO_FINITE_VALUE, SHAPE_RULES, with_sharers
from meshlint.models import Diagnostic
from meshlint.run.checking import Job, Outcome, check_stream
from meshlint.run.settings import ConfigFinder

Runner = Callable[[Sequence[Job]], Iterable[Outcome]]
_DEEPEST = 50


class Sets:
    """The files of one run, by their paths with links resolved."""

    def __init__(self, run: Runner, finder: ConfigFinder) -> None:
        self._run, self._finder = run, finder
        self._jobs: dict[Path, Job] = {}
        self._outcomes: dict[Path, Outcome] = {}
        self._named: dict[Path, Path] = {}
        """Each member, and the first set that names it."""
        self._finished: set[Path] = set()

    def add(self, job: Job, outcome: Outcome | None = None) -> Path:
        """Take in a file of the run, with its first outcome if it has one."""
        key = Path(os.path.realpath(job.path)) if job.path else Path(job.name)
        # Two names of one file are both reported, as in a run without sets.
        key = job.path if key in self._jobs and job.path and job.path not in self._jobs else key
        self._jobs[key] = job
        if outcome:
            self._take(key, outcome)
        return key

    def outcomes(self, is_set: Callable[[Job], bool]) -> list[Outcome]:
        """Those of all files, with the members last. Sets go first, so that their members are known as such."""
        while pending := [key for key in self._jobs if key not in self._outcomes]:
            self._check([key for key in pending if is_set(self._jobs[key])] or pending)
        for key in self._jobs:
            self._finish(key, ())
        self._finder.ignored_meshes -= self._jobs.keys()
        runs = [key for key, outcome in self._outcomes.items() if outcome.outline and "steps" in outcome.outline.traits]
        reported: set[Path] = set()
        for key in runs:
            steps = [leaf for leaf in self._leaves(key, set()) if leaf not in reported]
            self._report_once(steps, self._outcomes[key].diverged)
            reported.update(steps)
        return [self._outcomes[key] for key in self._jobs]

    def _check(self, keys: list[Path]) -> None:
        for key, outcome in zip(keys, self._run([self._jobs[key] for key in keys]), strict=True):
            self._take(key, outcome)

    def _take(self, key: Path, outcome: Outcome) -> None:
        job, self._outcomes[key] = self._jobs[key], outcome
        is_run = job.is_step or bool(outcome.outline and "steps" in outcome.outline.traits)
        is_block = job.is_block or bool(outcome.outline and "groups" in outcome.outline.traits)
        for path in (path for path in outcome.members if path not in self._named):
            self._named[path] = key
            if not (member := self._jobs.get(path)):
                name = os.path.normpath(os.path.join(os.path.dirname(job.name), portable_path(str(path), key.parent)))
                member = replace(job, name=name, path=path, config=self._finder.for_folder(path.parent), format=None)
            member = replace(member, must_be_known=True, passed_over=None, is_member=True, is_step=is_run)
            self._jobs[path] = replace(member, is_block=is_block, named_by=(*job.named_by, job.path or key))
            if path in self._outcomes and not self._outcomes[path].outline:
                del self._outcomes[path]  # a set with an unusual name was met after its members

    def _finish(self, key: Path, within: tuple[Path, ...]) -> Outline:
        """The outline of a file. A set is first checked again, with those of its members."""
        if key in within or len(within) > _DEEPEST:
            return Outline(is_in_loop=True, is_whole=False)
        first = self._outcomes[key]
        if first.members and key not in self._finished:
            outlines = {path: self._finish(path, (*within, key)) for path in dict.fromkeys(first.members)}
            job = self._jobs[key]
            again = check_stream(replace(job, outlines=outlines, fix=None), io.BytesIO(first.text))
            report = again.report.model_copy(update={"fixed": first.report.fixed})
            self._outcomes[key] = replace(again, report=report, fixes=first.fixes, text=b"")
            self._finished.add(key)
        outcome = self._outcomes[key]
        errors = (one for one in outcome.report.diagnostics if one.severity == "error")
        fault = next((_in_brief(error) for error in errors), None)
        outline = outcome.outline or Outline(is_whole=False)
        return replace(
            outline, format=outcome.report.format, fault=fault, is_whole=outline.is_whole and not outcome.blocked_by
        )

    def _leaves(self, key: Path, seen: set[Path]) -> list[Path]:
        if key in seen:
            return []
        seen.add(key)
        members = self._outcomes[key].members
        return [leaf for member in members for leaf in self._leaves(member, seen)] if members else [key]

    def _report_once(self, steps: list[Path], diverged: frozenset[str]) -> None:
        """Leave a fault of a shared mesh, and a field without values, only to the first step that has it."""
        sharers: dict[tuple[str, ...], list[Path]] = {}
        for key in steps:
            sharers.setdefault(self._outcomes[key].digests or (str(key),), []).append(key)
        for first, *others in sharers.values():
            if self._outcomes[first].has_skipped_faults:  # its worker met a later step before
                self._jobs[first] = replace(self._jobs[first], run="", fix=None)
                self._check([first])
            self._edit(first, partial(_shared_by, steps=1 + len(others)))
            for key in others:
                self._edit(key, lambda one: None if _is_about_shape(one) else one)
        told = set(diverged)

        def unless_told(one: Diagnostic) -> Diagnostic | None:
            if one.shared_rule != NO_FINITE_VALUE:
                return one
            title = one.message[one.message.find("`") : one.message.rfind("`") + 1]
            is_new = title not in told
            told.add(title)
            return one if is_new else None

        for key in steps:
            self._edit(key, unless_told)

    def _edit(self, key: Path, edit: Callable[[Diagnostic], Diagnostic | None]) -> None:
        """Change a file's diagnostics. None removes one."""
        outcome = self._outcomes[key]
        edited = [edit(one) for one in outcome.report.diagnostics]
        report = outcome.report.model_copy(update={"diagnostics": tuple(filter(None, edited))})
        hit_keys = tuple(keys for keys, one in zip(outcome.hit_keys, edited, strict=False) if one)
        self._outcomes[key] = replace(outcome, report=report, hit_keys=hit_keys)


def _is_about_shape(diagnostic: Diagnostic) -> bool:
    is_required = diagnostic.rule.startswith("require/") and diagnostic.category in ("topology", "geometry", "schema")
    return is_required or diagnostic.shared_rule in SHAPE_RULES


def _shared_by(diagnostic: Diagnostic, steps: int) -> Diagnostic:
    if not _is_about_shape(diagnostic):
        return diagnostic
    return diagnostic.model_copy(update={"message": with_sharers(diagnostic.message, steps)})


def _in_brief(error: Diagnostic) -> str:
    return error.message + (f" (line {error.location.line})" if error.location.has_line else "")
