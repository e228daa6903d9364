"""Runs many jobs, here or on an executor, and gives their outcomes in order."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from meshlint.core.errors import ConfigError
from meshlint.core.file_rules import INTERNAL_ERROR
from meshlint.run.checking import Job, Outcome, check_path, failure

if TYPE_CHECKING:  # a run on one file starts sooner without it
    from concurrent.futures import Executor, Future

    from meshlint.run.memory import MemoryQueue

_COST_OF_A_FILE = 100_000  # as a number of bytes that take as long to check
_COST_OF_A_BATCH = 1_500_000


def cost(job: Job) -> int:
    try:
        return _COST_OF_A_FILE + os.path.getsize(job.path or "")
    except OSError:
        return 0


def check_batch(jobs: Sequence[Job]) -> list[Outcome]:
    return [check_path(job) for job in jobs]


def lost(job: Job, error: Exception) -> Outcome:
    return failure(
        job,
        INTERNAL_ERROR,
        f"the worker that checked this file failed: {type(error).__name__}: {error}",
        "check the file by itself; the worker may have run out of memory",
    )


def run_jobs(
    jobs: Sequence[Job],
    executor: "Executor | None",
    recover: Callable[[Job, Exception], Outcome] = lost,
    queue: "MemoryQueue | None" = None,
) -> Iterator[Outcome]:
    """Without a `queue`, the executor gets all jobs at once."""
    if executor is None:
        yield from map(check_path, jobs)
        return
    submitted: deque[tuple[list[Job], Future[list[Outcome]]]] = deque()

    def oldest() -> list[Outcome]:
        batch, future = submitted.popleft()
        try:
            return future.result()
        except ConfigError:
            raise
        except Exception as error:
            return [recover(job, error) for job in batch]

    try:
        for batch in _batches(jobs):
            if queue:
                queue.wait_for_room(size := max(map(cost, batch)))
            submitted.append((batch, _submit(executor, batch)))
            if queue:
                queue.started(submitted[-1][1], size)
                while submitted and submitted[0][1].done():
                    yield from oldest()
        while submitted:
            yield from oldest()
    finally:
        for _, future in submitted:
            future.cancel()


def _submit(executor: "Executor", batch: list[Job]) -> "Future[list[Outcome]]":
    """A pool that has lost a worker refuses further jobs, which then fail as its pending ones do."""
    from concurrent.futures import BrokenExecutor, Future

    try:
        return executor.submit(check_batch, batch)
    except BrokenExecutor as error:
        refused: Future[list[Outcome]] = Future()
        refused.set_exception(error)
        return refused


def _batches(jobs: Sequence[Job]) -> Iterator[list[Job]]:
    """Small files travel together, since sending a job takes about as long as doing it."""
    batch: list[Job] = []
    filled = 0
    for job in jobs:
        batch.append(job)
        filled += cost(job)
        if filled >= _COST_OF_A_BATCH:
            yield batch
            batch, filled = [], 0
    if batch:
        yield batch
