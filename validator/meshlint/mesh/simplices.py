"""Mesh algebra on rows of indices: repeats, duplicates, ridges and closedness.

Sets are compared through 64-bit keys. Two different sets share a key with a chance of about 1 in 10^19.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.rows import sort_with_parity
from meshlint.arrays.types import Array


@dataclass(frozen=True)
class Ridges:
    """The distinct ridges of some simplices. A ridge is a simplex less one vertex."""

    vertices: Array
    """One ascending row for each ridge."""
    simplex: Array
    """The last simplex that has the ridge."""
    degree: Array
    """How many simplices have it: 1 on the boundary, 2 inside a manifold."""
    sign: Array
    """The sum of the orientations that they give it: 0 between two that agree."""


def _extended(keys: Array, column: Array) -> Array:
    """Exact keys that sort by `keys` and then by `column`. Those that would overflow are replaced by their ranks."""
    bits = int(column.max(initial=0)).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        keys = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
    extended: Array = keys << bits | column
    return extended


def ridges(simplices: Array, groups: Array) -> Ridges:
    """The ridges of each group's simplices, in ascending order. No number is negative, and groups share nothing."""
    count, width = simplices.shape
    ordered, parity = sort_with_parity(simplices)
    dropped = np.arange(width)
    members = [ordered.take(column + (dropped <= column), axis=1) for column in range(width - 1)]
    # Keys that end with their own position need no `argsort`, and a merge sort gains from groups that ascend.
    positions = np.arange(count * width).reshape(count, width)
    keys = reduce(_extended, [*members, positions], groups.astype(np.int64)[:, None])
    keys = np.sort(keys, axis=None, kind="stable")
    bits = max(width * count - 1, 0).bit_length()
    order, heads = keys & (1 << bits) - 1, run_starts(keys >> bits)
    bounds = np.append(heads, len(keys))
    lasts = order.take(bounds[1:] - 1)
    vertices = np.array([column.take(lasts) for column in members], simplices.dtype).reshape(width - 1, len(heads)).T
    sums = np.zeros(len(keys) + 1, np.int32)
    np.cumsum(np.outer(parity, 1 - 2 * (dropped % 2)).take(order), out=sums[1:])
    return Ridges(vertices, lasts // width, np.diff(bounds), np.diff(sums.take(bounds)))


def determinants(matrices: Array) -> Array:
    """Of many matrices, indexed by row, column and matrix. Small ones are expanded by minors, which beats LAPACK."""
    size = len(matrices)
    if not 0 < size <= 5:
        return np.asarray(np.linalg.det(matrices.transpose(2, 0, 1)))
    minors: dict[tuple[int, ...], Array] = {(column,): matrices[0, column] for column in range(size)}
    for row in range(1, size):
        smaller, minors = minors, {}
        for columns in combinations(range(size), row + 1):
            total = minors[columns] = matrices[row, columns[-1]] * smaller[columns[:-1]]
            for at, column in enumerate(columns[:-1]):
                term = matrices[row, column] * smaller[columns[:at] + columns[at + 1 :]]
                (np.subtract if (row + at) % 2 else np.add)(total, term, out=total)
    return minors[tuple(range(size))]
