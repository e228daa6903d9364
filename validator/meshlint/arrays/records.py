"""Splitting a list into records, each of which starts with its own count."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import NOTHING, Indices, Integers

_MOST_CANDIDATES = 200


class Chain(NamedTuple):
    """The records that a run of counts leads through."""

    heads: list[int]
    """The position at which each record starts."""
    reached: int
    """The position after the last record. In a sound list this is the end."""


def follow_counts(
    count_at: Callable[[int], int], start: int, stop: int, *, head: int = 1, stride: int = 1, most: int = 1 << 62
) -> Chain:
    """Step from record to record until `stop`, a position where none can start, or `most` records.

    `count_at` gives the count of a record that starts at a position, or a negative number if none can. A record
    takes `head` positions for itself, and `stride` for each thing that it counts.
    """
    heads, position = [], start
    for _ in range(most):
        if position >= stop or (count := count_at(position)) < 0:
            break
        heads.append(position)
        position += head + count * stride
    return Chain(heads, position)


def counted_records(values: Integers) -> tuple[Indices, int]:
    """Split values: (n,) records such as `3 7 8 9`. Gives each record's first position, and the one after the last."""
    if not len(values):
        return NOTHING, 0
    length = int(values[0]) + 1
    if length > 0 and len(values) % length == 0 and (values[::length] == values[0]).all():
        return np.arange(0, len(values), length, dtype=np.int32), len(values)
    chain = follow_counts(np.ascontiguousarray(values).data.__getitem__, 0, len(values))
    return np.array(chain.heads, np.int32), chain.reached


def nearest_first(candidates: Indices, expected: int) -> list[int]:
    """Where to try to resume after a count that led astray: the candidates nearest to where it led."""
    by_distance = candidates[np.argsort(np.abs(candidates - expected))]
    nearest: list[int] = by_distance[:_MOST_CANDIDATES].tolist()
    return nearest
