"""Where the nodes of a Lagrange cell lie in its reference cell, in VTK's order and in Gmsh's.

Each function gives (nodes, axes) whole numbers: a node's coordinates times the order.
"""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from meshlint.arrays.types import Integers

CORNERS = {
    "triangle": ((0, 0), (1, 0), (0, 1)),
    "quad": ((0, 0), (1, 0), (1, 1), (0, 1)),
    "tetra": ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "wedge": ((0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0, 1, 1)),
    "hexahedron": ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)),
}
# An edge or a face is the digits of its corners.
_GMSH = {
    "triangle": ("01 12 20", ""),
    "quad": ("01 12 23 30", ""),
    "tetra": ("01 12 20 30 32 31", "021 013 032 312"),
    "wedge": ("01 02 03 12 14 25 34 35 45", "021 345 0143 0352 1254"),
    "hexahedron": ("01 03 04 12 15 23 26 37 45 47 56 67", "0321 0154 0473 1265 2376 4567"),
}
_VTK = {
    "triangle": _GMSH["triangle"],
    "quad": ("01 12 32 03", ""),
    "tetra": ("01 12 20 03 13 23", "013 231 032 021"),
    "wedge": ("01 12 20 34 45 53 03 14 25", "012 345 0143 1254 2035"),
    "hexahedron": ("01 12 32 03 45 56 76 47 04 15 26 37", "0374 1265 0154 3267 0123 4567"),
}

_Interior = Callable[[str, Sequence[int]], Integers]


def _nodes(shape: str, orders: Sequence[int], parts: tuple[str, str], interior: _Interior) -> Integers:
    """Corners, then the inner nodes of each edge, of each face, and of the cell. `orders` has one for each axis."""
    if not any(orders):
        return np.zeros((1, len(orders)), int)
    corners = np.array(CORNERS[shape]) * orders
    found = [corners]
    for part in " ".join(parts).split():
        origin = corners[int(part[0])]
        spans = np.array([corners[int(corner)] - origin for corner in dict.fromkeys((part[1], part[-1]))])
        lengths = np.abs(spans).max(axis=1)
        if len(part) == 2:
            local = np.arange(1, lengths[0])[:, None]
        else:
            local = interior("triangle" if len(part) == 3 else "quad", lengths.tolist())
        found.append(origin + local @ (spans // lengths[:, None]))
    return np.concatenate([*found, interior(shape, orders)])


def _shell_within(shape: str, orders: Sequence[int], nodes: Callable[[str, Sequence[int]], Integers]) -> Integers:
    """The inner nodes, if they are a smaller cell of the same shape."""
    order = orders[0] - {"triangle": 3, "tetra": 4}.get(shape, 2)
    return nodes(shape, [order] * len(orders)) + 1 if order >= 0 else np.zeros((0, len(orders)), int)


def gmsh_nodes(shape: str, orders: Sequence[int]) -> Integers:
    def interior(part: str, lengths: Sequence[int]) -> Integers:
        if part != "wedge":
            return _shell_within(part, lengths, gmsh_nodes)
        top = lengths[2] - 1
        heights = dict.fromkeys([1, top, *range(2, top)])
        triangle = _shell_within("triangle", lengths[:2], gmsh_nodes).tolist()
        return np.array([(*point, height) for point in triangle for height in heights], int).reshape(-1, 3)

    return _nodes(shape, orders, _GMSH[shape], interior)


def vtk_nodes(shape: str, orders: Sequence[int]) -> Integers:
    def interior(part: str, lengths: Sequence[int]) -> Integers:
        if shape in ("triangle", "tetra"):
            return _shell_within(part, lengths, vtk_nodes)
        row_by_row = (point[::-1] for point in product(*(range(1, length) for length in lengths[::-1])))
        inside = [point for point in row_by_row if part not in ("triangle", "wedge") or sum(point[:2]) < lengths[0]]
        return np.array(inside, int).reshape(-1, len(lengths))

    return _nodes(shape, orders, _VTK[shape], interior)
