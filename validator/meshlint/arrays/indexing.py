"""Building indices, and looking values up through them."""

from typing import Any

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import blocks
from meshlint.arrays.types import Indices, Integers, Item, Mask


def offsets_of(widths: Integers) -> Indices:
    """For widths: (n,) the length of each row, gives (n + 1,) where each row starts, and where the last ends."""
    offsets = np.zeros(len(widths) + 1, np.int32)
    for block in blocks(len(widths), 1 << 18):  # whole, NumPy would make a 64-bit copy
        offsets[1:][block] = np.cumsum(widths[block]) + offsets[block.start]
    return offsets


def ranges(starts: Indices, lengths: Integers) -> Indices:
    """For starts, lengths: (n,), gives the runs start, ..., start + length - 1 one after another."""
    offsets = offsets_of(lengths)
    result = np.arange(offsets[-1], dtype=np.int32)
    if len(starts) and not np.array_equal(starts[1:], starts[:-1] + lengths[:-1]):
        result += np.repeat((starts - offsets[:-1]).astype(np.int32), lengths)
    elif len(starts):
        result += int(starts[0])
    return result


def pick(values: npt.NDArray[Item], indices: Indices, missing: Any = -1) -> npt.NDArray[Item]:
    """`values[indices]`, with `missing` wherever an index is -1."""
    if not len(values):
        return np.full(len(indices), missing)
    return np.where(indices >= 0, values[indices], missing)


def flagged(length: int, indices: Indices) -> Mask:
    """A mask of shape (length,) that is true at these indices."""
    mask = np.zeros(length, bool)
    mask[indices] = True
    return mask
