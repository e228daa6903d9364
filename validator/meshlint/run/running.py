"""Checks the files of a run, with all that they name."""

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from meshlint.formats import registry
from meshlint.run.checking import Job, Outcome, check_path
from meshlint.run.settings import ConfigFinder


def in_this_process(jobs: Sequence[Job]) -> Iterable[Outcome]:
    return map(check_path, jobs)


def check_with_members(
    jobs: Sequence[Job],
    finder: ConfigFinder,
    run: Callable[[Sequence[Job]], Iterable[Outcome]] = in_this_process,
    checked: Sequence[tuple[Job, Outcome]] = (),
) -> list[Outcome]:
    """The outcomes of the files that were `checked` from a stream, of `jobs`, and of the members of all sets."""
    if len(jobs) == 1 and not checked and not _is_set(jobs[0]):
        checked, jobs = list(zip(jobs, run(jobs), strict=True)), []
    if not jobs and not any(outcome.members for _, outcome in checked):
        return [outcome for _, outcome in checked]
    from meshlint.run.sets import Sets  # a single file is checked sooner without it

    sets, token = Sets(run, finder), os.urandom(8).hex()
    for job in jobs:
        sets.add(replace(job, run=token))
    for job, outcome in checked:
        sets.add(replace(job, run=token), outcome)
    outcomes = sets.outcomes(_is_set)
    given = len(jobs) + len(checked)
    return [*outcomes[len(jobs) : given], *outcomes[: len(jobs)], *outcomes[given:]]


def _is_set(job: Job) -> bool:
    return job.name.lower().endswith(registry.set_extensions())
