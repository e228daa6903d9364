"""Questions about rows of indices: which repeat a member, which are equal, which touch."""

from itertools import combinations

import numpy as np
import numpy.typing as npt

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import duplicate_keys, duplicates_in
from meshlint.arrays.hashing import mix
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers, Item, Mask

_NARROW = 8  # up to this width, working column by column beats working row by row


def across(operation: np.ufunc, matrix: npt.NDArray[Item]) -> npt.NDArray[Item]:
    """For matrix: (n, width), gives (n,) each row combined by `operation`."""
    if not 0 < matrix.shape[1] <= _NARROW:
        reduced: npt.NDArray[Item] = operation.reduce(matrix, axis=1)
        return reduced
    result = matrix[:, 0].copy()
    for column in matrix.T[1:]:
        operation(result, column, out=result)
    return result


def repeated_members(rows: Ragged) -> Mask:
    """A mask of the rows that hold a value twice."""
    found = np.zeros(len(rows), bool)
    for numbers, matrix in rows.matrices():
        if matrix.shape[1] > _NARROW:
            ordered = np.sort(matrix, axis=1)
            found[numbers] = (ordered[:, 1:] == ordered[:, :-1]).any(axis=1)
        elif matrix.shape[1] > 1:
            found[numbers] = np.logical_or.reduce([a == b for a, b in combinations(matrix.T.copy(), 2)])
    return found


def second_occurrence(row: Indices) -> int:
    """The position of the first value in a row that repeats an earlier one."""
    return int(duplicates_in(row)[0][0])


def duplicate_rows(rows: Ragged, groups: Integers | None = None) -> tuple[Indices, Indices]:
    """The rows with the same members as an earlier row, and for each that earlier row.

    groups: (rows,) if given, only rows of one group are compared.
    """
    keys = np.zeros(len(rows), np.uint64)
    for numbers, matrix in rows.matrices():
        keys[numbers] = across(np.add, mix(matrix))
    return duplicate_keys(keys if groups is None else np.where(keys != 0, mix(keys) + groups.astype(np.uint64), 0))


def sort_with_parity(matrix: Indices) -> tuple[Indices, Indices]:
    """For matrix: (n, width), gives it with each row sorted, and (n,) +1 or -1 for an even or odd permutation."""
    columns = list(matrix.T.copy())
    odd = np.zeros(len(matrix), bool)
    for end in range(len(columns) - 1, 0, -1):
        for left in range(end):
            a, b = columns[left : left + 2]
            odd ^= a > b
            columns[left : left + 2] = np.minimum(a, b), np.maximum(a, b)
    return np.array(columns).T if columns else matrix, 1 - 2 * odd.astype(np.int8)


def unused(count: int, *index_lists: Indices) -> Mask:
    """A mask of the things, out of `count`, that no index names."""
    free = np.ones(count, bool)
    for indices in index_lists:
        free[indices] = False
    return free


def rows_touching(rows: Ragged, members: Indices, most: int = 40) -> Indices:
    """The first rows that share a value with `members`."""
    hits = joined([np.flatnonzero(rows.values == member) for member in members[:12]])
    return np.unique(rows.rows_of(hits))[:most]
