"""Writes the cells that were reported as a VTK file, to lay over the mesh in ParaView."""

from collections.abc import Iterable, Mapping
from xml.sax.saxutils import quoteattr

import numpy as np

from meshlint.arrays.types import Indices
from meshlint.core.finding import MOST_ITEMS, Finding
from meshlint.data.contents import shape_of
from meshlint.data.dataset import Dataset
from meshlint.mesh.analysis import Analysis
from meshlint.mesh.cell_types import ANY_POLYGON, BY_FACES, CELL_TYPES, NUMBERS, POLY_VERTEX
from meshlint.mesh.entities import Entities

MARK = b"<!-- Written by meshlint, which replaces it at the next export of faults. -->"
_BY_SHAPE = {"tetrahedron": 10, "hexahedron": 12, "wedge": 13, "pyramid": 14, "pentagonal prism": 15}
_BY_SHAPE |= {"hexagonal prism": 16, "segment": 3, "polygon": ANY_POLYGON}


class _Grid:
    def __init__(self) -> None:
        self.points: dict[tuple[int, int], int] = {}
        self.positions: list[list[float]] = []
        self.arrays: dict[str, list[int]] = {
            name: [] for name in ("connectivity", "offsets", "types", "faces", "faceoffsets")
        }

    def _numbers(self, analysis: Analysis, points: Indices) -> list[int]:
        for point in (point for point in points.tolist() if (id(analysis), point) not in self.points):
            self.points[id(analysis), point] = len(self.positions)
            self.positions.append(np.nan_to_num(analysis.positions[:, point]).tolist())
        return [self.points[id(analysis), point] for point in points.tolist()]

    def add(self, analysis: Analysis, entities: Entities, element: int) -> bool:
        """False for a cell that has no points to show."""
        block, row, arrays = entities.block_of(element), entities.locate(element)[1], self.arrays
        points, type = entities.members_of(element), _BY_SHAPE.get(block.shape.name, POLY_VERTEX)
        if block.made_of == "faces":
            loops = [self._numbers(analysis, analysis.faces.corners_of(face)) for face in points.tolist()]
            loops = [loop for loop in loops if len(loop) > 2]
            nodes = sorted({point for loop in loops for point in loop})
            if len(loops) > 3 and not entities.open[element]:  # an open polyhedron is no valid cell, but its points are
                arrays["faces"] += [len(loops), *(value for loop in loops for value in (len(loop), *loop))]
                type = BY_FACES
        else:
            points = entities.corners_of(element) if block.made_of == "edges" else points
            if block.nodes is not None and block.type and CELL_TYPES[block.type].is_fixed and block.type < BY_FACES:
                points, type = block.nodes.row(row), block.type
            nodes = self._numbers(analysis, points)
            type = {3: NUMBERS["triangle"], 4: NUMBERS["quad"]}.get(len(nodes), type) if type == ANY_POLYGON else type
        if not nodes:
            return False
        arrays["connectivity"] += nodes
        arrays["offsets"].append(len(arrays["connectivity"]))
        arrays["types"].append(type)
        arrays["faceoffsets"].append(len(arrays["faces"]) if type == BY_FACES else -1)
        return True


def _array(name: str, values: Iterable[object], type: str = "Int64", attributes: str = "") -> str:
    text = " ".join(map(str, values))
    return f'<DataArray type="{type}" Name={quoteattr(name)}{attributes} format="ascii">\n{text}\n</DataArray>\n'


def fault_cells(findings: Mapping[str, Iterable[Finding]]) -> bytes:
    """The .vtu for the findings of each rule id; empty if they name no cell. A cell has its first rule."""
    grid, indices, rules, seen = _Grid(), [], [], set()
    named = ((rule, one.items) for rule, found in findings.items() for one in found if one.items)
    for rule, items, dataset, shift in ((id, some, *source) for id, some in named for source in some.sources):
        analysis = shape_of(dataset) if isinstance(dataset, Dataset) and items.kind in ("cell", "face") else None
        if not analysis:
            continue
        entities = analysis.cells if items.kind == "cell" else analysis.faces
        numbers = entities.file_order(np.arange(entities.size)) + shift
        is_wanted = np.isin(numbers, items.indices[:MOST_ITEMS]) & entities.where(
            [not one.is_copy for one in entities.blocks]
        )
        for element in np.flatnonzero(is_wanted).tolist():
            key = id(analysis), items.kind, element
            if key not in seen and grid.add(analysis, entities, element):
                seen.add(key)
                indices.append(int(numbers[element]))
                rules.append(rule)
    if not rules:
        return b""
    codes = {rule: code for code, rule in enumerate(dict.fromkeys(rules))}
    cells = {name: values for name, values in grid.arrays.items() if grid.arrays["faces"] or "face" not in name}
    parts = [
        f'<?xml version="1.0"?>\n{MARK.decode()}\n',
        '<VTKFile type="UnstructuredGrid" version="1.0">\n<UnstructuredGrid>\n',
        "<FieldData>\n",
        *(_array(rule, [code], "Int32", ' NumberOfTuples="1"') for rule, code in codes.items()),
        f'</FieldData>\n<Piece NumberOfPoints="{len(grid.positions)}" NumberOfCells="{len(rules)}">\n',
        '<CellData Scalars="rule">\n',
        _array("original_index", indices),
        _array("rule", map(codes.get, rules), "Int32"),
        "</CellData>\n<Points>\n",
        _array("Points", (value for point in grid.positions for value in point), "Float64", ' NumberOfComponents="3"'),
        "</Points>\n<Cells>\n",
        *(_array(name, values, "UInt8" if name == "types" else "Int64") for name, values in cells.items()),
        "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
    ]
    return "".join(parts).encode()
