"""Makes a mesh of triangles that each list the positions of their own corners."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import blocks
from meshlint.arrays.grouping import run_starts
from meshlint.arrays.hashing import mix
from meshlint.arrays.types import Indices
from meshlint.core.place import Place
from meshlint.data.array import Array, ArrayType, MemoryArray, Numbers
from meshlint.data.dataset import CellList, Dataset, NodeRows
from meshlint.data.sizes import Count


class _Picked(Array):
    """Some tuples of an array of three components."""

    def __init__(self, whole: Array, tuples: Indices, values: Numbers) -> None:
        """tuples: (n,) their numbers in `whole`. values: (n, 3)."""
        super().__init__(whole.header, values.size)
        self._whole, self._tuples, self._values = whole, tuples, values.ravel()

    def _item(self, item: int) -> int:
        return 3 * int(self._tuples[item // 3]) + item % 3

    def values(self, start: int, stop: int) -> Numbers:
        return self._values[start:stop]

    def word(self, item: int) -> str:
        return self._whole.word(self._item(item))

    def place(self, item: int, last: int | None = None) -> Place:
        return self._whole.place(self._item(item), None if last is None else self._item(last))

    @property
    def precision(self) -> float:
        return self._whole.precision


def merged_triangles(corners: Array, noun: str) -> Dataset:
    """For an array of nine coordinates for each triangle. Corners at exactly one position become one point."""
    positions = corners.values(0, corners.size).reshape(-1, 3)
    keys = np.zeros(len(positions), np.uint64)
    for block in blocks(len(keys)):
        bits = (positions[block] + 0).view(f"u{positions.itemsize}")  # adding 0 makes -0 and 0 one number
        keys[block] = mix(mix(mix(bits[:, 0]) + bits[:, 1]) + bits[:, 2])
    order = np.argsort(keys).astype(np.int32)
    heads = run_starts(keys[order])
    del keys
    # Points are numbered as they first occur, which also keeps neighbours near each other in memory.
    firsts = np.minimum.reduceat(order, heads) if len(heads) else order
    is_first = np.zeros(len(order), bool)
    is_first[firsts] = True
    numbers = np.cumsum(is_first, dtype=np.int32)[firsts] - 1
    nodes = np.empty(len(order), np.int32)
    nodes[order] = np.repeat(numbers, np.diff(heads, append=len(order)))

    header = replace(corners.header, type=ArrayType.of(np.int32), components=1)
    indices = MemoryArray(header, nodes, lambda first, last: corners.place(3 * first, 3 * last + 2))
    points = _Picked(corners, np.flatnonzero(is_first), positions[is_first])
    count = Count(len(firsts), "vertex", "the file", corners.header.place)
    return Dataset(count, points, [CellList.of("triangle", NodeRows.of_array(indices, 3), noun)], is_checked=True)
