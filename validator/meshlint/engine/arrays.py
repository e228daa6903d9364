"""Small NumPy idioms that the rest of the engine is written in."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[Any]

# Temporaries of this many items stay in the processor's cache, and out of the peak memory.
BLOCK = 1 << 15
NOTHING: Array = np.zeros(0, np.int32)


def blocks(length: int, size: int = BLOCK) -> Iterator[slice]:
    return (slice(start, min(start + size, length)) for start in range(0, length, size))


def blockwise(function: Callable[..., Array], dtype: npt.DTypeLike, *columns: Array) -> Array:
    """Apply an item-by-item function to equally long columns, a block at a time."""
    result = np.empty(len(columns[0]), dtype)
    for block in blocks(len(result)):
        result[block] = function(*(column[block] for column in columns))
    return result


def joined(parts: list[Array], dtype: npt.DTypeLike = np.int32) -> Array:
    return np.concatenate(parts) if parts else np.zeros(0, dtype)


class Collector:
    """Joins arrays as they come. A list of them would need twice the memory, and leave holes in the heap."""

    def __init__(self, dtype: npt.DTypeLike) -> None:
        self._dtype, self._bytes = dtype, bytearray()

    def add(self, part: Array) -> None:
        self._bytes += np.ascontiguousarray(part, self._dtype).data

    def array(self) -> Array:
        return np.frombuffer(self._bytes, self._dtype)


def indices_of(mask: Array) -> Array:
    """Like `numpy.flatnonzero`, in half the memory."""
    found = Collector(np.int32)
    for block in blocks(len(mask), 1 << 18):
        found.add(np.flatnonzero(mask[block]) + block.start)
    return found.array()


def offsets_of(widths: Array) -> Array:
    """Where each row starts, and one more entry for the end of the last."""
    offsets = np.zeros(len(widths) + 1, np.int32)
    for block in blocks(len(widths), 1 << 18):  # whole, NumPy would make a 64-bit copy
        offsets[1:][block] = np.cumsum(widths[block]) + offsets[block.start]
    return offsets


def ranges(starts: Array, lengths: Array) -> Array:
    """The ranges start, ..., start + length - 1, one after another."""
    offsets = offsets_of(lengths)
    result = np.arange(offsets[-1], dtype=np.int32)
    if len(starts) and not np.array_equal(starts[1:], starts[:-1] + lengths[:-1]):
        result += np.repeat((starts - offsets[:-1]).astype(np.int32), lengths)
    elif len(starts):
        result += int(starts[0])
    return result


def run_starts(*columns: Array) -> Array:
    """The indices at which any column differs from the item before."""
    changed = np.zeros(len(columns[0]), bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return np.flatnonzero(changed)


def distinct(values: Array) -> Array:
    """The sorted distinct values. Several times faster than `numpy.unique` on large input."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def mix(values: Array) -> Array:
    """Scatter integers over 64 bits, so that sums and XORs of different sets differ."""
    mixed = values.astype(np.uint64)
    mixed += np.uint64(0x9E3779B97F4A7C15)
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed ^= mixed >> np.uint64(30)
        mixed *= np.uint64(multiplier)
    mixed ^= mixed >> np.uint64(31)
    return mixed


def factorize(keys: Array) -> tuple[Array, Array]:
    """Number the distinct keys. Gives each item's number, and each number's first item."""
    heads = run_starts(keys)
    head_keys = keys[heads]
    known = distinct(head_keys)
    if len(known) < 4096:
        codes = np.searchsorted(known, head_keys).astype(np.int32)
    else:  # a binary search in a large table misses the cache at every step
        order = np.argsort(head_keys)
        sizes = np.diff(run_starts(head_keys[order]), append=len(order))
        codes = np.empty(len(order), np.int32)
        codes[order] = np.repeat(np.arange(len(known), dtype=np.int32), sizes)
    firsts = np.full(len(known), len(keys))
    np.minimum.at(firsts, codes, heads)
    if len(heads) < len(keys):
        codes = np.repeat(codes, np.diff(heads, append=len(keys)))
    return codes, firsts


def grouped(keys: Array) -> Iterator[tuple[int, Array]]:
    """Each distinct integer key, with the ascending indices that hold it."""
    heads = run_starts(keys)
    lengths = np.diff(heads, append=len(keys))
    order = np.argsort(keys[heads], kind="stable")
    for runs in np.split(order, run_starts(keys[heads[order]])[1:]) if len(keys) else ():
        yield int(keys[heads[runs[0]]]), ranges(heads[runs], lengths[runs])


def pick(values: Array, indices: Array, missing: Any = -1) -> Array:
    """`values[indices]`, where an index of -1 stands for something absent."""
    if not len(values):
        return np.full(len(indices), missing)
    return np.where(indices >= 0, values[indices], missing)


def flagged(length: int, indices: Array) -> Array:
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask
