"""The cell types, numbered as in VTK: how many nodes each has, and which of them are the corners of which shape."""

from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import Integers, Mask
from meshlint.mesh.gmsh_types import GMSH_TYPES
from meshlint.mesh.shapes import (
    HEXAGONAL_PRISM,
    HEXAHEDRON,
    PENTAGONAL_PRISM,
    POINT_SET,
    POLYGON,
    POLYHEDRON,
    PYRAMID,
    SEGMENT,
    TETRAHEDRON,
    WEDGE,
    Shape,
)


class CellType(NamedTuple):
    name: str
    shape: Shape
    nodes: int
    corners: tuple[int, ...] | None = None
    """The positions of the corners among the nodes, in the shape's order; None where all nodes are, as they come."""
    is_fixed: bool = True
    """If not, `nodes` is the least number."""

    @property
    def is_curved(self) -> bool:
        return self.corners is not None and not (self.is_fixed and self.nodes == len(self.corners))


def _curved(name: str, shape: Shape, nodes: int, corners: int, *, is_fixed: bool = True) -> CellType:
    return CellType(name, shape, nodes, tuple(range(corners)), is_fixed)


POLY_VERTEX, POLYLINE, STRIP, ANY_POLYGON, QUADRATIC_POLYGON, BY_FACES = 2, 4, 6, 7, 36, 42

CELL_TYPES = {
    0: CellType("empty cell", POINT_SET, 0),
    1: CellType("vertex", POINT_SET, 1),
    POLY_VERTEX: CellType("poly-vertex", POINT_SET, 1, is_fixed=False),
    3: CellType("line", SEGMENT, 2),
    POLYLINE: CellType("polyline", POINT_SET, 2, is_fixed=False),
    5: CellType("triangle", POLYGON, 3),
    STRIP: CellType("triangle strip", POLYGON, 3, is_fixed=False),
    ANY_POLYGON: CellType("polygon", POLYGON, 3, is_fixed=False),
    8: CellType("pixel", POLYGON, 4, (0, 1, 3, 2)),
    9: CellType("quadrilateral", POLYGON, 4),
    10: CellType("tetrahedron", TETRAHEDRON, 4),
    11: CellType("voxel", HEXAHEDRON, 8, (0, 1, 3, 2, 4, 5, 7, 6)),
    12: CellType("hexahedron", HEXAHEDRON, 8),
    13: CellType("wedge", WEDGE, 6),
    14: CellType("pyramid", PYRAMID, 5),
    15: CellType("pentagonal prism", PENTAGONAL_PRISM, 10),
    16: CellType("hexagonal prism", HEXAGONAL_PRISM, 12),
    21: _curved("quadratic edge", SEGMENT, 3, 2),
    22: _curved("quadratic triangle", POLYGON, 6, 3),
    23: _curved("quadratic quadrilateral", POLYGON, 8, 4),
    24: _curved("quadratic tetrahedron", TETRAHEDRON, 10, 4),
    25: _curved("quadratic hexahedron", HEXAHEDRON, 20, 8),
    26: _curved("quadratic wedge", WEDGE, 15, 6),
    27: _curved("quadratic pyramid", PYRAMID, 13, 5),
    28: _curved("biquadratic quadrilateral", POLYGON, 9, 4),
    29: _curved("triquadratic hexahedron", HEXAHEDRON, 27, 8),
    30: _curved("quadratic-linear quadrilateral", POLYGON, 6, 4),
    31: _curved("quadratic-linear wedge", WEDGE, 12, 6),
    32: _curved("biquadratic-quadratic wedge", WEDGE, 18, 6),
    33: _curved("biquadratic-quadratic hexahedron", HEXAHEDRON, 24, 8),
    34: _curved("biquadratic triangle", POLYGON, 7, 3),
    35: _curved("cubic line", SEGMENT, 4, 2),
    QUADRATIC_POLYGON: CellType("quadratic polygon", POLYGON, 6, is_fixed=False),
    37: _curved("triquadratic pyramid", PYRAMID, 19, 5),
    41: CellType("convex point set", POINT_SET, 4, is_fixed=False),
    BY_FACES: CellType("polyhedron", POLYHEDRON, 4, is_fixed=False),
}
_OF_ANY_ORDER = (
    ("curve", SEGMENT, 2),
    ("triangle", POLYGON, 3),
    ("quadrilateral", POLYGON, 4),
    ("tetrahedron", TETRAHEDRON, 4),
    ("hexahedron", HEXAHEDRON, 8),
    ("wedge", WEDGE, 6),
)
CELL_TYPES |= {
    number: _curved(f"{family} {name}", shape, corners, corners, is_fixed=False)
    for family, first in (("Lagrange", 68), ("Bezier", 75))
    for number, (name, shape, corners) in enumerate(_OF_ANY_ORDER, first)
}
LAGRANGE_HEXAHEDRON = 72
OF_ANY_ORDER = (*range(68, 74), *range(75, 81))
_COMPLETE_QUADRATIC = {"triangle": 7, "tetrahedron": 15, "wedge": 21}
"""These have a node in each triangle's middle too."""


