"""The cells of an unstructured `Topology`."""

import re

import numpy as np

from meshlint.arrays.indexing import ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding
from meshlint.core.limits import Unreadable
from meshlint.data.array import Array
from meshlint.data.cell_lists import faces_in_streams
from meshlint.data.dataset import CellList, NodeRows
from meshlint.data.faults import FaultLog
from meshlint.data.rules import SHARED_RULES
from meshlint.mesh.cell_types import BY_FACES, CELL_TYPES, NUMBERS

_SHAPES = {"Edge": "line", "Tri": "triangle", "Triangle": "triangle", "Quad": "quad", "Quadrilateral": "quad"}
_SHAPES |= {"Tet": "tetra", "Tetrahedron": "tetra", "Hex": "hexahedron", "Hexahedron": "hexahedron"}
_BY_CODE = {
    1: "Polyvertex", 2: "Polyline", 3: "Polygon", 4: "Triangle", 5: "Quadrilateral", 6: "Tetrahedron", 7: "Pyramid",
    8: "Wedge", 9: "Hexahedron", 16: "Polyhedron", 34: "Edge_3", 35: "Quad_9", 36: "Tri_6", 37: "Quad_8", 38: "Tet_10",
    39: "Pyramid_13", 40: "Wedge_15", 41: "Wedge_18", 48: "Hex_20", 49: "Hex_24", 50: "Hex_27",
} | {code: f"Hex_{along**3}" for code, along in zip((*range(51, 58), 64), range(4, 12), strict=True)}  # fmt: skip
_COUNTED, _POLYHEDRON = (1, 2, 3), 16


def type_of(word: str) -> tuple[int, int]:
    """For a `TopologyType`, the key in `CELL_TYPES`, and the number of nodes or 0 if that varies.

    A hexahedron of a higher order has a node order of its own, so only its indices are checked.
    """
    shape, nodes = re.fullmatch(r"([A-Za-z]*)\D*(\d*)", word).groups()  # type: ignore[union-attr]
    if int(nodes or 0) > 27:
        return NUMBERS["polyvertex"], int(nodes)
    type = NUMBERS.get(_SHAPES.get(shape, shape.lower()) + nodes, 0)
    return type, CELL_TYPES[type].nodes * CELL_TYPES[type].is_fixed


def mixed_cells(faults: FaultLog, array: Array) -> CellList:
    """Each cell is a code, for some codes a count, and its nodes. Raises `Unreadable`."""
    values = array.integers()
    heads = _heads(array, values)
    codes = values[heads]
    types = np.array([type_of(_BY_CODE.get(code, ""))[0] for code in range(max(_BY_CODE) + 1)], np.int16)[codes]
    firsts = heads + 1 + (codes <= max(_COUNTED))
    widths = np.append(heads[1:], len(values)) - firsts
    cells = CellList("cell", NodeRows(Ragged.of_widths(values[ranges(firsts, widths)], widths), array, firsts), types)
    if len(rows := np.flatnonzero(types == BY_FACES)):
        cells.polyhedra, cells.has_face_streams = (
            faces_in_streams(faults, array, rows, firsts[rows], widths[rows], "cell"),
            True,
        )
    return cells


def _heads(array: Array, values: Integers) -> Indices:
    """(cells,) the position of each one's code."""
    nodes = {code: type_of(word)[1] for code, word in _BY_CODE.items()}
    stride = 1 + nodes.get(int(values[0]), 0) if len(values) else 1
    if stride > 1 and len(values) % stride == 0 and (values[::stride] == values[0]).all():
        return np.arange(0, len(values), stride, dtype=np.int32)
    stream, heads, at, size = np.ascontiguousarray(values).data, [], 0, len(values)
    while at < size:
        heads.append(at)
        if fixed := nodes.get(code := stream[at]):
            at += 1 + fixed
        elif fixed is None:
            message = f"cell {len(heads) - 1} has the code {array.word(at)}, which XDMF does not define"
            hint = (
                "write 4 for a triangle, 5 a quadrilateral, 6 a tetrahedron, 9 a hexahedron; a count follows 1, 2 and 3"
            )
            raise Unreadable(SHARED_RULES["cell-type"], Finding(message, array.place(at), hint=hint))
        else:
            lists, at = (min(stream[at + 1], size), at + 2) if code == _POLYHEDRON and at + 1 < size else (1, at + 1)
            for _ in range(lists):
                at += 1 + max(stream[at], 0) if at < size else size
    if at > size:
        message = f"the stream ends within cell {len(heads) - 1}, a {_BY_CODE[code].lower()}"
        hint = "restore the lost values, or correct a code before this one"
        raise Unreadable(SHARED_RULES["node-count"], Finding(message, array.place(heads[-1]), hint=hint))
    return np.array(heads, np.int32)
