"""The checks on the cells of a data set: their types, their numbers of nodes, and their indices."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from meshlint.arrays.types import NOTHING, Indices, Mask
from meshlint.core.finding import MOST_ITEMS, Finding, Findings, Items, as_notes, fold
from meshlint.core.wording import amount, plural, series, shorten
from meshlint.data.array import Array
from meshlint.data.dataset import CellFaces, CellList, Dataset, NodeRows
from meshlint.data.indices import bad_index, index_advice, one_based_hint, out_of_range
from meshlint.data.sizes import Count
from meshlint.mesh.cell_types import (
    ANY_POLYGON,
    CELL_TYPES,
    FIRST_FOREIGN,
    MAY_DEGENERATE,
    NAMED_ONLY,
    OF_ANY_ORDER,
    QUADRATIC_POLYGON,
    has_own_degrees,
    nodes_for_degrees,
)


def cell_name(dataset: Dataset, cells: CellList, row: int) -> str:
    return f"{cells.noun} {cells.ids(int(row)) if cells.ids else row}{dataset.suffix}"


def face_name(dataset: Dataset, cells: CellList, polyhedra: CellFaces, face: int) -> str:
    uses = np.flatnonzero(polyhedra.faces_of.values == face)
    if not len(uses):
        return f"face {face}{dataset.suffix}"
    owner = polyhedra.faces_of.row_of(int(uses[0]))
    return f"face {uses[0] - polyhedra.faces_of.offsets[owner]} of {cell_name(dataset, cells, polyhedra.cells[owner])}"


def _as_items(cells: CellList, rows: Indices) -> Items:
    return Items("cell", np.unique(rows[: 8 * MOST_ITEMS]).astype(np.int64) + (cells.first_cell or 0))


def _types_with(nodes: int) -> str:
    """Such as "9 (quadrilateral) or 10 (tetrahedron)"; empty if no type has just so many nodes."""
    fixed = ((number, type) for number, type in CELL_TYPES.items() if type.is_fixed and number < FIRST_FOREIGN)
    return series((f"{number} ({type.name})" for number, type in fixed if type.nodes == nodes), "or", 5)


def cell_type(dataset: Dataset) -> Findings:
    def check(cells: CellList, types: Array) -> Findings:
        def describe(row: int) -> Finding:
            nodes = int(cells.nodes.rows.widths[row])
            problem = "names but cannot build" if cells.types[row] in NAMED_ONLY else "does not define"
            fitting = _types_with(nodes)
            return Finding(
                f"{cell_name(dataset, cells, row)} has the type {types.word(row)}, which VTK {problem}",
                types.place(row),
                hint=f"with {amount(nodes, 'node')} it can be {fitting}" if fitting else "write one of VTK's numbers",
            )

        return fold(~cells.has_known_type, describe, items=lambda rows: _as_items(cells, rows))

    for cells in dataset.cell_lists:
        yield from check(cells, cells.type_array) if cells.type_array else ()


def _nodes_of_an_order(cells: CellList, row: int) -> str:
    number = int(cells.types[row])
    if cells.degrees is not None and has_own_degrees(number):
        degrees = np.clip(cells.degrees[:, row : row + 1], 1, 1 << 16).astype(np.int64)
        given = " ".join(map(str, cells.degrees[: CELL_TYPES[number].shape.dimension, row]))
        return f"{nodes_for_degrees(number, degrees)[0]:,} for its degrees {given}"
    first_orders = nodes_for_degrees(number, np.tile(np.arange(1, 5), (3, 1)))
    return f"{', '.join(map(str, first_orders))} or the number of a higher order"


def _misfits(dataset: Dataset, cells: CellList, *, harmless: bool) -> Findings:
    def describe(row: int) -> Finding:
        number, nodes = int(cells.types[row]), int(cells.nodes.rows.widths[row])
        type, fitting = CELL_TYPES[number], cells.type_array and _types_with(nodes)
        needed = f"{type.nodes}" if type.is_fixed else f"at least {type.nodes}"
        if number == QUADRATIC_POLYGON:
            needed += ", and an even number"
        elif number in OF_ANY_ORDER and nodes >= type.nodes:
            needed, fitting = _nodes_of_an_order(cells, row), ""
        kind = f"the type {number} ({type.name})" if cells.type_array else f"a {type.name}"
        return Finding(
            f"{cell_name(dataset, cells, row)} has {amount(nodes, 'node')}, but {kind} needs {needed}",
            cells.nodes.place(row),
            [("its type is given here", cells.type_array.place(row))] if cells.type_array else [],
            f"correct its nodes, or make its type {fitting}" if fitting else "correct its nodes, or remove it",
            values=(nodes, type.nodes),
        )

    hits = np.flatnonzero(cells.misfits)
    hits = hits[np.isin(cells.types[hits], MAY_DEGENERATE) == harmless]
    # SimVascular stores the boundary of a plane mesh as polygons of two nodes.
    are_all_polygons = (
        dataset.from_solver and len(hits) > 1 and np.array_equal(hits, cells.by_type.get(ANY_POLYGON, NOTHING))
    )
    are_edges = are_all_polygons and bool((cells.nodes.rows.widths[hits] == 2).all())
    return as_notes(fold(hits, describe, items=lambda rows: _as_items(cells, rows)), are_edges)


def node_count(dataset: Dataset) -> Findings:
    return (finding for cells in dataset.cell_lists for finding in _misfits(dataset, cells, harmless=False))


def too_few_nodes(dataset: Dataset) -> Findings:
    return (finding for cells in dataset.cell_lists for finding in _misfits(dataset, cells, harmless=True))


class BadIndices(NamedTuple):
    """The indices of a list that name no point."""

    positions: Mask
    """(nodes,)"""
    shift_hint: str | None
    """Set if all indices of the list are counted from another number than they must be."""


def bad_indices_in(nodes: NodeRows, count: Count, where: Mask | bool = True, first: int = 0) -> BadIndices | None:
    """The rows count from 0 by now. `first` is the number that the file gives its first point."""
    values = nodes.rows.values
    if not len(values) or 0 <= values.min() <= values.max() < count.value:
        return None
    outside = out_of_range(values, count.value) & where
    return BadIndices(outside, one_based_hint(values + first, count.value, first, where)) if outside.any() else None


def index_findings(
    dataset: Dataset,
    nodes: NodeRows,
    count: Count,
    name: Callable[[int], str],
    where: Mask | bool = True,
    items: Callable[[Indices], Items] | None = None,
) -> Findings:
    """The indices in `nodes` that name none of `count` things. `name` words a row, and `items` lists some rows."""
    first, noun, ids = dataset.first_index, count.noun, dataset.point_ids
    if not (bad := bad_indices_in(nodes, count, where, first)):
        return

    def describe(position: int) -> Finding:
        item, who = nodes.item(position), name(nodes.rows.row_of(position))
        index = nodes.array.word(item)
        message, hint = (
            bad_index(who, index, noun, count.value, first),
            bad.shift_hint or index_advice(noun, count.value, first),
        )
        if ids:
            message, hint = (
                f"{who} names {noun} {shorten(index, 24)}, which is not defined",
                f"correct the number, or restore the {noun}",
            )
            if index == "0":
                hint = (
                    f"the {plural(noun)} seem to be counted from 0 here; write the numbers that they are defined with"
                )
        return Finding(
            message, nodes.array.place(item), [(count.claim, count.place)], hint, values=(index, count.value)
        )

    yield from fold(bad.positions, describe, items=items and (lambda hits: items(nodes.rows.rows_of(hits))))


def index_range(dataset: Dataset) -> Findings:
    def check(cells: CellList, count: Count) -> Findings:
        name, items = partial(cell_name, dataset, cells), partial(_as_items, cells)
        yield from index_findings(dataset, cells.nodes, count, name, cells.holds_indices, items)
        if polyhedra := cells.polyhedra:
            yield from index_findings(dataset, polyhedra.faces, count, partial(face_name, dataset, cells, polyhedra))

    for cells in dataset.cell_lists:
        yield from check(cells, dataset.point_count) if dataset.point_count else ()
