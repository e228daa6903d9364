"""Gmsh's element types: the shape and the order of each, and how its nodes map to VTK's."""

from typing import NamedTuple


class GmshType(NamedTuple):
    shape: str
    """meshio's name for the linear cell."""
    order: int
    is_complete: bool
    """If not, it has nodes only on its edges."""

    @property
    def nodes(self) -> int:
        corners, edges = _CORNERS_AND_EDGES[self.shape]
        along = self.order + 1
        triangle = along * (along + 1) // 2
        complete = {"vertex": 1, "line": along, "triangle": triangle, "quad": along**2, "hexahedron": along**3}
        complete |= {
            "tetra": triangle * (along + 2) // 3,
            "wedge": triangle * along,
            "pyramid": triangle * (2 * along + 1) // 3,
        }
        return complete[self.shape] if self.is_complete else corners + edges * (self.order - 1)

    @property
    def key(self) -> str:
        """meshio's name, such as `tetra10`."""
        return self.shape if self.order == 1 else f"{self.shape}{self.nodes}"


_CORNERS_AND_EDGES = {"vertex": (1, 0), "line": (2, 1), "triangle": (3, 3), "quad": (4, 4), "tetra": (4, 6)}
_CORNERS_AND_EDGES |= {"hexahedron": (8, 12), "wedge": (6, 9), "pyramid": (5, 8)}
_COMPLETE = {
    "vertex": (15,),
    "line": (1, 8, 26, 27, 28, *range(62, 67)),
    "triangle": (2, 9, 21, 23, 25, *range(42, 47)),
    "quad": (3, 10, 36, 37, 38, *range(47, 52)),
    "tetra": (4, 11, 29, 30, 31, *range(71, 76)),
    "hexahedron": (5, 12, *range(92, 99)),
    "wedge": (6, 13, 90, 91, *range(106, 111)),
    "pyramid": (7, 14, *range(118, 125)),
}
"""The numbers from order 1 on."""
_INCOMPLETE = {
    "triangle": (3, (20, 22, 24, *range(52, 57))),
    "quad": (2, (16, 39, 40, 41, *range(57, 62))),
    "tetra": (3, (137, 32, 33, *range(79, 84))),
    "hexahedron": (2, (17, *range(99, 106))),
    "wedge": (2, (18, *range(111, 118))),
    "pyramid": (2, (19, *range(125, 132))),
}
"""The first order, and the numbers from that on."""

GMSH_TYPES = {
    number: GmshType(shape, order, True)
    for shape, numbers in _COMPLETE.items()
    for order, number in enumerate(numbers, 1)
} | {
    number: GmshType(shape, order, False)
    for shape, (first, numbers) in _INCOMPLETE.items()
    for order, number in enumerate(numbers, first)
}

_HEXAHEDRON = (*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15)
_WEDGE = (*range(6), 6, 9, 7, 12, 14, 13, 8, 10, 11)
GMSH_ORDERS = {
    24: (*range(8), 9, 8),
    25: _HEXAHEDRON,
    29: (*_HEXAHEDRON, 22, 23, 21, 24, 20, 25, 26),
    26: _WEDGE,
    32: (*_WEDGE, 15, 17, 16),
    27: (*range(5), 5, 8, 10, 6, 7, 9, 11, 12),
}
"""By VTK's type, where the two differ: the position in Gmsh's list of each of VTK's nodes."""
