"""Keeps the workers together within the machine's memory."""

import os
import re
from concurrent.futures import FIRST_COMPLETED, Future, wait
from pathlib import Path
from typing import Any

_MEMORY_FOR_A_BYTE = 8  # a compressed mesh, the worst ordinary case, needs about five times its size
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def available_memory() -> int:
    """The bytes that this process and its children can take, as far as the system tells."""
    bounds = [int(limit) for path in _CONTAINER_LIMITS if (limit := _text_of(path).strip()).isdecimal()]
    if free := re.search(r"MemAvailable:\s*(\d+) kB", _text_of("/proc/meminfo")):
        bounds.append(1024 * int(free[1]))
    elif "SC_PHYS_PAGES" in getattr(os, "sysconf_names", ()):
        bounds.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2)
    return min(bounds, default=8 << 30)


def _text_of(path: str) -> str:
    try:
        return Path(path).read_text(encoding="ascii", errors="replace")
    except OSError:
        return ""


class MemoryQueue:
    """Lets a task start only when it fits beside those that may be running. One that fits nowhere runs alone."""

    def __init__(self, workers: int, memory: int) -> None:
        self._workers, self._memory = workers, memory
        self._needs: dict[Future[Any], int] = {}

    def wait_for_room(self, file_bytes: int) -> None:
        while True:
            self._needs = {task: need for task, need in self._needs.items() if not task.done()}
            greatest = sorted([*self._needs.values(), _MEMORY_FOR_A_BYTE * file_bytes])[-self._workers :]
            if not self._needs or (sum(greatest) <= self._memory and len(self._needs) < 4 * self._workers):
                return
            wait(self._needs, return_when=FIRST_COMPLETED)

    def started(self, task: Future[Any], file_bytes: int) -> None:
        self._needs[task] = _MEMORY_FOR_A_BYTE * file_bytes
