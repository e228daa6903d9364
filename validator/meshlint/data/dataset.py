"""The one model that every reader fills: points, lists of cells, fields and groups."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import prod
from typing import NamedTuple

import numpy as np

from meshlint.arrays.grouping import grouped
from meshlint.arrays.indexing import flagged, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.place import FILE_START, Place
from meshlint.data.array import Array, Header
from meshlint.data.sizes import Count
from meshlint.data.text_array import TextArray
from meshlint.mesh.cell_types import (
    BY_FACES,
    CELL_TYPES,
    FIRST_FOREIGN,
    NUMBERS,
    OF_ANY_ORDER,
    QUADRATIC_POLYGON,
    fit_an_order,
)
from meshlint.mesh.model import Mesh
from meshlint.text.tokens import Tokens

DEGREES, GHOSTS = "HigherOrderDegrees", "vtkGhostType"


@dataclass(frozen=True)
class NodeRows:
    """Rows of indices, such as the nodes of cells, and where in an array they stand."""

    rows: Ragged
    array: Array
    first_items: Indices
    """(rows,) the item of `array` at which each row starts."""

    @staticmethod
    def of_array(array: Array, width: int) -> "NodeRows":
        """An array cut into rows of one width. Values that make no whole row are left out."""
        count = array.size // width
        rows = Ragged.of_matrix(array.integers()[: count * width].reshape(count, width))
        return NodeRows(rows, array, rows.offsets[:-1])

    @staticmethod
    def of_tokens(name: str, tokens: Tokens, skipped: int = 0) -> "NodeRows":
        """The rows of `tokens`, less so many at the start of each, such as a count."""
        array, firsts = TextArray.of(name, tokens, "i8"), np.minimum(tokens.offsets[:-1] + skipped, tokens.offsets[1:])
        widths = tokens.offsets[1:] - firsts
        rows = Ragged.of_widths(tokens.integers[ranges(firsts, widths)], widths) if skipped else tokens.rows
        return NodeRows(rows, array, firsts)

    def item(self, position: int) -> int:
        """The item of `array` for a position in `rows.values`."""
        row = self.rows.row_of(position)
        return int(self.first_items[row]) + position - int(self.rows.offsets[row])

    def member_place(self, row: int, member: int) -> Place:
        return self.array.place(int(self.first_items[row]) + member)

    def place(self, row: int) -> Place:
        first, width = int(self.first_items[row]), int(self.rows.widths[row])
        return self.array.place(first, first + width - 1) if width else self.array.header.place


class CellFaces(NamedTuple):
    """The faces of the polyhedra in a list of cells."""

    cells: Indices
    """(polyhedra,) ascending rows of the list."""
    faces_of: Ragged
    """For each polyhedron, its rows of `faces`."""
    faces: NodeRows


@dataclass
class CellList:
    """Cells in the file's order."""

    noun: str
    nodes: NodeRows
    types: Integers
    """(cells,) each cell's key in `CELL_TYPES`."""
    type_array: Array | None = None
    """Where the file gives these numbers, if it does."""
    polyhedra: CellFaces | None = None
    has_face_streams: bool = False
    """Whether the row of a polyhedron holds its faces with their counts, as in a legacy file, and not its points."""
    first_cell: int | None = 0
    """Where the list starts in the piece's cell data; None if that is not known."""
    degrees: Integers | None = None
    """(3, cells) from `HigherOrderDegrees`."""
    ids: Callable[[int], str] | None = None
    """What the file calls a row, if not by its number."""
    node_orders: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """By type, where the file has another order than VTK: the position in a row of each of VTK's nodes."""
    has_old_lagrange_order: bool = False
    """Whether Lagrange hexahedra have the node order of VTK before version 9."""

    @staticmethod
    def of(type: str, nodes: NodeRows, noun: str = "cell") -> "CellList":
        """Cells that are all of the type that meshio calls so, such as `tetra` or `polygon`."""
        return CellList(noun, nodes, np.broadcast_to(np.int16(NUMBERS[type]), len(nodes.rows)))

    @cached_property
    def by_type(self) -> dict[int, Indices]:
        """The rows of each known type."""
        known = np.where(self.has_known_type, self.types, -1) if not self.has_known_type.all() else self.types
        return {type: rows for type, rows in grouped(known) if type >= 0}

    @cached_property
    def has_known_type(self) -> Mask:
        numbers = [number for number in CELL_TYPES if number < FIRST_FOREIGN or not self.type_array]
        is_known = flagged(max(numbers) + 3, np.array(numbers) + 1)
        return is_known.take(self.types + 1, mode="clip")

    @cached_property
    def misfits(self) -> Mask:
        """(cells,) whether a cell has a number of nodes that its type does not allow."""
        found = np.zeros(len(self.types), bool)
        for number, rows in self.by_type.items():
            type, widths = CELL_TYPES[number], self.nodes.rows.widths[rows]
            found[rows] = widths != type.nodes if type.is_fixed else widths < type.nodes
            if number == QUADRATIC_POLYGON:
                found[rows] |= widths % 2 == 1
            elif number in OF_ANY_ORDER:
                found[rows] |= ~fit_an_order(number, widths, None if self.degrees is None else self.degrees[:, rows])
        return found

    @cached_property
    def holds_indices(self) -> Mask | bool:
        """(nodes,) which entries of the rows are indices of points."""
        if self.has_face_streams and (BY_FACES in self.by_type or not self.has_known_type.all()):
            return self.nodes.rows.spread(self.has_known_type & (self.types != BY_FACES))
        return True