def nodes_for_degrees(number: int, degrees: Integers) -> Integers:
    """For a Lagrange or Bezier type, and degrees: (3, n) along its axes, gives (n,) the numbers of nodes."""
    first, second, third = degrees + 1
    triangle = first * (first + 1) // 2
    by_name: dict[str, Integers] = {
        "curve": first,
        "triangle": triangle,
        "quadrilateral": first * second,
        "tetrahedron": triangle * (first + 2) // 3,
        "hexahedron": first * second * third,
        "wedge": triangle * third,
    }
    return by_name[CELL_TYPES[number].name.split()[1]]


def has_own_degrees(number: int) -> bool:
    """Whether VTK reads `HigherOrderDegrees` for a type. A simplex has one degree, which follows from its nodes."""
    return CELL_TYPES[number].name.endswith(("quadrilateral", "hexahedron", "wedge"))


def fit_an_order(number: int, nodes: Integers, degrees: Integers | None) -> Mask:
    """For cells of a Lagrange or Bezier type with nodes: (n,) and perhaps degrees: (3, n), gives (n,) which fit."""
    name = CELL_TYPES[number].name.split()[1]
    is_complete: Mask = nodes == _COMPLETE_QUADRATIC.get(name, -1)
    if degrees is not None and has_own_degrees(number):
        return is_complete | np.equal(nodes, nodes_for_degrees(number, np.clip(degrees, 1, 1 << 16).astype(np.int64)))
    orders = np.tile(np.arange(1, min(int(nodes.max()), 1 << 16) + 1), (3, 1))
    return is_complete | np.isin(nodes, nodes_for_degrees(number, orders))


FIRST_FOREIGN = 1000
"""The types from this number on are not VTK's. They have Gmsh's node order."""

NUMBERS = {
    "empty": 0, "vertex": 1, "polyvertex": 2, "line": 3, "polyline": 4, "triangle": 5, "triangle_strip": 6,
    "polygon": 7, "pixel": 8, "quad": 9, "tetra": 10, "voxel": 11, "hexahedron": 12, "wedge": 13, "pyramid": 14,
    "penta_prism": 15, "hexa_prism": 16, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25,
    "wedge15": 26, "pyramid13": 27, "quad9": 28, "hexahedron27": 29, "quad6": 30, "wedge12": 31, "wedge18": 32,
    "hexahedron24": 33, "triangle7": 34, "line4": 35, "quadratic_polygon": 36, "pyramid19": 37, "convex_point_set": 41,
    "polyhedron": 42,
}  # fmt: skip
"""The number of each type, by meshio's name for it."""
NUMBERS |= {f"VTK_{CELL_TYPES[number].name.upper().replace(' ', '_')}": number for number in OF_ANY_ORDER}
OF_GMSH = {number: NUMBERS[type.key] for number, type in GMSH_TYPES.items() if type.key in NUMBERS}
"""The key in `CELL_TYPES` for each of Gmsh's types."""
for _number, _type in ((number, type) for number, type in GMSH_TYPES.items() if number not in OF_GMSH):
    _linear, OF_GMSH[_number] = CELL_TYPES[NUMBERS[_type.shape]], FIRST_FOREIGN + _number
    NUMBERS[f"{_type.key}_incomplete" if _type.key in NUMBERS else _type.key] = OF_GMSH[_number]
    _name = f"{_linear.name} of {_type.nodes} nodes"
    CELL_TYPES[OF_GMSH[_number]] = _curved(_name, _linear.shape, _type.nodes, _linear.nodes)
KEYS = {number: key for key, number in NUMBERS.items()}

MAY_DEGENERATE = (POLY_VERTEX, POLYLINE, STRIP, ANY_POLYGON)
"""With too few nodes these are merely not drawn. VTK reads past the end of any other cell."""
NAMED_ONLY = (*range(51, 57), *range(60, 68), 74, 81)
"""VTK has a name for these, but no cell."""
