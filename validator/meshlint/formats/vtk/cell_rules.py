"""The rules on the cells of a VTK file: their types, their numbers of nodes, and their indices."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.arrays.types import NOTHING, Mask
from meshlint.constraints.indices import bad_index, index_advice, one_based_hint, out_of_range
from meshlint.core.finding import Finding, Findings, as_notes, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, series
from meshlint.formats.vtk.cell_types import (
    ANY_POLYGON,
    CELL_TYPES,
    MAY_DEGENERATE,
    NAMED_ONLY,
    OF_ANY_ORDER,
    QUADRATIC_POLYGON,
    has_own_degrees,
    nodes_for_degrees,
)
from meshlint.formats.vtk.model import CellFaces, CellList, NodeRows, Piece, VtkFile
from meshlint.formats.vtk.sizes import Count


def cell_name(piece: Piece, cells: CellList, row: int) -> str:
    return f"{cells.noun} {row}{piece.suffix}"


def face_name(piece: Piece, cells: CellList, polyhedra: CellFaces, face: int) -> str:
    uses = np.flatnonzero(polyhedra.faces_of.values == face)
    if not len(uses):
        return f"face {face}{piece.suffix}"
    owner = polyhedra.faces_of.row_of(int(uses[0]))
    return f"face {uses[0] - polyhedra.faces_of.offsets[owner]} of {cell_name(piece, cells, polyhedra.cells[owner])}"


def _for_each_list(file: VtkFile, check: Callable[[Piece, CellList], Findings]) -> Findings:
    return (finding for piece in file.pieces for cells in piece.cell_lists for finding in check(piece, cells))


def _types_with(nodes: int) -> str:
    """Such as "9 (quadrilateral) or 10 (tetrahedron)"; empty if no type has just so many nodes."""
    fitting = ((number, type) for number, type in CELL_TYPES.items() if type.is_fixed and type.nodes == nodes)
    return series((f"{number} ({type.name})" for number, type in fitting), "or", 5)


@rule("vtk/cell-type", "error", "value", bad="CELL_TYPES 1\n99", good="CELL_TYPES 1\n10")
def cell_type(file: VtkFile) -> Findings:
    """Every cell has a type that VTK can build.

    VTK loads the file without a word, and the cell is empty.
    """

    def check(piece: Piece, cells: CellList) -> Findings:
        types = cells.type_array

        def describe(row: int) -> Finding:
            assert types
            nodes = int(cells.nodes.rows.widths[row])
            problem = "names but cannot build" if cells.types[row] in NAMED_ONLY else "does not define"
            fitting = _types_with(nodes)
            return Finding(
                f"{cell_name(piece, cells, row)} has the type {types.word(row)}, which VTK {problem}",
                types.place(row),
                hint=f"with {amount(nodes, 'node')} it can be {fitting}" if fitting else "write one of VTK's numbers",
            )

        return fold(~cells.has_known_type, describe)

    return _for_each_list(file, check)


def _nodes_of_an_order(cells: CellList, row: int) -> str:
    number = int(cells.types[row])
    if cells.degrees is not None and has_own_degrees(number):
        degrees = np.clip(cells.degrees[:, row : row + 1], 1, 1 << 16).astype(np.int64)
        given = " ".join(map(str, cells.degrees[: CELL_TYPES[number].shape.dimension, row]))
        return f"{nodes_for_degrees(number, degrees)[0]:,} for its degrees {given}"
    first_orders = nodes_for_degrees(number, np.tile(np.arange(1, 5), (3, 1)))
    return f"{', '.join(map(str, first_orders))} or the number of a higher order"


def _misfits(file: VtkFile, *, harmless: bool) -> Findings:
    def check(piece: Piece, cells: CellList) -> Findings:
        def describe(row: int) -> Finding:
            number, nodes = int(cells.types[row]), int(cells.nodes.rows.widths[row])
            type, fitting = CELL_TYPES[number], cells.type_array and _types_with(nodes)
            needed = f"{type.nodes}" if type.is_fixed else f"at least {type.nodes}"
            needed += ", and an even number" * (number == QUADRATIC_POLYGON)
            if number in OF_ANY_ORDER and nodes >= type.nodes:
                needed, fitting = _nodes_of_an_order(cells, row), ""
            kind = f"the type {number} ({type.name})" if cells.type_array else f"a {type.name}"
            return Finding(
                f"{cell_name(piece, cells, row)} has {amount(nodes, 'node')}, but {kind} needs {needed}",
                cells.nodes.place(row),
                [("its type is given here", cells.type_array.place(row))] if cells.type_array else [],
                f"correct its nodes, or make its type {fitting}" if fitting else "correct its nodes, or remove it",
                values=(nodes, type.nodes),
            )

        hits = np.flatnonzero(cells.misfits)
        hits = hits[np.isin(cells.types[hits], MAY_DEGENERATE) == harmless]
        polygons = cells.by_type.get(ANY_POLYGON, NOTHING)
        # SimVascular stores the boundary of a plane mesh so.
        are_edges = (
            len(hits) > 1 and np.array_equal(hits, polygons) and bool((cells.nodes.rows.widths[hits] == 2).all())
        )
        return as_notes(fold(hits, describe), are_edges)

    return _for_each_list(file, check)


@rule(
    "vtk/node-count",
    "error",
    "count",
    bad="CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n12",
    good="CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10",
)
def node_count(file: VtkFile) -> Findings:
    """Every cell has the number of nodes that its type needs.

    VTK loads the file without a word, and then takes nodes from the next cell or from beyond the list.
    """
    return _misfits(file, harmless=False)


@rule("vtk/too-few-nodes", "warning", "count", bad="POLYGONS 1 3\n2 0 1", good="POLYGONS 1 4\n3 0 1 2")
def too_few_nodes(file: VtkFile) -> Findings:
    """A polygon or a triangle strip has three nodes or more, a polyline two, and a poly-vertex one.

    With fewer there is nothing to draw, and some of VTK's filters crash.
    """
    return _misfits(file, harmless=True)


class Strays(NamedTuple):
    """The indices of a list that name no point."""

    positions: Mask
    """(nodes,)"""
    shift_hint: str | None
    """Set if all indices of the list are counted from 1."""


def strays_in(nodes: NodeRows, count: Count, where: Mask | bool = True) -> Strays | None:
    values = nodes.rows.values
    if not len(values) or 0 <= values.min() <= values.max() < count.value:
        return None
    outside = out_of_range(values, count.value) & where
    return Strays(outside, one_based_hint(values, count.value, where=where)) if outside.any() else None


def _stray_findings(nodes: NodeRows, count: Count, where: Mask | bool, name: Callable[[int], str]) -> Iterator[Finding]:
    if not (strays := strays_in(nodes, count, where)):
        return
    hint = strays.shift_hint or index_advice("point", count.value)

    def describe(position: int) -> Finding:
        item = nodes.item(position)
        message = bad_index(name(nodes.rows.row_of(position)), nodes.array.word(item), "point", count.value)
        values = nodes.array.word(item), count.value  # in binary data the place does not show the index
        return Finding(message, nodes.array.place(item), [(count.claim, count.place)], hint, values=values)

    yield from fold(strays.positions, describe)


@rule(
    "vtk/point-index-range",
    "error",
    "index",
    bad="POINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 1 2 3",
    good="POINTS 3 float\n0 0 0 1 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2",
)
def point_index_range(file: VtkFile) -> Findings:
    """Every node of a cell, and of a polyhedron's face, names a point of its piece, counted from 0.

    VTK loads the file without a word. A later filter reads memory that is not the mesh's, and may crash.
    """

    def check(piece: Piece, cells: CellList) -> Findings:
        if not (count := piece.point_count):
            return
        yield from _stray_findings(cells.nodes, count, cells.holds_indices, lambda row: cell_name(piece, cells, row))
        if polyhedra := cells.polyhedra:
            yield from _stray_findings(
                polyhedra.faces, count, True, lambda row: face_name(piece, cells, polyhedra, row)
            )

    return _for_each_list(file, check)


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

    def check(piece: Piece, cells: CellList) -> Findings:
        polyhedra = cells.polyhedra
        if not polyhedra or cells.has_face_streams:
            return
        listed = cells.nodes.rows.take(polyhedra.cells)
        corners = polyhedra.faces.rows.take(polyhedra.faces_of.values)
        numbers = np.arange(len(polyhedra.cells), dtype=np.int64)
        owners = corners.spread(polyhedra.faces_of.spread(numbers))
        unlisted = ~np.isin(owners << 31 | corners.values, listed.spread(numbers) << 31 | listed.values)

        def describe(owner: int) -> Finding:
            row, point = int(polyhedra.cells[owner]), corners.values[np.argmax(unlisted & (owners == owner))]
            message = f"a face of {cell_name(piece, cells, row)} has point {point}, which the cell does not list"
            hint = "correct the face, or add the point to the cell's row of `connectivity`"
            return Finding(message, cells.nodes.place(row), hint=hint)

        yield from fold(flagged(len(numbers), owners[unlisted]), describe)

    return _for_each_list(file, check)
