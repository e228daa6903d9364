"""PLY: fills a data set with the elements of a file, and lists the rules."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.wording import did_you_mean
from meshlint.data.array import Array, Interleaved
from meshlint.data.dataset import CellList, Dataset, Field, NodeRows
from meshlint.data.faults import MISSING_PART, FaultLog
from meshlint.data.sizes import Count
from meshlint.formats.surfaces.ply.binary import INDEX_LISTS, read_binary
from meshlint.formats.surfaces.ply.header import FREE_TEXT, SYNTAX, Element, read_header
from meshlint.formats.surfaces.ply.text import read_text
from meshlint.formats.surfaces.shared import surface_rules

_POSITION, _NORMAL, _EDGE = ("x", "y", "z"), ("nx", "ny", "nz"), ("vertex1", "vertex2")


@dataclass
class PlyFile:
    datasets: list[Dataset]


def read(context: Context) -> PlyFile | None:
    with FaultLog(context) as faults:
        if not (header := read_header(faults)):
            return None
        (read_text if header.encoding == "ascii" else read_binary)(faults, header)
        elements = {element.name: element for element in reversed(header.elements)}
        for other in (one for name, one in elements.items() if name not in ("vertex", "face", "edge")):
            _arrays(faults, other)
        if not elements:
            return PlyFile([Dataset()])
        if "vertex" not in elements:
            hint = did_you_mean("vertex", elements, 0.5) or "declare it, with the properties x, y and z"
            faults.add(MISSING_PART, Finding("there is no element `vertex`", header.encoding_place, hint=hint))
            return None
        return PlyFile([_dataset(faults, elements)])


def _arrays(faults: FaultLog, element: Element) -> dict[str, Array]:
    """The properties that are no lists, and whose values are sound."""
    arrays = {name: values for name, values in element.values.items() if isinstance(values, Array)}
    return {name: array for name, array in arrays.items() if array.check(faults, array.size)}


def _fields(arrays: dict[str, Array]) -> list[Field]:
    fields = [Field.of(array) for name, array in arrays.items() if name not in _POSITION]
    if arrays.keys() >= set(_NORMAL):
        fields.append(Field.of(Interleaved("normal", [arrays[name] for name in _NORMAL]), "Normals"))
    return fields


def _dataset(faults: FaultLog, elements: dict[str, Element]) -> Dataset:
    vertices = elements["vertex"]
    dataset = Dataset(Count(vertices.count, "vertex", "the header", vertices.count_place), is_checked=True)
    arrays, declared = _arrays(faults, vertices), [one.header.name for one in vertices.properties]
    axes = _POSITION if "z" in declared else _POSITION[:2]
    for axis in [axis for axis in _POSITION if axis not in declared and vertices.count][:1]:
        hint = "declare the properties x, y and z; give a plane surface a z of 0"
        faults.add(MISSING_PART, Finding(f"a vertex has no property `{axis}`", vertices.count_place, hint=hint))
    if arrays.keys() >= set(axes):
        dataset.points = Interleaved("position", [arrays[axis] for axis in axes])
    dataset.point_data = _fields(arrays)
    if (faces := elements.get("face")) and faces.count:
        corners = next((rows for name in INDEX_LISTS if isinstance(rows := faces.values.get(name), NodeRows)), None)
        if not any(one.header.name in INDEX_LISTS and one.length_type for one in faces.properties):
            hint = "declare `property list uchar int vertex_indices`"
            faults.add(MISSING_PART, Finding("a face has no list `vertex_indices`", faces.count_place, hint=hint))
        dataset.cell_lists += [CellList.of("polygon", corners, "face")] if corners else []
        dataset.has_all_cells, dataset.cell_data = corners is not None, _fields(_arrays(faults, faces))
    if (edges := elements.get("edge")) and (ends := _arrays(faults, edges)).keys() >= set(_EDGE):
        _add_cells(
            dataset, "polyline", NodeRows.of_array(Interleaved("ends", [ends[name] for name in _EDGE]), 2), "edge"
        )
    if (strips := elements.get("tristrips")) and isinstance(rows := strips.values.get(INDEX_LISTS[0]), NodeRows):
        _add_cells(dataset, "triangle_strip", _strips(rows), "strip")
    return dataset


def _add_cells(dataset: Dataset, type: str, nodes: NodeRows, noun: str) -> None:
    cells = CellList.of(type, nodes, noun)
    cells.first_cell = dataset.cell_total
    dataset.cell_lists.append(cells)


def _strips(lists: NodeRows) -> NodeRows:
    """An index of -1 ends one strip and starts the next."""
    is_index = lists.rows.values != -1
    is_first = is_index & ~np.roll(is_index, 1)
    is_first[lists.rows.offsets[:-1][lists.rows.widths > 0]] = True
    firsts = np.flatnonzero(is_first & is_index)
    offsets = np.append(np.cumsum(is_index)[firsts] - 1, np.count_nonzero(is_index)).astype(np.int32)
    return NodeRows(Ragged(offsets, lists.rows.values[is_index]), lists.array, firsts)


RULES = (SYNTAX, FREE_TEXT, *surface_rules("ply", {}, "node-count"))
