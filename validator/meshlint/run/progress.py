"""A progress bar on a terminal, for a run of many files or of one large one."""

import os
import sys
import threading
import time
from collections.abc import Iterable, Sequence

from meshlint.core.raw import on_read
from meshlint.run.checking import Job, Outcome

_SECONDS_BEFORE_PROGRESS = 1.0
_BAR_WIDTH = 30


class _Bar(threading.Thread):
    """Draws itself from a thread, since one file can keep the main thread busy for minutes."""

    def __init__(self, jobs: Sequence[Job]) -> None:
        super().__init__(daemon=True)
        self._jobs, self._bytes_read = jobs, 0
        self.outcomes: list[Outcome] = []
        self.has_ended = threading.Event()

    def count_bytes(self, count: int) -> None:
        self._bytes_read += count

    def _progress(self) -> tuple[float, str]:
        """The share that is done, and the same in words."""
        done, total = len(self.outcomes), len(self._jobs)
        if total > 1:
            return done / total, f"{done:,}/{total:,} files"
        try:
            size = os.path.getsize(self._jobs[0].path or "")
        except OSError:
            size = 0
        read = min(self._bytes_read, size)
        return 0.9 * read / max(size, 1), f"{read / 1e6:,.0f}/{size / 1e6:,.0f} MB read"

    def run(self) -> None:
        start, line, pause = time.monotonic(), "", _SECONDS_BEFORE_PROGRESS
        while not self.has_ended.wait(pause):
            share, words = self._progress()
            bar = f"[{'#' * int(_BAR_WIDTH * share):-<{_BAR_WIDTH}}] {words}, {time.monotonic() - start:.0f} s"
            line, pause = bar.ljust(len(line)), 0.1
            print(f"\r{line}", end="", file=sys.stderr, flush=True)
        if line:
            print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)


def with_progress(outcomes: Iterable[Outcome], jobs: Sequence[Job]) -> list[Outcome]:
    if not jobs or not sys.stderr.isatty():
        return list(outcomes)
    bar = _Bar(jobs)
    token = on_read.set(bar.count_bytes)
    try:
        bar.start()
        for outcome in outcomes:
            bar.outcomes.append(outcome)
    finally:
        on_read.reset(token)
        bar.has_ended.set()
        bar.join()
    return bar.outcomes
