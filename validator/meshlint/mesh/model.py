"""The one model of a mesh. A format fills it, and gets every mesh rule."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import Indices, Integers, Mask, Reals
from meshlint.core.place import Place
from meshlint.mesh.shapes import Shape
from meshlint.text.tokens import Tokens

_MOST_AXES = 16


@dataclass(frozen=True)
class MeshPoints:
    """The points of a mesh, numbered from 0."""

    count: int
    positions: Reals | None
    """(axes, count) the coordinates; None if they are not known, which leaves only the rules of topology."""
    place: Callable[[int], Place]
    coordinate: Callable[[int, int], tuple[str, Place]]
    """Given a point and an axis, that coordinate as the file spells it, and its place."""
    noun: str = "point"
    label: Callable[[int], str] = str
    """A point's number or id as the file has it."""
    refused: Mask | None = None
    """(count,) the points that another rule has reported, whose coordinates mean nothing."""
    parts: Layout | None = None
    """Which points belong to which of several separate meshes that are checked together."""
    largest: float = float(np.finfo(float).max)
    """The largest coordinate that the format's program can hold."""
    precision: float = 0
    """By how much of itself a coordinate may be off, through the file's rounding."""

    @staticmethod
    def of(tokens: Tokens, noun: str = "point") -> "MeshPoints":
        """The points whose coordinates are the rows of `tokens`. A short row is filled with zeros."""
        if 0 < tokens.width <= _MOST_AXES:
            positions = tokens.real_columns()
        elif tokens.width:
            positions = tokens.reals().reshape(-1, tokens.width).T
        else:
            axes = min(int(tokens.widths.max(initial=1)), _MOST_AXES)
            positions = np.zeros((axes, len(tokens)))
            for axis, values in enumerate(positions):
                present = tokens.widths > axis
                values[present] = tokens.reals(tokens.offsets[:-1][present] + axis)

        def coordinate(point: int, axis: int) -> tuple[str, Place]:
            item = int(tokens.offsets[point]) + axis
            return tokens.word(item), tokens.place(item)

        return MeshPoints(len(tokens), positions, tokens.row_place, coordinate, noun)

    def name(self, point: int) -> str:
        return f"{self.noun} {self.label(int(point))}"


@dataclass(frozen=True)
class Cells:
    """Edges, faces or cells of one shape."""

    shape: Shape
    members: Ragged
    """A row for each: its points, or what `made_of` says, numbered from 0. A row that is broken is empty."""
    name: Callable[[int], str]
    """What a message calls a row, such as "face 3"."""
    place: Callable[[int], Place]
    member_place: Callable[[int, int], Place] | None = None
    """Given a row and a position in it, the place of that member."""
    made_of: Literal["points", "edges", "faces"] = "points"
    directed: bool = False
    """Whether the format gives the order of the corners a meaning: a front side, or a positive volume."""
    may_coincide: bool = False
    """Whether two rows may be the same, as where each polyhedron lists its own copy of a face."""
    ranks: Indices | None = None
    """(rows,) each row's position among all cells of the file, if the blocks are not in file order."""
    type: int | None = None
    """The key in `CELL_TYPES`, if the format has such types."""
    nodes: Ragged | None = None
    """For curved cells, a row of all nodes of each, in the order of its type. `members` are then only the corners."""
    node_order: tuple[int, ...] | None = None
    """Where the file has another order: the position in its rows of each of `nodes`."""
    degrees: Integers | None = None
    """(3, rows) the orders of Lagrange cells along their axes, if the file gives them."""
    has_old_lagrange_order: bool = False
    is_copy: bool = False
    """Whether these are another block's cells again, listed only for the points that they use."""


@dataclass(frozen=True)
class Normals:
    owners: Indices
    """(n,) the point, or the cell counted through all blocks, that each normal belongs to; -1 for something else."""
    of_points: bool
    vectors: Reals
    """(axes, n)"""
    name: Callable[[int], str]
    place: Callable[[int], Place]


@dataclass(frozen=True)
class Mesh:
    points: MeshPoints
    cells: Sequence[Cells]
    faces: Sequence[Cells] = ()
    """The faces that the file lists beside its cells, numbered through all blocks. In 2D they are segments."""
    edges: Sequence[Cells] = ()
    normals: Sequence[Normals] = ()
    complete: bool = True
    """False if some cells could not be read, so that what seems unused or apart may not be."""
    polygons_are_cells: bool = False
    """True for a 2D mesh, in which a side joins two polygons at most. False for a surface, which may branch."""
    faces_with_data: Callable[[], Mask] | None = None
    """Gives (faces,) which listed faces carry data or are in a set."""
    regions: Integers | None = None
    """By rank, the part of the geometry that each cell or listed face is in, such as a solid of an STL file."""
    period: Reals | None = None
    """(axes,) the size of a box around which cells may wrap."""
    from_solver: bool = False
    """Whether the format is one that solvers write. What they do on purpose is then at most a note: see `habits`."""
    alternatives: "Callable[[], Iterable[tuple[str, Mesh]]] | None" = None
    """Gives the mesh as it would be without one of its format's typical mistakes, each with the hint that names it."""
