"""The sign of the Jacobian of many cells at once. Cells are (axes, nodes, m): in 2D, within their plane."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import BLOCK, blocks
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.mesh.jacobians.bernstein import Bernstein
from meshlint.mesh.jacobians.elements import Element
from meshlint.mesh.jacobians.lattices import CORNERS
from meshlint.mesh.measures import cross, dot

ROUNDING = 1e-3
"""A value counts as 0 up to this share of the greatest. Zero is legal, and rounding takes it to about -3e-6."""
_LEVELS = 5
_MOST_PARTS = 48
"""Of one cell, so many parts with the lowest bounds are halved again."""
_SIGNS = 2.0 * np.array(CORNERS["hexahedron"]).T - 1
_MODES = np.array([*_SIGNS, _SIGNS[0] * _SIGNS[1], _SIGNS[0] * _SIGNS[2], _SIGNS[1] * _SIGNS[2], _SIGNS.prod(axis=0)])
"""(7, 8) gives a hexahedron's three mean axes, and the four vectors by which it is no parallelepiped."""


class Signs(NamedTuple):
    """Each is (m,)."""

    has_positive: Mask
    has_negative: Mask
    greatest: Reals
    """The greatest magnitude that was met."""


def are_plainly_valid(hexahedra: Reals) -> Mask:
    """For linear hexahedra (3, 8, m), gives (m,) true where a cheap bound shows that the Jacobian keeps its sign.

    In the frame of the mean axes the Jacobian matrix is the identity plus the distortion. If the distortion of each
    column sums to less than 1, the matrix is diagonally dominant everywhere.
    """
    modes = _MODES @ hexahedra
    duals = [cross(modes[:, (axis + 1) % 3], modes[:, (axis + 2) % 3]) for axis in range(3)]
    along_each = [np.abs(np.einsum("am,akm->km", dual, modes[:, 3:])) for dual in duals]
    xy, xz, yz, xyz = along_each[0] + along_each[1] + along_each[2]
    worst = xy + xz + yz + xyz - np.minimum(np.minimum(xy, xz), yz)
    return np.asarray(worst < np.abs(dot(duals[0], modes[:, 0])))


def jacobians(gradients: Reals, cells: Reals) -> Reals:
    """(points, m) the determinants, for gradients: (axes * points, nodes)."""
    axes, _, count = cells.shape
    matrix = (gradients @ cells).reshape(axes, axes, -1, count)
    if axes == 2:
        return np.asarray(matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0])
    return dot(matrix[0], cross(matrix[1], matrix[2]))


def signs(element: Element, cells: Reals) -> Signs:
    """Only a true value counts, so that no valid cell is reported."""
    count, space = cells.shape[2], element.space
    found = Signs(np.zeros(count, bool), np.zeros(count, bool), np.zeros(count))
    for block in blocks(count, max(BLOCK // 4 // len(space.lattice), 8)):
        values = jacobians(element.lattice_gradients, cells[:, :, block])
        lowest, highest = values.min(axis=0), values.max(axis=0)
        greatest = found.greatest[block] = np.maximum(highest, -lowest)
        has_positive, has_negative = highest > ROUNDING * greatest, lowest < -ROUNDING * greatest
        # With the greatest value made 1, the open question is always whether there is a negative one.
        coefficients = space.coefficients(values / np.where(has_positive, greatest, -greatest))
        is_open = (has_positive != has_negative) & (coefficients.min(axis=0) < -ROUNDING)
        changes = _go_negative(space, coefficients[:, is_open], np.flatnonzero(is_open), len(is_open))
        found.has_positive[block], found.has_negative[block] = has_positive | changes, has_negative | changes
    return found


def _go_negative(space: Bernstein, coefficients: Reals, owners: Indices, count: int) -> Mask:
    """(count,) which cells have a negative value. coefficients: (n, parts) on parts of the cells owners: (parts,)."""
    found = np.zeros(count, bool)
    for _ in range(_LEVELS):
        if not len(owners):
            break
        parts = space.halved(coefficients)
        coefficients, owners = np.concatenate(parts, axis=1), np.tile(owners, len(parts))
        bounds = coefficients.min(axis=0)
        undecided = np.flatnonzero(bounds < -ROUNDING)
        if len(undecided):
            found[owners[undecided[space.values(coefficients[:, undecided]).min(axis=0) < -ROUNDING]]] = True
        undecided = undecided[~found[owners[undecided]]]
        undecided = undecided[np.lexsort((bounds[undecided], owners[undecided]))]
        ranks = np.arange(len(undecided)) - owners[undecided].searchsorted(owners[undecided])
        kept = undecided[ranks < _MOST_PARTS]
        coefficients, owners = coefficients[:, kept], owners[kept]
    return found


def worst_point(element: Element, cell: Reals, direction: int) -> tuple[float, Reals]:
    """For one cell (axes, nodes, 1): its least Jacobian over its greatest magnitude, and (axes,) where that lies."""
    lattice = element.fine_lattice
    values = jacobians(element.gradients(lattice), cell)[:, 0] * direction
    greatest, point, least = np.abs(values).max(), lattice[values.argmin()], values.min()
    for scale in 0.25, 0.06, 0.015:  # ever smaller copies of the cell, around the best point so far
        nearby = point + scale * (lattice - point)
        values = jacobians(element.gradients(nearby), cell)[:, 0] * direction
        point, least = (nearby[values.argmin()], values.min()) if values.min() < least else (point, least)
    return float(least / max(greatest, -least)), point
