"""Spreads a long run over the cores."""

import os
import signal
import sys
import threading
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from meshlint.arrays.threads import processors
from meshlint.run.checking import Job, Outcome
from meshlint.run.jobs import cost, lost, run_jobs
from meshlint.run.progress import with_progress

if TYPE_CHECKING:  # a run on one file starts sooner without it
    from concurrent.futures import Executor

_COST_WORTH_WORKERS = 6_000_000

_MOST_WORKERS = 61 if sys.platform == "win32" else 1024  # Windows cannot wait for more


def worker_count(jobs: Sequence[Job], wanted: int | None) -> int:
    """1 means that no worker is started."""
    costs = [cost(job) for job in jobs]
    # The largest file takes its time wherever it runs, so only the others can gain.
    return (
        min(wanted or processors(), len(jobs), _MOST_WORKERS)
        if sum(costs) - max(costs, default=0) >= _COST_WORTH_WORKERS
        else 1
    )


def check_all(jobs: Sequence[Job], wanted_workers: int | None, *, progress: bool = True) -> list[Outcome]:
    def collected(outcomes: Iterable[Outcome]) -> list[Outcome]:
        return with_progress(outcomes, jobs) if progress else list(outcomes)

    workers = worker_count(jobs, wanted_workers)
    if workers == 1:
        return collected(run_jobs(jobs, None))
    from multiprocessing import active_children

    from meshlint.run.memory import MemoryQueue, available_memory

    with _pool(workers) as pool:
        try:
            return collected(run_jobs(jobs, pool, _retry_alone, MemoryQueue(workers, available_memory())))
        except KeyboardInterrupt:
            if not (jobs[0].fix and sys.platform == "win32"):  # elsewhere a worker that is writing finishes first
                for child in active_children():
                    child.terminate()
            raise


def _pool(workers: int) -> "Executor":
    from concurrent.futures import ProcessPoolExecutor

    return ProcessPoolExecutor(workers, initializer=_follow_parent)


def _follow_parent() -> None:
    """In a worker: leave Ctrl-C to the parent, and end when the parent does, however that comes about."""
    from multiprocessing import parent_process

    def end_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os.kill(os.getpid(), signal.SIGTERM)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


def _retry_alone(job: Job, _error: Exception) -> Outcome:
    """One killed worker fails every pending job of its pool, the innocent ones too."""
    with _pool(1) as pool:
        return next(run_jobs([job], pool, lost))
