"""VTK's reasons for the checks on cells, and the two checks that only its files need."""

from collections import deque

import numpy as np

from meshlint.arrays.blocks import BLOCK, blocks
from meshlint.arrays.grouping import is_among
from meshlint.arrays.indexing import ABSENT, is_present
from meshlint.arrays.threads import in_threads
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.data import cell_checks
from meshlint.data.cell_checks import cell_name
from meshlint.data.dataset import CellList, Dataset
from meshlint.data.rules import in_each
from meshlint.formats.vtk.model import VtkFile


@rule("vtk/cell-type", "error", "value", bad="CELL_TYPES 1\n99", good="CELL_TYPES 1\n10", shared_rule="mesh/cell-type")
def cell_type(file: VtkFile) -> Findings:
    """Every cell has a type that VTK can build.

    VTK loads the file without a word, and the cell is empty.
    """
    return in_each(file.datasets, cell_checks.cell_type)


@rule(
    "vtk/node-count",
    "error",
    "count",
    bad="CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n12",
    good="CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10",
    shared_rule="mesh/node-count",
)
def node_count(file: VtkFile) -> Findings:
    """Every cell has the number of nodes that its type needs.

    VTK loads the file without a word, and then takes nodes from the next cell or from beyond the list.
    """
    return in_each(file.datasets, cell_checks.node_count)


@rule(
    "vtk/too-few-nodes",
    "warning",
    "count",
    bad="POLYGONS 1 3\n2 0 1",
    good="POLYGONS 1 4\n3 0 1 2",
    shared_rule="mesh/too-few-nodes",
)
def too_few_nodes(file: VtkFile) -> Findings:
    """A polygon or a triangle strip has three nodes or more, a polyline two, and a poly-vertex one.

    With fewer there is nothing to draw, and some of VTK's filters crash.
    """
    return in_each(file.datasets, cell_checks.too_few_nodes)


@rule(
    "vtk/point-index-range",
    "error",
    "index",
    bad="POINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 1 2 3",
    good="POINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2",
    shared_rule="mesh/index-range",
)
def point_index_range(file: VtkFile) -> Findings:
    """Every node of a cell, and of a polyhedron's face, names a point of its piece, counted from 0.

    VTK loads the file without a word. A later filter reads memory that is not the mesh's, and may crash.
    """
    return in_each(file.datasets, cell_checks.index_range)


@rule(
    "vtk/polyhedron-points",
    "warning",
    "reference",
    bad="connectivity: 0 1 2 4\nfaces: 4  3 0 2 1  3 0 1 3  3 1 2 3  3 0 3 2",
    good="connectivity: 0 1 2 3\nfaces: 4  3 0 2 1  3 0 1 3  3 1 2 3  3 0 3 2",
    after=[point_index_range],
)
def polyhedron_points(file: VtkFile) -> Findings:
    """In XML, a polyhedron's row of `connectivity` lists every point of its faces.

    VTK looks each corner of a face up in that row, and takes another point where it is not found.
    """

    def check(piece: Dataset, cells: CellList) -> Findings:
        polyhedra = cells.polyhedra
        if not polyhedra or cells.has_face_streams:
            return
        unlisted = np.full(len(polyhedra.cells), ABSENT)

        def examine(block: slice) -> None:
            numbers = np.arange(block.start, block.stop)
            listed, faces_of = cells.nodes.rows.take(polyhedra.cells[block]), polyhedra.faces_of.take(numbers)
            corners = polyhedra.faces.rows.take(faces_of.values)
            owners = corners.spread(faces_of.spread(numbers))
            known = np.sort(listed.spread(numbers) << 31 | listed.values)
            strays = np.flatnonzero(~is_among(owners << 31 | corners.values, known))[::-1]
            unlisted[owners[strays]] = corners.values[strays]

        deque(in_threads(examine, blocks(len(unlisted), BLOCK // 32)), maxlen=0)

        def describe(owner: int) -> Finding:
            row = int(polyhedra.cells[owner])
            message = (
                f"a face of {cell_name(piece, cells, row)} has point {unlisted[owner]}, which the cell does not list"
            )
            hint = "correct the face, or add the point to the cell's row of `connectivity`"
            return Finding(message, cells.nodes.place(row), hint=hint)

        yield from fold(is_present(unlisted), describe)

    return (finding for piece in file.datasets for cells in piece.cell_lists for finding in check(piece, cells))
