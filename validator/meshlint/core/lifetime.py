"""Frees a file's memory as soon as its report is made.

Findings are described on demand, so they refer back to the document that holds them. Python frees such a cycle only
when its collector runs, which counts objects and not bytes: a folder of large files would exhaust memory first.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

_Object = TypeVar("_Object")
_CLEAN_UPS: ContextVar[list[Callable[[], object]] | None] = ContextVar("clean_ups", default=None)


@contextmanager
def one_check() -> Iterator[None]:
    """The span in which one file is read, checked and reported."""
    clean_ups: list[Callable[[], object]] = []
    token = _CLEAN_UPS.set(clean_ups)
    try:
        yield
    finally:
        _CLEAN_UPS.reset(token)
        while clean_ups:
            clean_ups.pop()()


def after_check(clean_up: Callable[[], object]) -> None:
    """Call `clean_up` when the current check ends. Outside a check, nothing happens."""
    if (clean_ups := _CLEAN_UPS.get()) is not None:
        clean_ups.append(clean_up)


def emptied_after_check(holder: _Object) -> _Object:
    """Have all attributes of an object that is part of a cycle removed when the current check ends."""
    after_check(vars(holder).clear)
    return holder
