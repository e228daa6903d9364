"""Working through long arrays a block at a time, which keeps the peak memory low."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Generic

import numpy as np
import numpy.typing as npt

from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Indices, Integers, Item, Mask

# Temporaries of this many items stay in the processor's cache, and out of the peak memory.
BLOCK = 1 << 16
LONG_BLOCK = 4 * BLOCK
"""For a few passes over bytes or masks."""
LONGEST_BLOCK = 16 * BLOCK
"""For one pass over bytes."""
FEW = 48
"""Up to this many items, a loop in Python is quicker than the dozen calls to NumPy that replace it."""


def blocks(length: int, size: int = 0) -> Iterator[slice]:
    """Slices that cover 0 to `length` in steps of `size`, or of `BLOCK`."""
    size = size or BLOCK
    return (slice(start, min(start + size, length)) for start in range(0, length, size))


def for_each_block(work: Callable[[slice], None], length: int) -> None:
    """Call `work` with slices that cover 0 to `length`. If they are many, threads share them."""
    if length > BLOCK:
        deque(in_threads(work, blocks(length)), maxlen=0)
    elif length:
        work(slice(0, length))


def blockwise(function: Callable[..., npt.ArrayLike], dtype: type[Item], *columns: Integers) -> npt.NDArray[Item]:
    """Apply an item-by-item function to equally long columns, a block at a time."""
    result = np.empty(len(columns[0]), dtype)

    def fill(block: slice) -> None:
        result[block] = function(*[column[block] for column in columns])

    for_each_block(fill, len(result))
    return result


def joined(parts: Sequence[npt.NDArray[Item]], dtype: npt.DTypeLike = np.int32) -> npt.NDArray[Item]:
    """The arrays one after another; an empty one of `dtype` if there are none."""
    return np.concatenate(parts) if parts else np.zeros(0, dtype)


class Collector(Generic[Item]):
    """Joins arrays as they come. A list of them would need twice the memory, and leave holes in the heap."""

    def __init__(self, dtype: type[Item]) -> None:
        self._dtype, self._bytes = dtype, bytearray()

    def add(self, part: npt.ArrayLike) -> None:
        self._bytes += np.ascontiguousarray(part, self._dtype).ravel().data

    def array(self) -> npt.NDArray[Item]:
        return np.frombuffer(self._bytes, self._dtype)


def indices_of(mask: Mask) -> Indices:
    """The positions at which mask: (n,) is true. Unlike `numpy.flatnonzero` they have 32 bits, half the memory."""
    if len(mask) <= LONG_BLOCK:
        return mask.nonzero()[0].astype(np.int32)
    found, filled = np.empty(np.count_nonzero(mask), np.int32), 0
    for block in blocks(len(mask), LONG_BLOCK):
        part = mask[block].nonzero()[0]
        np.add(part, block.start, out=found[filled : filled + len(part)], casting="unsafe")
        filled += len(part)
    return found
