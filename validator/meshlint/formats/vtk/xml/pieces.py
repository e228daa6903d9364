"""Reads one `Piece`, and holds its arrays to its counts."""

from dataclasses import replace
from math import prod

from meshlint.core.finding import Finding
from meshlint.core.wording import amount, nearest
from meshlint.data.array import Array
from meshlint.data.dataset import Dataset, Field, cells_in
from meshlint.data.faults import COUNT_MISMATCH, MISSING_PART, SURPLUS_VALUES, FaultLog
from meshlint.data.sizes import Count, agreed_count, check_sizes, is_usable
from meshlint.formats.vtk.data_rules import ROLE_COMPONENTS
from meshlint.formats.vtk.xml.arrays import Arrays
from meshlint.formats.vtk.xml.cells import CellArrays, has_components
from meshlint.formats.vtk.xml.elements import ARRAYS, Element
from meshlint.formats.vtk.xml.faults import EMPTY_AXIS
from meshlint.mesh import cell_types

_POLYDATA = {
    "Verts": ("vertex cell", cell_types.POLY_VERTEX),
    "Lines": ("line", cell_types.POLYLINE),
    "Polys": ("polygon", cell_types.ANY_POLYGON),
    "Strips": ("strip", cell_types.STRIP),
}
"""In the order of the cell data."""


def read_field_data(faults: FaultLog, arrays: Arrays, holder: Element) -> list[Field]:
    attributes = []
    for element in holder.children(*ARRAYS):
        array, tuples = arrays.read(element), element.count("NumberOfTuples", "tuple")
        attributes += [Field(array.header)] if array and element.get("Name") else []
        if not array or not array.check(faults, tuples.value * array.components if tuples else array.size):
            continue
        if tuples:
            check_sizes(faults, tuples, [array])
        elif array.size and "NumberOfTuples" not in element.attributes:
            message = f"{array.title} has no `NumberOfTuples`, so VTK drops its {amount(array.size, 'value')}"
            hint = f'add `NumberOfTuples="{array.size // array.components}"`'
            faults.add(SURPLUS_VALUES, Finding(message, element.place, hint=hint))
    return attributes


class PieceReader:
    def __init__(self, faults: FaultLog, arrays: Arrays, element: Element, kind: str, suffix: str) -> None:
        self._faults, self._arrays, self._element, self._kind = faults, arrays, element, kind
        self.piece = Dataset(suffix=suffix, from_solver=True, is_checked=True)
        self._cell_count: Count | None = None

    def read(self) -> Dataset:
        element, piece = self._element, self.piece
        points = element.count("NumberOfPoints", "point") if self._kind in ("UnstructuredGrid", "PolyData") else None
        if self._kind == "UnstructuredGrid":
            self._read_unstructured()
        elif self._kind == "PolyData":
            self._read_polydata()
        elif extent := element.extent("Extent"):
            points = Count(prod(extent.size), "point", "`Extent`", element.place_of("Extent"))
            cells = points._replace(value=cells_in(extent.size), noun="cell")
        if not points:
            return piece
        is_grid = self._kind not in ("UnstructuredGrid", "PolyData")
        is_borne_out = self._read_points(points._replace(rival=cells if is_grid else self._cell_count))
        piece.apply_degrees()
        if is_grid and extent and is_borne_out:
            piece.grid_size = extent.size
            check_sizes(self._faults, cells._replace(rival=points), self._read_data("CellData", cells))
            if self._kind == "RectilinearGrid" and points.value:
                self._read_axes(points, extent.size)
        return piece

    def _holder(self, name: str, count: Count) -> Element | None:
        holder = self._element.child(name)
        if not holder and count.value:
            strangers = {one.name: one for one in self._element.children() if not one.is_known}
            guess = nearest(name, strangers)
            finding = Finding(
                f"{count.claim}, but the piece has no `{name}`",
                strangers[guess].place if guess else self._element.place,
                hint=f"rename `{guess}` to `{name}`" if guess else f"add `{name}`, or correct {count.source}",
            )
            self._faults.add(MISSING_PART, finding)
        return holder

    def _arrays_in(self, name: str, count: Count, wanted: int) -> list[Element]:
        holder = self._holder(name, count)
        elements = holder.children(*ARRAYS) if holder else []
        if holder and count.value and len(holder.children()) < wanted:
            message = f"`{name}` holds {amount(len(elements), 'array')}, but needs {wanted}"
            hint = "add the array of coordinates" if wanted == 1 else "give x, y and z an array each, a flat axis too"
            self._faults.add(MISSING_PART, Finding(message, holder.place, [(count.claim, count.place)], hint))
        elif count.value and len(elements) > wanted and not any("TimeStep" in one.attributes for one in elements):
            message = f"`{name}` holds {amount(len(elements), 'array')}, but VTK needs exactly {wanted}"
            hint = "remove this array, or move it to `PointData`"
            self._faults.add(MISSING_PART, Finding(message, elements[wanted].place, hint=hint))
        return elements[:wanted] if len(elements) >= wanted else []

    def _read_data(self, name: str, count: Count | None) -> list[Array]:
        """Notes the arrays in the piece, and gives those that are still to be held to the count."""
        holder, judged = self._element.child(name), []
        if not holder:
            return []
        attributes = self.piece.point_data if name == "PointData" else self.piece.cell_data
        roles = {holder.get(role): role for role in ROLE_COMPONENTS if holder.get(role)}
        for element in holder.children(*ARRAYS):
            array = self._arrays.read(element)
            is_sound = array and array.check(self._faults, count.value * array.components if count else array.size)
            self.piece.has_all_arrays &= array is not None and bool(element.get("Name"))
            judged += [array] if array and is_sound else []
            if array and element.get("Name") and "TimeStep" not in element.attributes:
                role = roles.get(array.header.name)
                is_kept = is_sound and count and is_usable(array, count.value)
                attributes.append(Field(array.header, role, array if is_kept else None))
        return judged

    def _read_points(self, count: Count) -> bool:
        """Whether the arrays bear the count out."""
        piece, coordinates = self.piece, None
        for element in self._arrays_in("Points", count, 1) if self._kind[0] in "UPS" else ():
            array = self._arrays.read(element, "Points", of_mesh=count)
            if array and (count.value or array.size) and has_components(self._faults, element, array, 3):
                coordinates = array if array.check(self._faults, array.size) else None
        arrays = [*filter(None, [coordinates]), *self._read_data("PointData", count)]
        listed = agreed_count(count, arrays) if len(arrays) != 1 else arrays[0].size // arrays[0].components
        # Surplus points are harmless only as long as no cell names one.
        highest = max((int(one.nodes.rows.values.max(initial=0)) for one in piece.cell_lists), default=0)
        is_needed = highest > 0 and count.value <= highest < listed and coordinates is not None
        agreed = check_sizes(self._faults, count, arrays, COUNT_MISMATCH if is_needed else SURPLUS_VALUES)
        piece.point_count = count._replace(value=listed if is_needed else count.value)
        if coordinates and is_usable(coordinates, piece.point_count.value):
            piece.points = coordinates
        return agreed == count.value

    def _read_axes(self, points: Count, size: tuple[int, ...]) -> None:
        for axis, length, element in zip("xyz", size, self._arrays_in("Coordinates", points, 3), strict=False):
            array = self._arrays.read(element, axis)
            if (
                not array
                or not has_components(self._faults, element, array, 1)
                or not array.check(self._faults, length)
            ):
                continue
            if length == 1 and not array.size:
                message = f"the array for {axis} is empty, although a flat axis has one coordinate"
                self._faults.add(EMPTY_AXIS, Finding(message, element.place, hint="write one value, such as 0"))
                continue
            check_sizes(self._faults, points._replace(value=length, source=f"`Extent` along {axis}"), [array])
            self.piece.axes += [(array, length)] if is_usable(array, length) else []

    def _read_unstructured(self) -> None:
        count = self._cell_count = self._element.count("NumberOfCells", "cell")
        count = count and count._replace(rival=self._element.count("NumberOfPoints", "point"))
        data = self._read_data("CellData", count)
        self.piece.has_all_cells = False
        if count:
            self._read_cells("Cells", count, data, "cell", None)

    def _read_cells(self, name: str, count: Count, data: list[Array], noun: str, type: int | None) -> int:
        """Gives the number of cells that the arrays bear out."""
        holder = self._holder(name, count)
        arrays = CellArrays(self._faults, self._arrays, holder, count) if holder else None
        per_cell = [*(arrays.to_count() if arrays else ()), *data]
        agreed = check_sizes(self._faults, count, per_cell)
        cells = arrays.cell_list(agreed, noun, type) if arrays and agreed else None
        self.piece.cell_lists += [cells] if cells else []
        self.piece.has_all_cells = not agreed or (
            cells is not None and len(cells.nodes.rows.values) == cells.nodes.array.size
        )
        return agreed

    def _read_polydata(self) -> None:
        element, total, is_whole = self._element, 0, True
        is_known = not any(element.is_refused(f"NumberOf{name}") for name in _POLYDATA)
        for name, (noun, type) in _POLYDATA.items():
            count = element.count(f"NumberOf{name}", noun)
            if count:
                before = len(self.piece.cell_lists)
                cells = self._read_cells(name, count, [], noun, type)
                self.piece.cell_lists[before:] = [
                    replace(one, first_cell=total if is_whole else None) for one in self.piece.cell_lists[before:]
                ]
                total, is_whole = total + cells, is_whole and self.piece.has_all_cells
            elif f"NumberOf{name}" not in element.attributes and self._has_uncounted_cells(name, noun):
                is_known = False
        self.piece.has_all_cells = is_whole and is_known
        points = element.count("NumberOfPoints", "point")
        cell_count = self._cell_count = Count(total, "cell", "the piece", element.place, points) if is_known else None
        data = self._read_data("CellData", cell_count)
        if cell_count:
            check_sizes(self._faults, cell_count, data)

    def _has_uncounted_cells(self, name: str, noun: str) -> bool:
        holder = self._element.child(name)
        named = (one for one in (holder.children(*ARRAYS) if holder else ()) if one.get("Name") == "offsets")
        offsets = next(map(self._arrays.read, named), None)
        if holder and offsets and offsets.size:
            message = f"the piece has no `NumberOf{name}`, so VTK drops its {amount(offsets.size, noun)}"
            hint = f'add `NumberOf{name}="{offsets.size}"`'
            self._faults.add(
                COUNT_MISMATCH, Finding(message, self._element.place, [("they are here", holder.place)], hint)
            )
        return bool(offsets and offsets.size)
