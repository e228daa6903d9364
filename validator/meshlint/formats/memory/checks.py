"""Fills a data set with the caller's arrays, which are never changed."""

import re
from collections.abc import Callable, Iterable, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from meshlint.arrays.indexing import offsets_of
from meshlint.arrays.ragged import Ragged
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.core.place import FILE_START, pointed_at
from meshlint.core.rule import Rule
from meshlint.core.wording import did_you_mean, quote
from meshlint.data.array import MemoryArray, Numbers
from meshlint.data.dataset import CellFaces, CellList, Dataset, Field, NodeRows
from meshlint.data.faults import BAD_NUMBER, MISSING_PART, WRONG_WIDTH
from meshlint.data.rules import SHARED_RULES, dataset_rules
from meshlint.data.sizes import Count
from meshlint.mesh.cell_types import NUMBERS


class Arrays(NamedTuple):
    """The arguments of `lint_mesh`."""

    points: Any
    cells: Iterable[tuple[str, Any]]
    point_data: Mapping[str, Any]
    cell_data: Mapping[str, Any]


def read(context: Context) -> None:
    hint = "leave `--format` out, or call `meshlint.lint_mesh` from Python"
    context.report(
        MISSING_PART, Finding("the format `mesh` is for meshes in memory, not for files", FILE_START, hint=hint)
    )


def dataset_of(context: Context, given: Arrays) -> Dataset:
    dataset = Dataset(from_solver=True)
    if points := _numbers(context, "points", given.points):
        shape = np.shape(given.points)
        if points.size and (len(shape) != 2 or not 1 <= shape[1] <= 3):
            hint = "transpose them" if len(shape) == 2 and shape[0] in (2, 3) else "give each point a row of its own"
            _report(
                context, WRONG_WIDTH, "points", f"the points have the shape {shape}, but need (n, 2) or (n, 3)", hint
            )
        else:
            dataset.points = points
            dataset.point_count = Count(points.size // points.components, "point", "`points`", points.header.place)
    for number, (type, rows) in enumerate(given.cells):
        cells = _cell_list(context, f"cells[{number}]", str(type), rows)
        if cells:
            cells.first_cell = dataset.cell_total if dataset.has_all_cells else None
            cells.ids = _numbered_from(dataset.cell_total)
            dataset.cell_lists.append(cells)
        dataset.has_all_cells &= cells is not None
    dataset.point_data = fields_of(context, "point_data", given.point_data)
    dataset.cell_data = fields_of(context, "cell_data", given.cell_data)
    return dataset


def _numbered_from(first: int) -> Callable[[int], str]:
    return lambda row: str(first + row)


def fields_of(context: Context, holder: str, arrays: Mapping[str, Any]) -> list[Field]:
    numeric = {str(name): values for name, values in arrays.items() if not _is_text(values)}
    read = (_numbers(context, f"{holder}[{name!r}]", values, name) for name, values in numeric.items())
    return [Field.of(array) for array in read if array]


def _is_text(values: Any) -> bool:
    try:
        return np.asarray(values).dtype.kind in "SUc"
    except ValueError:
        return False


def _report(context: Context, rule: Rule, pointer: str, message: str, hint: str) -> None:
    context.report(rule, Finding(message, pointed_at(pointer), hint=hint))


def _numbers(context: Context, pointer: str, values: Any, name: str | None = None) -> MemoryArray | None:
    try:
        array: Numbers = np.atleast_1d(np.asarray(values))
        array = array.astype(float) if array.dtype.kind == "O" else array
    except (ValueError, TypeError, OverflowError):
        message = f"`{pointer}` is no table of numbers: its rows differ in length, or hold other things"
        _report(context, WRONG_WIDTH, pointer, message, "give every row the same number of values")
        return None
    if array.dtype.kind not in "biuf":
        _report(
            context,
            BAD_NUMBER,
            pointer,
            f"`{pointer}` holds values of the type {array.dtype}",
            "convert them to numbers",
        )
        return None
    return MemoryArray.named(
        name or pointer, pointed_at(pointer), array.view(np.uint8) if array.dtype == bool else array
    )


def _rows(context: Context, pointer: str, rows: Any) -> NodeRows | None:
    """Rows of indices, of one length or of several."""
    is_table = isinstance(rows, np.ndarray) and rows.ndim == 2
    try:
        widths = np.full(len(rows), rows.shape[1]) if is_table else np.array([len(row) for row in rows], int)
        flat = rows if is_table else [index for row in rows for index in row]
    except TypeError:
        _report(context, WRONG_WIDTH, pointer, f"`{pointer}` is no list of rows", "give each cell a row of its own")
        return None
    if not (array := _numbers(context, pointer, flat)):
        return None
    if array.size != widths.sum():
        _report(
            context, WRONG_WIDTH, pointer, f"`{pointer}` has too many dimensions", "give each cell one row of indices"
        )
        return None
    if array.header.type.is_real and len(odd := np.flatnonzero(~(array.reals(array.size) % 1 == 0))):
        hint = "make the indices an array of integers"
        context.report(
            BAD_NUMBER,
            fold(
                odd, lambda item: Finding(f"the index {array.word(item)} is no integer", array.place(item), hint=hint)
            ),
        )
        return None
    offsets = offsets_of(widths)
    return NodeRows(Ragged(offsets, array.integers()), array, offsets[:-1])


def _cell_list(context: Context, pointer: str, type: str, rows: Any) -> CellList | None:
    type = re.sub(r"^(polygon|polyhedron)\d+$", r"\1", type)  # meshio sorts these by their number of points
    if type not in NUMBERS:
        hint = did_you_mean(type, NUMBERS, 0.5) or "use meshio's names, such as `triangle`, `tetra` or `hexahedron`"
        _report(context, SHARED_RULES["cell-type"], pointer, f"there is no cell type {quote(type)}", hint)
        return None
    if type == "polyhedron":
        return _polyhedra(context, pointer, rows)
    nodes = _rows(context, pointer, rows)
    return CellList.of(type, nodes) if nodes else None


def _polyhedra(context: Context, pointer: str, polyhedra: Any) -> CellList | None:
    """Each is a list of faces, as in meshio."""
    try:
        face_counts = np.array([len(faces) for faces in polyhedra], int)
        faces = _rows(context, pointer, [face for faces in polyhedra for face in faces])
    except TypeError:
        _report(context, WRONG_WIDTH, pointer, f"`{pointer}` is no list of polyhedra", "give each one a list of faces")
        return None
    if not faces:
        return None
    faces_of = Ragged.of_widths(np.arange(len(faces.rows), dtype=np.int32), face_counts)
    offsets = faces.rows.offsets[faces_of.offsets]
    cells = CellList.of("polyhedron", NodeRows(Ragged(offsets, faces.rows.values), faces.array, offsets[:-1]))
    cells.polyhedra, cells.has_face_streams = CellFaces(np.arange(len(face_counts)), faces_of, faces), True
    return cells


RULES = dataset_rules("mesh", attrgetter("datasets"))
