"""Working through long arrays a block at a time, which keeps the peak memory low."""

from collections.abc import Callable, Iterator

import numpy as np
import numpy.typing as npt

from meshlint.arrays.types import Array

# Temporaries of this many items stay in the processor's cache, and out of the peak memory.
BLOCK = 1 << 15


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
