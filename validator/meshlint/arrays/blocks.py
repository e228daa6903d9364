"""Working through long arrays a block at a time, which keeps the peak memory low."""

from collections.abc import Callable, Iterator, Sequence
from typing import Generic

import numpy as np
import numpy.typing as npt

from meshlint.arrays.types import Indices, Integers, Item, Mask

# Temporaries of this many items stay in the processor's cache, and out of the peak memory.
BLOCK = 1 << 15


def blocks(length: int, size: int = BLOCK) -> Iterator[slice]:
    """Slices that cover 0 to `length` in steps of `size`."""
    return (slice(start, min(start + size, length)) for start in range(0, length, size))


def blockwise(function: Callable[..., npt.ArrayLike], dtype: type[Item], *columns: Integers) -> npt.NDArray[Item]:
    """Apply an item-by-item function to equally long columns, a block at a time."""
    result = np.empty(len(columns[0]), dtype)
    for block in blocks(len(result)):
        result[block] = function(*(column[block] for column in columns))
    return result


def joined(parts: Sequence[npt.NDArray[Item]], dtype: npt.DTypeLike = np.int32) -> npt.NDArray[Item]:
    """The arrays one after another; an empty one of `dtype` if there are none."""
    return np.concatenate(parts) if parts else np.zeros(0, dtype)


class Collector(Generic[Item]):
    """Joins arrays as they come. A list of them would need twice the memory, and leave holes in the heap."""

    def __init__(self, dtype: type[Item]) -> None:
        self._dtype, self._bytes = dtype, bytearray()

    def add(self, part: npt.ArrayLike) -> None:
        self._bytes += np.ascontiguousarray(part, self._dtype).data

    def array(self) -> npt.NDArray[Item]:
        return np.frombuffer(self._bytes, self._dtype)


def indices_of(mask: Mask) -> Indices:
    """The positions at which mask: (n,) is true. Unlike `numpy.flatnonzero` they have 32 bits, half the memory."""
    found = Collector(np.int32)
    for block in blocks(len(mask), 1 << 18):
        found.add(np.flatnonzero(mask[block]) + block.start)
    return found.array()
