"""Puts the sections of a legacy file together as one piece, and holds their counts to each other."""

import re
from math import prod

import numpy as np

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.wording import amount, quote
from meshlint.data.cell_lists import faces_in_streams
from meshlint.data.dataset import CellList, Dataset, NodeRows, cells_in
from meshlint.data.faults import COUNT_MISMATCH, MISSING_PART, FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.vtk.faults import ENCODING, VERSION
from meshlint.formats.vtk.legacy.attributes import read_attributes, sized_array
from meshlint.formats.vtk.legacy.cells import cells_by_offsets, counted_cells
from meshlint.formats.vtk.legacy.faults import (
    CELL_LAYOUT,
    IMAGE_GEOMETRY,
    LOOSE_TYPE,
    REPEATED_SECTION,
    STRING_ROLE,
    SYNTAX,
)
from meshlint.formats.vtk.legacy.headers import CELL_LISTS, Section, value_type
from meshlint.formats.vtk.legacy.sections import SectionReader
from meshlint.formats.vtk.model import ImageFrame, VtkFile
from meshlint.mesh import cell_types
from meshlint.text.encoding_checks import carriage_returns, marked_or_wide_encoding

_POLYDATA = {
    "VERTICES": ("vertex cell", cell_types.POLY_VERTEX),
    "LINES": ("line", cell_types.POLYLINE),
    "POLYGONS": ("polygon", cell_types.ANY_POLYGON),
    "TRIANGLE_STRIPS": ("strip", cell_types.STRIP),
}
_AXES = ("X_COORDINATES", "Y_COORDINATES", "Z_COORDINATES")
_SYNONYMS = {"EXTENT": "DIMENSIONS", "ASPECT_RATIO": "SPACING"}
_GEOMETRY = (*CELL_LISTS, *_AXES, "POINTS", "CELL_TYPES", "DIMENSIONS", "ORIGIN", "SPACING", "BLANKING")


def read(context: Context) -> VtkFile | None:
    with FaultLog(context) as faults:
        source = context.source
        faults.add(ENCODING, marked_or_wide_encoding(source, "VTK"))
        first_line = source.stored[:4096].partition(b"\n")[0].rstrip()  # as VTK sees it
        if b"\r" in first_line:
            faults.add(ENCODING, carriage_returns(source, "VTK takes the whole file for one line"))
        reader = SectionReader(faults)
        reader.read()
        _check_type_words(faults, reader.sections)
        _check_strings(faults, reader.sections)
        data_set = _DataSet(faults, reader.sections, is_whole=reader.is_whole)
        file = VtkFile([data_set.piece], frames=data_set.frames)
        read_attributes(faults, reader.sections, file, data_set.counts, is_whole=reader.is_whole)
        data_set.piece.apply_degrees()
        return file


def _check_strings(faults: FaultLog, sections: list[Section]) -> None:
    """CRLF does no harm to numbers, but VTK takes a whole line for a string."""
    source = faults.context.source
    for one in sections:
        if one.array and one.array.header.type.kind == "string" and one.keyword not in ("ARRAY_NAME", "PEDIGREE_IDS"):
            message = f"{one.array.title} holds strings, so VTK drops it from `{one.keyword}`"
            faults.add(STRING_ROLE, Finding(message, one.array.header.place, hint="make it an array of a `FIELD`"))
    has_strings = any(one.array and one.array.header.type.kind == "string" for one in sections)
    if has_strings and not (source.binary_length or source.wide) and b"\r\n" in source.stored[:4096]:
        faults.add(ENCODING, carriage_returns(source, "VTK takes the CR for a part of each string value"))


def _check_type_words(faults: FaultLog, sections: list[Section]) -> None:
    for word in (word for section in sections for word in section.operands.get("TYPE", ())):
        type = value_type(word.text)
        if word.text.lower() != type.name:
            wide = "double" if type.is_real else "vtktypeint64"
            hint = f"write `{wide if word.text.endswith('64') else type.name}`"
            message = f"VTK has no type {quote(word.text)}, and takes it for the {type.width}-byte `{type.name}`"
            faults.add(LOOSE_TYPE, Finding(message, word.place, hint=hint))


