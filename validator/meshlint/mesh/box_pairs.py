"""Finds the pairs of boxes that overlap, through a tree that their order along a Morton curve implies."""

from collections.abc import Iterator

import numpy as np

from meshlint.arrays.blocks import BLOCK, blocks
from meshlint.arrays.types import Indices, Reals

MOST_PAIRS_EACH = 100
"""Ordinary surfaces have about 7 pairs for each box. Fans have pairs by the square of their size."""
FEWEST_CAPPED = 3_000_000
_BITS = 21


class TooManyPairs(Exception):
    pass


def _morton_codes(centres: Reals) -> Indices:
    """For centres: (3, n) from 0 to 1, gives (n,) their coordinates with the bits interleaved."""
    spread = (np.clip(centres, 0, 1) * ((1 << _BITS) - 1)).astype(np.int64)
    for shift, mask in (
        (32, 0x1F00000000FFFF),
        (16, 0x1F0000FF0000FF),
        (8, 0x100F00F00F00F00F),
        (4, 0x10C30C30C30C30C3),
        (2, 0x1249249249249249),
    ):
        spread = (spread | spread << shift) & mask
    return np.asarray(spread[0] << 2 | spread[1] << 1 | spread[2])


def overlapping_boxes(lows: Reals, highs: Reals) -> Iterator[tuple[Indices, Indices]]:
    """For finite boxes lows, highs: (3, n), gives blocks of pairs. Raises `TooManyPairs` at the cap on the work."""
    if (count := lows.shape[1]) < 2:
        return
    origin = lows.min(axis=1, keepdims=True)
    scale = float((highs - origin).max()) or 1
    lows, highs = (lows - origin) / scale, (highs - origin) / scale
    order = np.argsort(_morton_codes((lows + highs) / 2)).astype(np.int32)
    # The highs are negated, so that one minimum merges two boxes. The margin covers the rounding to 32 bits.
    levels = [np.concatenate([lows - 2e-7, -highs - 2e-7]).astype(np.float32).take(order, axis=1)]
    while levels[-1].shape[1] > 1:  # each level stays contiguous, or every `take` would copy all of it
        if levels[-1].shape[1] % 2:
            levels[-1] = np.pad(levels[-1], ((0, 0), (0, 1)), constant_values=np.inf)
        levels.append(np.minimum(levels[-1][:, ::2], levels[-1][:, 1::2]))
    budget = 2 * max(MOST_PAIRS_EACH * count, FEWEST_CAPPED)

    def descend(level: int, first: Indices, second: Indices) -> Iterator[tuple[Indices, Indices]]:
        nonlocal budget
        boxes = levels[level]
        one, other = boxes.take(first, axis=1), boxes.take(second, axis=1)
        gaps = np.maximum(one[:3] + other[3:], one[3:] + other[:3])
        kept = np.flatnonzero(np.maximum(np.maximum(gaps[0], gaps[1]), gaps[2]) <= 0)
        first, second, budget = first[kept], second[kept], budget - len(kept)
        if budget < 0:
            raise TooManyPairs
        if not level:
            yield order[first], order[second]
            return
        firsts = np.concatenate([2 * first, 2 * first, 2 * first + 1, 2 * first + 1])
        seconds = np.concatenate([2 * second, 2 * second + 1, 2 * second, 2 * second + 1])
        for block in blocks(len(firsts)):
            yield from descend(level - 1, firsts[block], seconds[block])

    # Any two boxes lie below the two halves of exactly one node.
    for level, boxes in enumerate(levels[:-1]):
        for block in blocks(boxes.shape[1] // 2, BLOCK):
            halves = 2 * np.arange(block.start, block.stop)
            yield from descend(level, halves, halves + 1)