class Field(NamedTuple):
    """An array of data on the points, on the cells, or on the whole."""

    header: Header
    role: str | None = None
    """Such as `Normals`."""
    array: Array | None = None
    """Absent if its values cannot be trusted."""
    owners: Integers | None = None
    """(tuples,) the point or cell that each tuple is on, if it is not simply one tuple for each."""

    @staticmethod
    def of(array: Array, role: str | None = None) -> "Field":
        return Field(array.header, role, array)


class Group(NamedTuple):
    """A named region: a physical group, a set, a block or a solid."""

    name: str
    size: int
    """How many cells or points it has."""


@dataclass(eq=False)
class Dataset:
    """Points, cells and fields as a file gives them, right or wrong. What could not be read is absent.

    A file of several pieces, blocks or time steps has a data set for each.
    """

    point_count: Count | None = None
    points: Array | None = None
    """A tuple of up to three coordinates for each point."""
    cell_lists: list[CellList] = field(default_factory=list)
    point_data: list[Field] = field(default_factory=list)
    cell_data: list[Field] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    regions: Integers | None = None
    """(cells,) the part of the geometry that each cell is in, such as a solid or a surface."""
    is_in_group: Mask | None = None
    """(cells,)"""
    point_ids: Array | None = None
    """If present, cells name their points by these, and not by position."""
    first_index: int = 0
    """The number by which cells name the first point."""
    suffix: str = ""
    """What follows a cell's name in a file of several data sets, such as " of piece 2"."""
    step: int | None = None
    """In a file that holds a whole run, the number of the time step."""
    run: int = 0
    """Which of the file's runs the step belongs to."""
    time: float | None = None
    step_place: Place | None = None
    mesh_source: object = None
    """Something that is equal for the steps which read their mesh from the same place. It spares comparing them."""
    is_repeat: bool = False
    """Whether an earlier data set of the file has the same mesh. The checks set this."""
    has_all_cells: bool = True
    has_all_arrays: bool = True
    from_solver: bool = False
    """Whether the format is one that solvers write, and not one of surfaces that have a front side."""
    has_boundary_cells: bool = False
    """Whether the cells of one dimension less than the highest mark faces of those, and are no cells themselves."""
    grid_size: tuple[int, ...] | None = None
    """For a structured data set, its points along each axis."""
    axes: list[tuple[Array, int]] = field(default_factory=list)
    """For a rectilinear grid, each array of coordinates and how many of them count."""
    spacing: tuple[list[float], Place] | None = None
    """For an image, the distance between its points along each axis."""
    origin: Sequence[float] = (0, 0, 0)
    """For an image, the position of its first point."""
    direction: Sequence[float] = (1, 0, 0, 0, 1, 0, 0, 0, 1)
    """For an image, the matrix that turns it, row by row."""
    blanking: Array | None = None
    """For an old structured grid, 0 for each point that is hidden."""
    is_checked: bool = False
    """Whether the reader has had its arrays checked already, as it must where their sizes decide how to read on."""
    mesh: Mesh | None = None
    """In place of `points` and `cell_lists`, for cells that are made of listed faces or edges, or of many parts."""

    @property
    def point_total(self) -> int:
        return self.mesh.points.count if self.mesh else self.point_count.value if self.point_count else 0

    @property
    def cell_total(self) -> int:
        if self.mesh:
            return sum(len(block.members) for block in self.mesh.cells if not block.is_copy)
        return cells_in(self.grid_size) if self.grid_size else sum(len(cells.types) for cells in self.cell_lists)

    @property
    def place(self) -> Place:
        """Where to report what concerns the whole data set."""
        return self.point_count.place if self.point_count else FILE_START

    def fields(self) -> Iterator[tuple[str, Field]]:
        """Each field, after "point" or "cell"."""
        yield from (("point", one) for one in self.point_data)
        yield from (("cell", one) for one in self.cell_data)

    def apply_degrees(self) -> None:
        """Hand `HigherOrderDegrees` to the cells."""
        for array in (one.array for one in self.cell_data if DEGREES in (one.role, one.header.name)):
            for position, cells in enumerate(self.cell_lists):
                if array and array.components == 3 and array.size >= 3 * len(cells.types):
                    degrees = array.integers()[: 3 * len(cells.types)].reshape(-1, 3).T
                    self.cell_lists[position] = replace(cells, degrees=degrees)


def cells_in(size: Sequence[int]) -> int:
    """The number of cells in a grid with so many points along each axis."""
    return prod(max(points - 1, 1) for points in size) if all(size) else 0
