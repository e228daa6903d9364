"""Building indices, and looking values up through them."""

from typing import Any, overload

import numpy as np
import numpy.typing as npt

from meshlint.arrays.types import Indices, Integers, Item, Mask

ABSENT = -1
"""The index that stands for nothing: an element, attribute or row that is not there."""


@overload
def is_present(indices: int | np.integer[Any]) -> bool: ...
@overload
def is_present(indices: Integers) -> Mask: ...
def is_present(indices: Any) -> Any:
    """Whether an index, or each of an array of them, stands for something. No negative one does."""
    return indices >= 0


@overload
def is_absent(indices: int | np.integer[Any]) -> bool: ...
@overload
def is_absent(indices: Integers) -> Mask: ...
def is_absent(indices: Any) -> Any:
    """Whether an index, or each of an array of them, stands for nothing."""
    return indices < 0


def offsets_of(widths: Integers) -> Indices:
    """For widths: (n,) the length of each row, gives (n + 1,) where each row starts, and where the last ends."""
    offsets = np.zeros(len(widths) + 1, np.int32)
    offsets[1:] = widths
    return np.add.accumulate(offsets, out=offsets)


def steps(values: Integers, end: int | None = None) -> Integers:
    """For values: (n,), gives the difference to each next one; with `end`, also that from the last to `end`."""
    if end is None:
        return values[1:] - values[:-1]
    differences = np.empty_like(values)
    np.subtract(values[1:], values[:-1], out=differences[:-1])
    differences[-1:] = end - values[-1:]
    return differences


def ranges(starts: Indices, lengths: Integers) -> Indices:
    """For starts, lengths: (n,), gives the runs start, ..., start + length - 1 one after another."""
    if len(starts) <= 1:
        start, length = (int(starts[0]), int(lengths[0])) if len(starts) else (0, 0)
        return np.arange(start, start + length, dtype=np.int32)
    offsets = offsets_of(lengths)
    result, shifts = np.arange(offsets[-1], dtype=np.int32), (starts - offsets[:-1]).astype(np.int32)
    result += shifts.repeat(lengths) if np.count_nonzero(shifts != shifts[0]) else shifts[0]
    return result


def pick(values: npt.NDArray[Item], indices: Indices, missing: Any = ABSENT) -> npt.NDArray[Item]:
    """`values[indices]`, with `missing` wherever an index is absent."""
    if not len(values):
        return np.full(len(indices), missing)
    return np.where(is_present(indices), values[indices], missing)


def flagged(length: int, indices: Indices) -> Mask:
    """A mask of shape (length,) that is true at these indices."""
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask


def absent(length: int) -> Indices:
    """(length,) indices that all stand for nothing."""
    indices = np.empty(length, np.int32)
    indices.fill(ABSENT)
    return indices
