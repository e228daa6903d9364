"""What a VTK file holds, whether it is XML or legacy."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from meshlint.arrays.grouping import grouped
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.place import Place
from meshlint.formats.vtk.cell_types import BY_FACES, CELL_TYPES, OF_ANY_ORDER, QUADRATIC_POLYGON, fit_an_order
from meshlint.formats.vtk.sizes import Count
from meshlint.formats.vtk.values import DataArray, Header
from meshlint.xml.xsd.document import XmlDocument

DEGREES, GHOSTS = "HigherOrderDegrees", "vtkGhostType"


@dataclass(frozen=True)
class NodeRows:
    """Rows of indices, such as the nodes of cells, and where in an array they stand."""

    rows: Ragged
    array: DataArray
    first_items: Indices
    """(rows,) the item of `array` at which each row starts."""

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
    noun: str
    nodes: NodeRows
    types: Integers
    """(cells,)"""
    type_array: DataArray | None = None
    """Absent in polydata, where the list gives the type."""
    polyhedra: CellFaces | None = None
    has_face_streams: bool = False
    """Whether the row of a polyhedron holds its faces with their counts, as in a legacy file, and not its points."""
    first_cell: int | None = 0
    """Where the list starts in the piece's cell data; None if that is not known."""
    degrees: Integers | None = None
    """(3, cells) from `HigherOrderDegrees`."""

    @cached_property
    def by_type(self) -> dict[int, Indices]:
        """The rows of each type that VTK defines."""
        known = np.where(self.has_known_type, self.types, -1) if not self.has_known_type.all() else self.types
        return {type: rows for type, rows in grouped(known) if type >= 0}

    @cached_property
    def has_known_type(self) -> Mask:
        is_known = np.isin(np.arange(-1, max(CELL_TYPES) + 2), list(CELL_TYPES))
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


class Attribute(NamedTuple):
    """An array of data on the points, on the cells, or on the whole."""

    header: Header
    role: str | None = None
    """Such as `Normals`."""
    array: DataArray | None = None
    """Absent if its values cannot be trusted."""


@dataclass
class Piece:
    """A part of a data set that numbers its own points. What could not be read is absent."""

    suffix: str = ""
    """What follows a cell's name in a file of several pieces, such as " of piece 2"."""
    point_count: Count | None = None
    points: DataArray | None = None
    cell_lists: list[CellList] = field(default_factory=list)
    has_all_cells: bool = True
    has_all_arrays: bool = True
    grid_size: tuple[int, ...] | None = None
    """For a structured data set, its points along each axis."""
    axes: list[tuple[DataArray, int]] = field(default_factory=list)
    """For a rectilinear grid, each array of coordinates and how many of them count."""
    spacing: tuple[list[float], Place] | None = None
    point_data: list[Attribute] = field(default_factory=list)
    cell_data: list[Attribute] = field(default_factory=list)
    blanking: DataArray | None = None
    """For an old structured grid, 0 for each point that is hidden."""

    def apply_degrees(self) -> None:
        """Hand `HigherOrderDegrees` to the cells."""
        for header, role, array in self.cell_data:
            for cells in self.cell_lists if DEGREES in (role, header.name) else ():
                if array and array.components == 3 and array.size >= 3 * len(cells.types):
                    cells.degrees = array.integers()[: 3 * len(cells.types)].reshape(-1, 3).T
                    vars(cells).pop("misfits", None)


@dataclass(frozen=True)
class ImageFrame:
    """Where an image lies: the numbers of `Origin` or of `Direction`."""

    name: str
    numbers: list[float]
    place: Place
    size: tuple[int, ...] = (2, 2, 2)
    """The image's points along each axis."""


@dataclass
class VtkFile:
    pieces: list[Piece]
    field_data: list[Attribute] = field(default_factory=list)
    document: XmlDocument | None = None
    frames: list[ImageFrame] = field(default_factory=list)
