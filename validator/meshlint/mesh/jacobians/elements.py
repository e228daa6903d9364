"""The reference element of each type of cell: its nodes, and the map that they define."""

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from itertools import combinations, product
from typing import Any

import numpy as np

from meshlint.arrays.types import Indices, Reals
from meshlint.mesh.cell_types import CELL_TYPES, FIRST_FOREIGN, NUMBERS, nodes_for_degrees
from meshlint.mesh.gmsh_types import GMSH_TYPES
from meshlint.mesh.jacobians.bernstein import Bernstein
from meshlint.mesh.jacobians.lattices import CORNERS, gmsh_nodes, vtk_nodes

HIGHEST_ORDER = 5
_FACTORS = {"triangle": (2,), "quad": (1, 1), "tetra": (3,), "wedge": (2, 1), "hexahedron": (1, 1, 1)}
"""The dimensions of the simplices whose product a shape is."""
_LAGRANGE = {69: "triangle", 70: "quad", 71: "tetra", 72: "hexahedron", 73: "wedge"}
_FIXED: dict[str, tuple[Any, ...]] = {
    "quad": ("quad", 1, 1), "hexahedron": ("hexahedron", 1, 1, 1), "wedge": ("wedge", 1, 1, 1),
    "triangle6": ("triangle", 2, 2), "triangle7": ("triangle", 2, 2), "tetra10": ("tetra", 2, 2, 2),
    "quad6": ("quad", 2, 1), "quad8": ("quad", 2, 2), "quad9": ("quad", 2, 2),
    "wedge12": ("wedge", 2, 2, 1), "wedge15": ("wedge", 2, 2, 2), "wedge18": ("wedge", 2, 2, 2),
    **{f"hexahedron{nodes}": ("hexahedron", 2, 2, 2) for nodes in (20, 24, 27)},
}  # fmt: skip
"""The Lagrange cell whose first nodes each type has."""
_KEPT_TERMS: dict[str, Callable[[tuple[int, ...]], bool]] = {
    "quad8": lambda powers: powers.count(2) < 2,
    "hexahedron20": lambda powers: powers.count(2) < 2,
    "hexahedron24": lambda powers: powers[:2] != (2, 2),
    "wedge15": lambda powers: powers[0] + powers[1] < 2 or powers[2] < 2,
}

_Term = list[tuple[int, ...]]
"""A sum of monomials, each given by its powers."""


class Element:
    def __init__(self, shape: str, nodes: Reals, terms: list[_Term], orders: Sequence[int]) -> None:
        """nodes: (nodes, axes) in the reference cell. `terms` span the polynomials. `orders` has one for each axis."""
        self.shape, self.nodes, self.orders, self._terms = shape, nodes, tuple(orders), terms

    @cached_property
    def space(self) -> Bernstein:
        """That of the Jacobian. Each of the derivatives in it lowers the degree of one factor."""
        dimensions = _FACTORS[self.shape]
        orders = [self.orders[sum(dimensions[:factor])] for factor in range(len(dimensions))]
        return Bernstein(
            dimensions, [len(self.orders) * order - own for order, own in zip(orders, dimensions, strict=True)]
        )

    def _evaluated(self, points: Reals, axis: int | None = None) -> Reals:
        """(points, terms) each term, or its derivative along an axis."""

        def monomial(powers: tuple[int, ...]) -> Reals:
            lowered = [max(power - (along == axis), 0) for along, power in enumerate(powers)]
            return np.asarray(np.prod(points**lowered, axis=1) * (1 if axis is None else powers[axis]))

        return np.column_stack([sum(map(monomial, term)) for term in self._terms])

    @cached_property
    def _to_terms(self) -> Reals:
        return np.linalg.inv(self._evaluated(self.nodes)).astype(float)

    def weights(self, points: Reals) -> Reals:
        """For points: (n, axes), gives (n, nodes) each node's share in their positions."""
        return self._evaluated(points) @ self._to_terms

    def gradients(self, points: Reals) -> Reals:
        """(axes * n, nodes) the derivatives of `weights`, first all along the first axis."""
        return np.concatenate([self._evaluated(points, axis) @ self._to_terms for axis in range(points.shape[1])])

    @cached_property
    def lattice_gradients(self) -> Reals:
        return self.gradients(self.space.lattice)

    @cached_property
    def fine_lattice(self) -> Reals:
        """(n, axes) points all over the reference cell."""
        dimensions = _FACTORS[self.shape][: self.space.lattice.shape[1]]
        return Bernstein(dimensions, [8] * len(dimensions)).lattice

    @cached_property
    def straight(self) -> Reals:
        """(nodes, corners) each corner's share in a node's position, if the cell is not curved."""
        return lagrange(self.shape, (1,) * len(self.orders)).weights(self.nodes)

    @cached_property
    def edges(self) -> dict[tuple[int, int], Indices]:
        """By the two corners of each edge, its inner nodes in order."""
        found: dict[tuple[int, int], Indices] = {}
        for ends in combinations(range(len(CORNERS[self.shape])), 2):
            shares = self.straight[:, ends]
            inner = np.flatnonzero(np.isclose(shares.sum(axis=1), 1) & (shares.min(axis=1) > 1e-9))
            found |= {ends: inner[np.argsort(shares[inner, 1])]} if len(inner) else {}
        return found


