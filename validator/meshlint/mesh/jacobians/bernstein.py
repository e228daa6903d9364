"""Polynomials on a product of simplices, by their Bernstein coefficients. Those bound a polynomial on both sides."""

from collections.abc import Sequence
from functools import cached_property
from itertools import product
from math import factorial, prod

import numpy as np

from meshlint.arrays.types import Reals

# Halving a simplex. A part is its corners, and a corner is the middle of two of the whole's.
_PARTS = {
    1: ["00 01", "01 11"],
    2: ["00 01 02", "01 11 12", "02 12 22", "01 12 02"],
    3: [
        *("00 01 02 03", "01 11 12 13", "02 12 22 23", "03 13 23 33"),
        *("01 02 03 13", "01 02 12 13", "02 03 13 23", "02 12 13 23"),
    ],
}


class _Simplex:
    def __init__(self, dimension: int, degree: int) -> None:
        self._dimension, self._degree = dimension, max(degree, 1)
        inside = (point for point in product(range(self._degree + 1), repeat=dimension) if sum(point) <= self._degree)
        self._powers = np.array([(self._degree - sum(point), *point) for point in inside])
        self.lattice: Reals = self._powers / self._degree
        """(n, dimension + 1) barycentric coordinates."""
        self.to_values = self._basis(self.lattice)
        self.from_values: Reals = np.linalg.inv(self.to_values).astype(float)

    def _basis(self, points: Reals) -> Reals:
        """(points, n) the Bernstein polynomials at these barycentric points."""
        weights = [factorial(self._degree) / prod(map(factorial, powers)) for powers in self._powers.tolist()]
        return np.asarray(np.prod(points[:, None] ** self._powers, axis=2) * weights)

    @cached_property
    def to_parts(self) -> Reals:
        """(parts, n, n) from the coefficients on the whole to those on each part."""
        unit = np.eye(self._dimension + 1)
        parts = ([unit[list(map(int, ends))].mean(axis=0) for ends in part.split()] for part in _PARTS[self._dimension])
        return np.array([self.from_values @ self._basis(self.lattice @ np.array(corners)) for corners in parts])


class Bernstein:
    """An array of m polynomials has the shape (n, m): their values on `lattice`, or their coefficients."""

    def __init__(self, dimensions: Sequence[int], degrees: Sequence[int]) -> None:
        self._factors = [_Simplex(*pair) for pair in zip(dimensions, degrees, strict=True)]
        points = product(*(factor.lattice[:, 1:].tolist() for factor in self._factors))
        self.lattice: Reals = np.array([[value for part in point for value in part] for point in points])
        """(n, axes) points of the reference cell."""

    def _applied(self, matrices: Sequence[Reals], polynomials: Reals) -> Reals:
        """One matrix along each factor, which costs far less than their Kronecker product."""
        done, shape = 1, polynomials.shape
        for matrix in matrices:
            polynomials = matrix @ polynomials.reshape(done, len(matrix), -1)
            done *= len(matrix)
        return polynomials.reshape(shape)

    def coefficients(self, values: Reals) -> Reals:
        return self._applied([factor.from_values for factor in self._factors], values)

    def values(self, coefficients: Reals) -> Reals:
        return self._applied([factor.to_values for factor in self._factors], coefficients)

    def halved(self, coefficients: Reals) -> list[Reals]:
        """The coefficients on each part, when the cell is halved along every axis."""
        return [self._applied(part, coefficients) for part in product(*(factor.to_parts for factor in self._factors))]
