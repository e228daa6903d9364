"""Mesh algebra on rows of indices: repeats, duplicates, ridges and closedness.

Sets are compared through 64-bit keys. Two different sets share a key with a chance of about 1 in 10^19.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from meshlint.engine.arrays import NOTHING, Array, blockwise, joined, mix, run_starts
from meshlint.engine.constraints import repeats
from meshlint.engine.ragged import Ragged

_NARROW = 8  # up to this width, working column by column beats working row by row


def combine_rows(rows: Ragged, key_of: Callable[[Array], Array], operation: np.ufunc = np.add) -> Array:
    """Combine the keys of each row's members, whatever their order. An empty row gives 0."""
    result = np.zeros(len(rows), np.uint64)
    for numbers, matrix in rows.matrices():
        result[numbers] = across(operation, key_of(matrix))
    return result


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
    keys = combine_rows(rows, mix)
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
    return np.stack(columns, axis=1) if columns else matrix, 1 - 2 * odd.astype(np.int8)


@dataclass(frozen=True)
class Ridges:
    """The distinct ridges of some simplices. A ridge is a simplex less one vertex."""

    vertices: Array
    """One ascending row for each ridge."""
    simplex: Array
    """A simplex that has the ridge."""
    degree: Array
    """How many simplices have it: 1 on the boundary, 2 inside a manifold."""
    sign: Array
    """The sum of the orientations that they give it: 0 between two that agree."""


def ridges(simplices: Array, groups: Array) -> Ridges:
    """The ridges of each group's simplices, which have no repeated vertex. Groups share nothing."""
    count, width = simplices.shape
    ordered, parity = sort_with_parity(simplices)
    vertex_keys = mix(ordered)
    whole = across(np.add, vertex_keys) + mix(mix(groups))
    keys = (whole[:, None] - vertex_keys).ravel()
    order = np.argsort(keys)
    heads = run_starts(keys[order])
    signs = (parity[:, None] * (1 - 2 * (np.arange(width, dtype=np.int8) % 2))).ravel()
    simplex, dropped = np.divmod(order[heads], width)
    vertices = np.empty((len(heads), width - 1), simplices.dtype)
    for column in range(width - 1):
        vertices[:, column] = ordered.ravel()[simplex * width + column + (dropped <= column)]
    sign = np.add.reduceat(signs[order], heads) if count else signs
    return Ridges(vertices, simplex, np.diff(heads, append=len(keys)), sign)


def determinants(matrices: Array) -> Array:
    """Of many matrices, indexed by row, column and matrix. Small ones are expanded by minors, which beats LAPACK."""
    size = len(matrices)
    if size > 5:
        return np.asarray(np.linalg.det(matrices.transpose(2, 0, 1)))
    minors: dict[tuple[int, ...], Array] = {(): np.ones(matrices.shape[2])}
    for row in range(size):
        minors = {
            columns: np.add.reduce(
                [
                    (-1) ** (row + at) * matrices[row, column] * minors[columns[:at] + columns[at + 1 :]]
                    for at, column in enumerate(columns)
                ]
            )
            for columns in combinations(range(size), row + 1)
        }
    return minors[tuple(range(size))]


def edge_keys(first: Array, second: Array) -> Array:
    """One exact key for each undirected edge between vertices below 2^31."""
    keys: Array = (np.minimum(first, second).astype(np.int64) << 31) | np.maximum(first, second)
    return keys


def unpaired(keys: Array) -> Array:
    """The items whose key occurs an odd number of times."""
    ordered = np.sort(keys)
    if len(keys) % 2 == 0 and np.array_equal(ordered[::2], ordered[1::2]):
        return NOTHING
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
