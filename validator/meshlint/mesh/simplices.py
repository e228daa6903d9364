"""The algebra of simplices in any dimension: their ridges, and determinants."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from meshlint.arrays.grouping import run_starts
from meshlint.arrays.rows import sort_with_parity
from meshlint.arrays.types import Indices, Integers, Reals


@dataclass(frozen=True, eq=False, repr=False)
class Ridges:
    """The distinct ridges of some simplices. A ridge is a simplex less one vertex."""

    vertices: Indices
    """(ridges, width - 1) the vertices of each ridge, ascending."""
    simplex: Indices
    """(ridges,) the last simplex that has the ridge."""
    degree: Integers
    """(ridges,) how many simplices have it: 1 on the boundary, 2 inside a manifold."""
    sign: Integers
    """(ridges,) the sum of the orientations that they give it: 0 between two that agree."""


def _extended(keys: Integers, column: Indices) -> Indices:
    """Exact keys that sort by `keys` and then by `column`. Those that would overflow are replaced by their ranks."""
    bits = int(column.max(initial=0)).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        keys = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
    extended: Indices = keys << bits | column
    return extended


def ridges(simplices: Indices, groups: Integers) -> Ridges:
    """The distinct ridges of some simplices, in ascending order.

    simplices: (n, width) vertex numbers, none negative.
    groups: (n,) simplices of different groups share no ridge.
    """
    count, width = simplices.shape
    ordered, parity = sort_with_parity(simplices)
    # A use is a simplex less one corner. `members[k][s, c]` is vertex k of simplex s less its corner c.
    dropped = np.arange(width)
    members = [ordered.take(column + (dropped <= column), axis=1) for column in range(width - 1)]
    orientations = np.outer(parity, 1 - 2 * (dropped % 2))
    uses, ridge_starts = _sorted_uses(groups, members, (count, width))

    bounds = np.append(ridge_starts, len(uses))
    last_uses = uses.take(bounds[1:] - 1)
    columns = np.array([column.take(last_uses) for column in members], simplices.dtype)
    running_signs = np.zeros(len(uses) + 1, np.int32)
    np.cumsum(orientations.take(uses), out=running_signs[1:])
    return Ridges(
        vertices=columns.reshape(width - 1, len(ridge_starts)).T,
        simplex=last_uses // width,
        degree=np.diff(bounds),
        sign=np.diff(running_signs.take(bounds)),
    )


def _sorted_uses(groups: Integers, members: list[Indices], shape: tuple[int, int]) -> tuple[Indices, Indices]:
    """The uses in order of group and vertices, and the positions in that order at which a new ridge starts."""
    # Keys that end with their own position need no `argsort`, and a merge sort gains from groups that ascend.
    positions = np.arange(shape[0] * shape[1]).reshape(shape)
    keys: Integers = groups.astype(np.int64)[:, None]
    for column in (*members, positions):
        keys = _extended(keys, column)
    keys = np.sort(keys, axis=None, kind="stable")
    position_bits = max(positions.size - 1, 0).bit_length()
    return keys & (1 << position_bits) - 1, run_starts(keys >> position_bits)


def determinants(matrices: Reals) -> Reals:
    """For matrices: (size, size, n), gives (n,) their determinants. Expanding small ones by minors beats LAPACK."""
    size = len(matrices)
    if not 0 < size <= 5:
        return np.asarray(np.linalg.det(matrices.transpose(2, 0, 1)))
    minors: dict[tuple[int, ...], Reals] = {(column,): matrices[0, column] for column in range(size)}
    for row in range(1, size):
        smaller, minors = minors, {}
        for columns in combinations(range(size), row + 1):
            total = minors[columns] = matrices[row, columns[-1]] * smaller[columns[:-1]]
            for at, column in enumerate(columns[:-1]):
                term = matrices[row, column] * smaller[columns[:at] + columns[at + 1 :]]
                (np.subtract if (row + at) % 2 else np.add)(total, term, out=total)
    return minors[tuple(range(size))]