class _Pyramid(Element):
    """A hexahedron whose top is one point. Its Jacobian there is 0, and that on the base decides all the rest."""

    @cached_property
    def space(self) -> Bernstein:
        return Bernstein((1, 1), (1, 1))

    def gradients(self, points: Reals) -> Reals:
        on_base = super().gradients(np.pad(points[:, :2], ((0, 0), (0, 1))))
        return np.column_stack([on_base[:, :4], on_base[:, 4:].sum(axis=1)])


@cache
def lagrange(shape: str, orders: tuple[int, ...], *, of_gmsh: bool = False) -> Element:
    nodes = (gmsh_nodes if of_gmsh else vtk_nodes)(shape, orders)
    # The lattice of a Lagrange cell also lists the powers of its monomials.
    return Element(shape, nodes / orders, [[tuple(powers)] for powers in nodes.tolist()], orders)


@cache
def element_of(type: int, nodes: int = 0, degrees: tuple[int, ...] = ()) -> Element | None:
    """For a key of `CELL_TYPES`; None for cells whose Jacobian is constant, or is not checked.

    A Lagrange cell also needs its number of nodes, and its `HigherOrderDegrees` if it has them.
    """
    if type == NUMBERS["pyramid"]:
        cube = lagrange("hexahedron", (1, 1, 1))
        return _Pyramid("hexahedron", cube.nodes, [[powers] for powers in product((0, 1), repeat=3)], cube.orders)
    if type in _LAGRANGE:
        shape, axes = _LAGRANGE[type], sum(_FACTORS[_LAGRANGE[type]])
        uniform = [(order,) * 3 for order in range(1, HIGHEST_ORDER + 1)]
        given = [degrees] if degrees and len(_FACTORS[shape]) > 1 else uniform
        fitting = (one for one in given if nodes_for_degrees(type, np.array(one)[:, None])[0] == nodes)
        orders = next((one[:axes] for one in fitting if 1 <= min(one[:axes]) <= max(one[:axes]) <= HIGHEST_ORDER), None)
        return lagrange(shape, orders) if orders and (shape != "wedge" or orders[0] == orders[1]) else None
    if type >= FIRST_FOREIGN:
        shape, order, is_complete = GMSH_TYPES[type - FIRST_FOREIGN]
        is_checked = shape in _FACTORS and is_complete and order <= HIGHEST_ORDER
        return lagrange(shape, (order,) * sum(_FACTORS[shape]), of_gmsh=True) if is_checked else None
    return next((_fixed(key) for key in _FIXED if NUMBERS[key] == type), None)


def _fixed(key: str) -> Element:
    shape, orders = _FIXED[key][0], _FIXED[key][1:]
    lattice = vtk_nodes(shape, orders)
    is_kept = _KEPT_TERMS.get(key, lambda _: True)
    terms = [[powers] for powers in map(tuple, lattice.tolist()) if is_kept(powers)]
    nodes = (lattice / orders)[: CELL_TYPES[NUMBERS[key]].nodes]
    if key == "triangle7":  # a cubic bubble joins the quadratic terms
        return Element(shape, np.vstack([nodes, [1 / 3, 1 / 3]]), [*terms, [(2, 1), (1, 2)]], (3, 3))
    return Element(shape, nodes, terms, orders)
