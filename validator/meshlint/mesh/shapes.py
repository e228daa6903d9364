"""The shapes that a cell can have."""

from dataclasses import dataclass
from functools import cached_property


@dataclass(frozen=True, eq=False)
class Shape:
    name: str
    dimension: int
    faces: tuple[tuple[int, ...], ...] = ()
    """For a solid that is given by its corners: each face's corners, anticlockwise as seen from outside."""

    @cached_property
    def edges(self) -> list[tuple[int, int]]:
        """The pairs of corners that the sides of `faces` join."""
        sides = ((face[index - 1], corner) for face in self.faces for index, corner in enumerate(face))
        return [(first, second) for first, second in sides if first < second]

    @property
    def mirror_order(self) -> tuple[int, ...]:
        """The order of a solid's corners that turns it inside out: the base, and any top, reversed."""
        base, corners = self.faces[0], max(map(max, self.faces)) + 1
        return (*base, corners - 1) if corners == len(base) + 1 else (*base, *(one + len(base) for one in base))


def _prism(name: str, sides: int) -> Shape:
    """The base runs anticlockwise as seen from the top, and the top's corners follow in the same order."""
    base, top = (0, *range(sides - 1, 0, -1)), tuple(range(sides, 2 * sides))
    walls = ((low, (low + 1) % sides, (low + 1) % sides + sides, low + sides) for low in range(sides))
    return Shape(name, 3, (base, top, *walls))


POINT_SET = Shape("point set", 0)
"""Points that are only used, as by a polyline or a marker. They may repeat."""
CHAIN = POINT_SET  # the name that plug-ins of earlier releases use
SEGMENT = Shape("segment", 1)
POLYGON = Shape("polygon", 2)
POLYHEDRON = Shape("polyhedron", 3)
"""A solid that is given by its faces, which may run either way."""
TETRAHEDRON = Shape("tetrahedron", 3, ((0, 2, 1), (0, 1, 3), (1, 2, 3), (0, 3, 2)))
PYRAMID = Shape("pyramid", 3, ((0, 3, 2, 1), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)))
WEDGE = _prism("wedge", 3)
HEXAHEDRON = _prism("hexahedron", 4)
PENTAGONAL_PRISM = _prism("pentagonal prism", 5)
HEXAGONAL_PRISM = _prism("hexagonal prism", 6)
HIGHER_SIMPLEX = Shape("simplex", 4)
"""A simplex of four or more dimensions. Only its set of corners is checked."""
