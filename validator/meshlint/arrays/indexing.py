"""Building indices, and looking values up through them."""

from typing import Any

import numpy as np

from meshlint.arrays.blocks import blocks
from meshlint.arrays.types import Array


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


def pick(values: Array, indices: Array, missing: Any = -1) -> Array:
    """`values[indices]`, where an index of -1 stands for something absent."""
    if not len(values):
        return np.full(len(indices), missing)
    return np.where(indices >= 0, values[indices], missing)


def flagged(length: int, indices: Array) -> Array:
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask
