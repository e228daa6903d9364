"""The `Cells` of a piece, or its `Verts`, `Lines`, `Polys` and `Strips`: arrays that are found by their names."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, fold
from meshlint.core.wording import amount, nearest, quote, series
from meshlint.data.array import Array
from meshlint.data.cell_lists import faces_in_streams, rows_by_offsets, shares_faces_too_often
from meshlint.data.dataset import CellFaces, CellList, NodeRows
from meshlint.data.faults import COUNT_MISMATCH, MISSING_PART, OFFSETS, POLYHEDRON_FACES, SURPLUS_VALUES, FaultLog
from meshlint.data.indices import bad_index, index_advice, out_of_range
from meshlint.data.sizes import Count, check_sizes, is_usable, wrong_size
from meshlint.formats.vtk.faults import VERSION, note_mixed_types
from meshlint.formats.vtk.xml.arrays import Arrays
from meshlint.formats.vtk.xml.elements import ARRAYS, Element
from meshlint.formats.vtk.xml.faults import POINT_COMPONENTS
from meshlint.mesh.cell_types import BY_FACES

_FACE_STREAMS: tuple[str, ...] = ("faces", "faceoffsets")
_FACE_LISTS = ("face_connectivity", "face_offsets", "polyhedron_to_faces", "polyhedron_offsets")
_ONE_FOR_EACH_CELL = ("offsets", "types", "faceoffsets", "polyhedron_offsets")


def has_components(faults: FaultLog, element: Element, array: Array, wanted: int) -> bool:
    if array.components != wanted:
        hint = f'write `NumberOfComponents="{wanted}"`' + ", and give a plane mesh a z of 0" * (
            array.components < wanted
        )
        message = f"{array.title} has {amount(array.components, 'component')}, but VTK needs {wanted}"
        faults.add(POINT_COMPONENTS, Finding(message, element.place_of("NumberOfComponents"), hint=hint))
    return array.components == wanted


class CellArrays:
    """Read in two steps, so that the count of cells can be held to these arrays and to the cell data together."""

    def __init__(self, faults: FaultLog, arrays: Arrays, holder: Element, count: Count) -> None:
        self._faults, self._arrays, self._holder, self._count = faults, arrays, holder, count
        self._elements = {one.get("Name") or "": one for one in reversed(holder.children(*ARRAYS))}
        needed = ("connectivity", "offsets", "types")[: 3 if holder.name == "Cells" else 2] if count.value else ()
        self._is_whole = all([self._require(name, count) for name in needed])  # noqa: C419
        self.per_cell = {name: array for name in _ONE_FOR_EACH_CELL if (array := self._judged(name, count.value))}
        """The arrays that have one value for each cell."""
        offsets = self.per_cell.get("offsets")
        if offsets and offsets.size == count.value + 1 > 1 and offsets.integers()[0] == 0:
            message = f"`offsets` starts with 0, and so has {offsets.size:,} values for {amount(count.value, 'cell')}"
            hint = "remove the leading 0; in XML each offset is the end of a cell"
            faults.add(OFFSETS, Finding(message, offsets.place(0), [(count.claim, count.place)], hint))
            del self.per_cell["offsets"]
        self._runs_on = self._offsets_run_on(count)

    def to_count(self) -> list[Array]:
        """The arrays to compare with the count of cells."""
        return [array for name, array in self.per_cell.items() if name != "offsets" or not self._runs_on]

    def _offsets_run_on(self, count: Count) -> bool:
        """Old DOLFIN writes offsets past the last cell. With as many types as cells, nothing can be lost there."""
        offsets, types = self.per_cell.get("offsets"), self.per_cell.get("types")
        if not offsets or not types or not offsets.size > count.value == types.size > 0 or offsets.cause(offsets.size):
            return False
        self._faults.add(SURPLUS_VALUES, replace(wrong_size(count, offsets), is_note=True))
        return True

    def _require(self, name: str, count: Count | None = None) -> bool:
        if name not in self._elements:
            guess = nearest(name, self._elements, 0.85)
            place = self._elements[guess].place_of("Name") if guess else self._holder.place
            hint = f"rename {quote(guess)}; letter case matters" if guess else f'add an array with `Name="{name}"`'
            related = [(count.claim, count.place)] if count else []
            self._faults.add(
                MISSING_PART, Finding(f"`{self._holder.name}` has no array named `{name}`", place, related, hint)
            )
        return name in self._elements

    def _judged(self, name: str, wanted: int | None = None) -> Array | None:
        element = self._elements.get(name)
        array = self._arrays.read(element, of_mesh=self._count) if element else None
        if not element or not array or not has_components(self._faults, element, array, 1):
            return None
        return array if array.check(self._faults, array.size if wanted is None else wanted, of_cells=True) else None

    def _usable(self, name: str, count: int) -> Array | None:
        array = self.per_cell.get(name)
        return array if array and is_usable(array, count) else None

    def _rows(self, offsets: Array | None, name: str, count: int) -> NodeRows | None:
        """The array `name`, cut into `count` rows."""
        members = self._judged(name)
        if not offsets or not members:
            return None
        last = Count(int(offsets.integers()[count - 1]) if count else 0, "value", offsets.title, offsets.end)
        if count and (cause := members.cause(last.value)) and cause.spoils_values and last.value > 0:
            self._faults.add(COUNT_MISMATCH, wrong_size(last._replace(place=offsets.place(count - 1)), members))
            return None
        note_mixed_types(self._faults, offsets, members)
        rows = rows_by_offsets(self._faults, offsets, members, count, leading_zero=False)
        if rows and (offsets.size == count or self._runs_on):
            check_sizes(self._faults, last, [members])
        return rows

    def cell_list(self, count: int, noun: str, type: int | None) -> CellList | None:
        """`type` is that of all cells, or None if an array gives each its own."""
        nodes = self._rows(self._usable("offsets", count), "connectivity", count)
        types = self._usable("types", count)
        if not nodes or not self._is_whole or (type is None and not types):
            return None
        if type is not None or not types:
            return CellList(noun, nodes, np.full(count, type, np.int8))
        cells = CellList(noun, nodes, types.integers()[:count], types)
        if BY_FACES in cells.by_type:
            cells.polyhedra = self._polyhedra(cells, types)
        return cells

    def _polyhedra(self, cells: CellList, types: Array) -> CellFaces | None:
        rows, count = cells.by_type[BY_FACES], len(cells.types)
        root = self._arrays.root
        forms = (_FACE_LISTS, _FACE_STREAMS) if root.version >= (2, 3) else (_FACE_STREAMS, _FACE_LISTS)
        form = next((names for names in forms if not self._elements.keys().isdisjoint(names)), None)
        if form is None:
            self._without_faces(rows, types, f"add the arrays {series(map(quote, forms[0]))} to `Cells`")
            return None
        if form is not forms[0]:
            when, version = ("from", "2.3") if form is _FACE_LISTS else ("below", "1.0")
            message = f"VTK reads `{form[0]}` only {when} version 2.3 of the format, so the polyhedra get no faces"
            self._faults.add(VERSION, Finding(message, root.place_of("version"), hint=f'write `version="{version}"`'))
        if not all([self._require(name) for name in form]) or not (ends := self._usable(form[-1], count)):  # noqa: C419
            return None
        return (self._from_streams if form is _FACE_STREAMS else self._from_lists)(rows, ends, types, count)

    def _without_faces(self, rows: Indices, types: Array, hint: str) -> None:
        def describe(row: int) -> Finding:
            return Finding(f"cell {row} is a polyhedron, but has no faces", types.place(row), hint=hint)

        self._faults.add(POLYHEDRON_FACES, fold(rows, describe))

    def _from_streams(self, rows: Indices, offsets: Array, types: Array, count: int) -> CellFaces | None:
        faces, ends = self._judged("faces"), offsets.integers()[:count].astype(np.int64)
        starts = np.maximum.accumulate(np.append(0, ends))[:-1]
        if not faces:
            return None
        if ends.max() != faces.size and ends.max() > 0:
            item = int(ends.argmax())
            message = f"`faceoffsets` ends at {offsets.word(item)}, but `faces` holds {amount(faces.size, 'value')}"
            hint = "each offset is the position just past a polyhedron's part of `faces`, and -1 for another cell"
            self._faults.add(
                POLYHEDRON_FACES, Finding(message, offsets.place(item), [("`faces` ends here", faces.end)], hint)
            )
            return None
        lengths = (ends - starts)[rows]
        if (lengths <= 0).any():
            self._without_faces(rows[lengths <= 0], types, "give it the end of its part of `faces` in `faceoffsets`")
            return None
        return faces_in_streams(self._faults, faces, rows, starts[rows], lengths, "cell")

    def _from_lists(self, rows: Indices, offsets: Array, types: Array, count: int) -> CellFaces | None:
        face_ends = self._judged("face_offsets")
        faces = self._rows(face_ends, "face_connectivity", face_ends.size) if face_ends else None
        uses = self._rows(offsets, "polyhedron_to_faces", count)
        if not faces or not uses:
            return None
        total, bad_indices = len(faces.rows), out_of_range(uses.rows.values, len(faces.rows))

        def describe(item: int) -> Finding:
            message = bad_index(f"cell {uses.rows.row_of(item)}", uses.array.word(item), "face", total)
            return Finding(message, uses.array.place(item), hint=index_advice("face", total))

        self._faults.add(POLYHEDRON_FACES, fold(bad_indices, describe))
        faces_of = uses.rows.take(rows)
        self._without_faces(rows[faces_of.widths == 0], types, "correct its entry in `polyhedron_offsets`")
        if bad_indices.any() or shares_faces_too_often(self._faults, faces_of, faces):
            return None
        return CellFaces(rows, Ragged(faces_of.offsets, faces_of.values.astype(np.int32)), faces)
