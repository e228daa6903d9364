"""Mesh algebra on rows of indices: repeats, duplicates, ridges and closedness.

Sets are compared through 64-bit keys. Two different sets share a key with a chance of about 1 in 10^19.
"""

from dataclasses import dataclass
from functools import reduce
from itertools import combinations

import numpy as np

from meshlint.engine.arrays import NOTHING, Array, blocks, blockwise, joined, mix, run_starts
from meshlint.engine.constraints import repeats
from meshlint.engine.ragged import Ragged

_NARROW = 8  # up to this width, working column by column beats working row by row


def across(operation: np.ufunc, matrix: Array) -> Array:
    """Reduce each row of a matrix."""
    if not 0 < matrix.shape[1] <= _NARROW:
        reduced: Array = operation.reduce(matrix, axis=1)
        return reduced
    result = matrix[:, 0].copy()
    for column in matrix.T[1:]:
        operation(result, column, out=result)
    return result


def repeated_members(rows: Ragged) -> Array:
    """A mask of the rows that hold a value twice."""
    found = np.zeros(len(rows), bool)
    for numbers, matrix in rows.matrices():
        if matrix.shape[1] > _NARROW:
            ordered = np.sort(matrix, axis=1)
            found[numbers] = (ordered[:, 1:] == ordered[:, :-1]).any(axis=1)
        elif matrix.shape[1] > 1:
            found[numbers] = np.logical_or.reduce([a == b for a, b in combinations(matrix.T.copy(), 2)])
    return found


def second_occurrence(row: Array) -> int:
    """The position of the first value in a row that repeats an earlier one."""
    return int(repeats(row)[0][0])


def duplicate_rows(rows: Ragged, groups: Array | None = None) -> tuple[Array, Array]:
    """The rows with the same members as an earlier row of their group, and those earlier rows."""
    keys = np.zeros(len(rows), np.uint64)
    for numbers, matrix in rows.matrices():
        keys[numbers] = across(np.add, mix(matrix))
    return duplicate_keys(keys if groups is None else np.where(keys != 0, mix(keys) + groups.astype(np.uint64), 0))


def duplicate_keys(keys: Array) -> tuple[Array, Array]:
    """Like `repeats`, where a key of 0 stands for a row that is not to be checked."""
    ordered = np.sort(keys)
    if not ((ordered[1:] == ordered[:-1]) & (ordered[1:] != 0)).any():
        return NOTHING, NOTHING
    known = np.flatnonzero(keys)
    later, first = repeats(keys[known])
    return known[later], known[first]


def sort_with_parity(matrix: Array) -> tuple[Array, Array]:
    """Sort each row. Also gives +1 or -1 for an even or odd permutation."""
    columns = list(matrix.T.copy())
    odd = np.zeros(len(matrix), bool)
    for end in range(len(columns) - 1, 0, -1):
        for left in range(end):
            a, b = columns[left : left + 2]
            odd ^= a > b
            columns[left : left + 2] = np.minimum(a, b), np.maximum(a, b)
    return np.array(columns).T if columns else matrix, 1 - 2 * odd.astype(np.int8)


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


def edge_keys(first: Array, second: Array) -> Array:
    """One exact key for each undirected edge between vertices below 2^31."""
    keys: Array = (np.minimum(first, second).astype(np.int64) << 31) | np.maximum(first, second)
    return keys


def unpaired(keys: Array) -> Array:
    """The items whose key occurs an odd number of times."""
    if not reduce(np.bitwise_xor, (np.bitwise_xor.reduce(mix(keys[block])) for block in blocks(len(keys))), 0):
        return NOTHING  # pairs cancel, so a sound mesh needs no sorting
    ordered = np.sort(keys)
    heads = run_starts(ordered)
    odd = ordered[heads[np.diff(heads, append=len(keys)) % 2 == 1]]
    return np.flatnonzero(blockwise(lambda part: odd.take(odd.searchsorted(part), mode="clip") == part, bool, keys))


def unused(count: int, *index_lists: Array) -> Array:
    """A mask of the things, out of `count`, that no index names."""
    free = np.ones(count, bool)
    for indices in index_lists:
        free[indices] = False
    return free


def rows_touching(rows: Ragged, members: Array, most: int = 40) -> Array:
    """The first rows that share a value with `members`."""
    hits = joined([np.flatnonzero(rows.values == member) for member in members[:12]])
    return np.unique(rows.rows_of(hits))[:most]