class _DataSet:
    def __init__(self, faults: FaultLog, sections: list[Section], *, is_whole: bool) -> None:
        self._faults, self._sections, self._is_whole = faults, sections, is_whole
        self.piece = Dataset(has_all_cells=is_whole, from_solver=True, is_checked=True)
        self.counts: dict[str, list[Count]] = {"point": [], "cell": []}
        """What the geometry says of each. Where it contradicts itself that was reported, and any of them will do."""
        self.frames: list[ImageFrame] = []
        self._version = self._read_version()
        self._positions: dict[str, int] = {}
        for position, section in enumerate(sections):
            self._enter(position, section)
        if len(sections) < 4 or sections[2].keyword != "DATASET":
            return
        self._kind = sections[3]
        if self._kind.keyword in ("POLYDATA", "UNSTRUCTURED_GRID"):
            self._read_points()
            self._read_polydata() if self._kind.keyword == "POLYDATA" else self._read_unstructured()
        else:
            self._read_grid()

    def _read_version(self) -> tuple[int, int] | None:
        line = self._sections[0].first
        if not (match := re.search(r"([0-9]{1,9})\.([0-9]{1,9})", line.text)):
            if line.text.startswith("# vtk DataFile Version"):
                hint = "end the line with a version of two numbers, such as 3.0"
                self._faults.add(VERSION, Finding("VTK finds no version on the first line", line.place, hint=hint))
            return None
        version = int(match[1]), int(match[2])
        if version > (5, 1):
            message = f"the file is of version {match[0]}, but the last that VTK knows is 5.1"
            hint = "write 5.1 if the cells have `OFFSETS`, and 3.0 if they are counted records"
            self._faults.add(VERSION, Finding(message, line.place, hint=hint))
        return version

    def _enter(self, position: int, section: Section) -> None:
        keyword = _SYNONYMS.get(section.keyword, section.keyword)
        if keyword not in _GEOMETRY or not section.is_whole:
            return
        if earlier := self._find(keyword):
            finding = Finding(
                f"`{section.keyword}` is given a second time, and VTK drops the first",
                section.place,
                [("first here", earlier.place)],
                "join the two into one section",
            )
            self._faults.add(REPEATED_SECTION, finding)
        self._positions[keyword] = position

    def _find(self, keyword: str) -> Section | None:
        return self._sections[self._positions[keyword]] if keyword in self._positions else None

    def _require(self, keyword: str, user: Section) -> Section | None:
        section = self._find(keyword)
        if not section and self._is_whole:
            message = f"`{user.keyword}` needs a `{keyword}` section, but the file has none"
            hint = f"add `{keyword}` before `POINT_DATA` and `CELL_DATA`"
            self._faults.add(MISSING_PART, Finding(message, user.place, hint=hint))
        return section

    def _read_points(self) -> None:
        lists = [one for keyword in CELL_LISTS if (one := self._find(keyword)) and one.counts[1].number]
        section = self._require("POINTS", lists[0]) if lists else self._find("POINTS")
        if not section or not section.tuples or not section.array:
            if self._is_whole and not lists:
                self.counts["point"].append(Count(0, "point", "a file without `POINTS`", self._kind.place))
            return
        declared, listed = section.tuples, section.array.size // 3
        self.counts["point"] += [declared, declared._replace(value=listed)]
        self.piece.points = sized_array(self._faults, section)
        self.piece.point_count = declared if self.piece.points else declared._replace(value=max(listed, declared.value))

    def _rows(self, keyword: str) -> NodeRows | None:
        position = self._positions[keyword]
        section, following = self._sections[position], self._sections[position + 1 : position + 3]
        is_counted = section.array is not None
        if self._version and is_counted == (self._version[0] >= 5) and section.counts[0].number:
            self._wrong_layout(section, is_counted)
        if section.array:
            return counted_cells(self._faults, section, section.array)
        if [one.keyword for one in following] == ["OFFSETS", "CONNECTIVITY"]:
            return cells_by_offsets(self._faults, *following)
        return None

    def _wrong_layout(self, section: Section, is_counted: bool) -> None:
        found, version = ("counted records", "3.0") if is_counted else ("`OFFSETS` and `CONNECTIVITY`", "5.1")
        finding = Finding(
            f"`{section.keyword}` holds {found}, which VTK reads only {'below' if is_counted else 'from'} version 5",
            section.place,
            [("the version is given here", self._sections[0].place)],
            f"make the first line `# vtk DataFile Version {version}`",
        )
        self._faults.add(CELL_LAYOUT, finding)

    def _read_polydata(self) -> None:
        total: int | None = 0
        place = self._kind.place
        for keyword, (noun, type) in _POLYDATA.items():
            if not (section := self._find(keyword)):
                continue
            place = section.place
            if nodes := self._rows(keyword):
                types = np.full(len(nodes.rows), type, np.int8)
                self.piece.cell_lists.append(CellList(noun, nodes, types, first_cell=total))
            total = total + len(nodes.rows) if nodes and total is not None else None
        self.piece.has_all_cells &= total is not None
        if total is not None and self._is_whole:
            self.counts["cell"].append(Count(total, "cell", "the geometry", place))

    def _read_unstructured(self) -> None:
        cells, types = self._find("CELLS"), self._find("CELL_TYPES")
        nodes = self._rows("CELLS") if cells else None
        if cells and nodes:
            self.counts["cell"].append(Count(len(nodes.rows), "cell", "`CELLS`", cells.counts[0].place))
            if len(nodes.rows):
                self._require("CELL_TYPES", cells)
        elif not cells and types and types.counts[0].number:
            self._require("CELLS", types)
        elif not cells and self._is_whole:
            self.counts["cell"].append(Count(0, "cell", "a file without `CELLS`", self._kind.place))
        array = sized_array(self._faults, types, of_cells=True) if types else None
        if nodes and types and array and array.size != len(nodes.rows):
            self._contradiction(types.count("cell"), self.counts["cell"][0])
            self.counts["cell"].append(types.count("cell"))
        if not (nodes and array and array.size == len(nodes.rows)):
            self.piece.has_all_cells = False
            return
        listed = CellList("cell", nodes, array.integers(), array, has_face_streams=True)
        if cell_types.BY_FACES in listed.by_type:
            rows = listed.by_type[cell_types.BY_FACES]
            rows = rows[~listed.misfits[rows]]
            starts, lengths = nodes.first_items[rows], nodes.rows.widths[rows]
            listed.polyhedra = faces_in_streams(self._faults, nodes.array, rows, starts, lengths, "cell")
        self.piece.cell_lists.append(listed)

    def _contradiction(self, count: Count, other: Count) -> None:
        hint = f"correct {count.source} or {other.source}, so that they agree"
        message = f"{count.claim}, but {other.source} gives {other.value:,}"
        finding = Finding(message, count.place, [(other.claim, other.place)], hint, values=(count.value, other.value))
        self._faults.add(COUNT_MISMATCH, finding)

    def _read_grid(self) -> None:
        if self._kind.keyword == "STRUCTURED_GRID" and self._require("POINTS", self._kind):
            self._read_points()
        if not (section := self._require("DIMENSIONS", self._kind)):
            return
        size = tuple(word.number for word in section.counts)
        if bounds := [word.number for word in section.operands.get("INTEGER", ())]:
            size = tuple(max(high - low + 1, 0) for low, high in zip(bounds[::2], bounds[1::2], strict=True))
        points = Count(prod(size), "point", f"`{section.keyword}`", section.place)
        is_borne_out = not self.counts["point"] or points.value in (one.value for one in self.counts["point"])
        if not is_borne_out:
            self._contradiction(self.counts["point"][0], points)
        if self._kind.keyword == "RECTILINEAR_GRID":
            is_borne_out = all([self._read_axis(*axis, points) for axis in zip(_AXES, size, strict=True)])  # noqa: C419
        elif self._kind.keyword == "STRUCTURED_POINTS":
            self._read_image()
        elif blanking := self._find("BLANKING"):
            self._read_blanking(blanking, points)
        if is_borne_out:
            self.piece.grid_size = size
            self.counts["point"].insert(0, points)
            self.counts["cell"].append(points._replace(value=cells_in(size), noun="cell"))

    def _read_blanking(self, section: Section, points: Count) -> None:
        if self._version and self._version[0] >= 4:
            hint = "give the file the version 3.0, or mark hidden points with 2 in a `vtkGhostType` array"
            self._faults.add(SYNTAX, Finding("VTK reads `BLANKING` only below version 4", section.place, hint=hint))
        self.piece.blanking = sized_array(self._faults, section)
        if self.piece.blanking and self.piece.blanking.size != points.value:
            self._contradiction(section.count("point"), points)
            self.piece.blanking = None

    def _read_axis(self, keyword: str, wanted: int, points: Count) -> bool:
        """Whether the axis has the length that the grid's size gives it."""
        section = self._require(keyword, self._kind)
        array = sized_array(self._faults, section) if section else None
        if not points.value:  # VTK gives each axis of an empty grid one coordinate
            return True
        if section and array and array.size != wanted:
            source = f"{points.source} along {keyword[0].lower()}"
            self._contradiction(section.count("point"), points._replace(value=wanted, source=source))
            return False
        self.piece.axes += [(array, wanted)] if array else []
        return True

    def _read_image(self) -> None:
        for keyword, default in (("ORIGIN", "0 0 0"), ("SPACING", "1 1 1")):
            if not self._find(keyword) and self._is_whole:
                message = f"the image has no `{keyword}`, so VTK warns and takes {default}"
                hint = f"add `{keyword} {default}`, or the {amount(3, 'value')} that are meant"
                self._faults.add(IMAGE_GEOMETRY, Finding(message, self._kind.place, hint=hint))
        if origin := self._find("ORIGIN"):
            self.frames.append(
                ImageFrame("ORIGIN", [float(word.text) for word in origin.operands["REAL"]], origin.place)
            )
            self.piece.origin = self.frames[-1].numbers
        if spacing := self._find("SPACING"):
            self.piece.spacing = [float(word.text) for word in spacing.operands["REAL"]], spacing.place
