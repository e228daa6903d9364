"""Sharing the blocks of one large array among threads. NumPy and zlib release Python's lock while they work."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextvars import copy_context
from itertools import chain, islice
from typing import TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")
_MOST_THREADS = 4
_FEWEST_TASKS = 4
_NAME = "meshlint-block"


def processors() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_threads(function: Callable[[_Task], _Result], tasks: Iterable[_Task]) -> Iterator[_Result]:
    """Like `map`, and in the same order. Only a few results are held at a time, and a few tasks get no threads."""
    tasks = iter(tasks)
    first = list(islice(tasks, _FEWEST_TASKS))
    threads = min(processors(), _MOST_THREADS) if len(first) == _FEWEST_TASKS else 1
    if threads == 1 or threading.current_thread().name.startswith(_NAME):
        return map(function, chain(first, tasks))
    return _shared(function, chain(first, tasks), threads)


def _shared(function: Callable[[_Task], _Result], tasks: Iterable[_Task], threads: int) -> Iterator[_Result]:
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(threads, _NAME) as pool:
        running: deque[Future[_Result]] = deque()
        for task in tasks:
            running.append(pool.submit(copy_context().run, function, task))  # the context holds NumPy's error state
            if len(running) > threads + 1:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
