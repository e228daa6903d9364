"""Builds the mesh that a format file declares. All its scopes become the separate parts of one mesh."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blockwise, indices_of, joined
from meshlint.arrays.grouping import resolve, run_starts
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT, is_absent, offsets_of, pick, ranges
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.finding import Finding, Items, each, fold
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.place import Place
from meshlint.core.wording import amount, quote
from meshlint.data.indices import index_finding
from meshlint.data.to_mesh import typed_blocks
from meshlint.declared.declarations import MeshDeclaration, Row
from meshlint.declared.keys import Spans, value_keys
from meshlint.declared.nodes import NodeView
from meshlint.declared.paths import NodePath
from meshlint.declared.scopes import Scopes, Values
from meshlint.declared.selecting import select
from meshlint.mesh.cell_types import CELL_TYPES, NUMBERS
from meshlint.mesh.model import Cells, Mesh, MeshPoints
from meshlint.mesh.shapes import POINT_SET, POLYGON, TETRAHEDRON
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens


class _Rows(NamedTuple):
    """Points or cells."""

    scopes: Layout
    tokens: Tokens
    elements: Indices
    """(rows,) the node that each row is in."""
    blamed: Mask
    """(rows,)"""

    @property
    def starts(self) -> Indices:
        """(rows,) the offset of each row in the text."""
        return pick(self.tokens.starts, np.minimum(self.tokens.offsets[:-1], self.tokens.size - 1))


class _Block(NamedTuple):
    noun: str
    type: int | None
    """The key in `CELL_TYPES`; None for the keys `faces` and `tetrahedra`."""
    rows: _Rows


class DeclaredMesh:
    def __init__(self, nodes: NodeView, declared: MeshDeclaration) -> None:
        emptied_after_check(self)
        self._nodes, self._declared, self._scopes = nodes, declared, Scopes(nodes, declared.within)
        self.bad_rows: list[Finding] = self._scopes.complaints
        self.bad_corners: list[Finding] = []
        self.meshes: list[Mesh] = []
        if not len(self._scopes):
            return
        by_type = declared.cells or {"face" if declared.faces else "tetrahedron": declared.cell_paths[0]}
        self._blocks = blocks = [
            _Block(
                type,
                NUMBERS[type] if declared.cells else None,
                self._rows(path, declared.corners, declared.offsets, are_points=False),
            )
            for type, path in by_type.items()
        ]
        self._points = points = self._rows(declared.points, declared.coordinates, None, are_points=True)
        if not self._scopes.judged.any():
            return
        refused = points.blamed | points.scopes.spread(~self._scopes.judged)
        mesh_points = replace(
            MeshPoints.of(points.tokens),
            place=lambda row: self._place(points, row),
            label=self._label,
            refused=refused | self._odd_points(refused),
            parts=points.scopes,
        )
        self.meshes.append(Mesh(mesh_points, [cells for block in blocks for cells in self._cells(block)]))

    def _cells(self, block: _Block) -> list[Cells]:
        tokens = block.rows.tokens
        cells = Cells(
            POLYGON if self._declared.faces else TETRAHEDRON,
            self._corners(block),
            partial(self._name, block),
            partial(self._place, block.rows),
            lambda row, position: tokens.place(tokens.offsets[row] + position),
            directed=self._declared.faces is not None,
        )
        if block.type is None:
            return [cells]
        # The cells of all types are numbered in the file's order.
        starts = np.sort(joined([one.rows.starts for one in self._blocks]))
        ranks = starts.searchsorted(block.rows.starts)
        return typed_blocks(block.type, replace(cells, shape=POINT_SET, ranks=ranks)) if len(tokens) else []

    def _rows(self, path: NodePath, layout: Row | None, offsets: NodePath | None, *, are_points: bool) -> _Rows:
        scopes, nodes = self._scopes, self._nodes
        terminator = None if are_points else self._declared.terminator
        is_flat = isinstance(layout, int | NodePath) or terminator is not None
        if is_flat or layout is None:
            values = scopes.values(path, must_be_whole=is_flat)
            found, blamed = values.nodes, values.blamed_nodes
        else:
            found = scopes.select(path, must_be_whole=False).by_scope(scopes.judged)
        if are_points:  # with a point lost, every later index means another point
            selection = scopes.select(path)
            scopes.judged &= nodes.declared_lengths(selection.firsts) < 0
            scopes.judged &= nodes.declared_lengths(scopes.elements) < 0
        if offsets and not (isinstance(layout, tuple) and not is_flat):
            values = scopes.column(values, scopes.strides(offsets), scopes.amounts(self._declared.offset).values)
        if terminator is not None:
            return self._split(values.by_scope, terminator)
        if isinstance(layout, int | NodePath):
            return self._cut(values, layout)
        tokens, blamed = (values.tokens, blamed) if layout is None else self._gathered(found.values, layout)
        return _Rows(found, tokens, found.values, blamed | tokens.rows_with(nodes.is_blamed_at(tokens.starts)))

    def _gathered(self, elements: Indices, paths: tuple[NodePath, ...]) -> tuple[Tokens, Mask]:
        """A row for each element, of what the paths find from it; and which rows are reported."""
        nodes, every = self._nodes, np.ones(len(elements), bool)
        selections = [select(nodes, elements, path) for path in paths]
        stacked = Ragged.concatenated([selection.by_scope(every) for selection in selections])
        parts = stacked.take(np.arange(len(stacked), dtype=np.int32).reshape(len(paths), -1).T.ravel())
        rows, tokens = Layout(parts.offsets[:: len(paths)]), nodes.tokens(parts.values)
        blamed = rows.rows_with(nodes.is_blamed(parts.values))
        for selection, path in zip(selections, paths, strict=True):
            blamed |= ~selection.is_sure(path)
        return tokens.regrouped(tokens.offsets[rows.offsets]), blamed

    def _cut(self, values: Values, layout: NodePath | int) -> _Rows:
        """Cut each scope's flat list into rows."""
        scopes, flat = self._scopes, values.by_scope
        lengths = (
            Ragged.of_matrix(np.full((len(scopes), 1), layout)) if isinstance(layout, int) else self._lengths(layout)
        )
        is_uniform = lengths.widths == 1
        width = np.maximum(pick(lengths.values, np.where(is_uniform, lengths.offsets[:-1], ABSENT), 1), 1)
        wanted = np.where(
            is_uniform, flat.widths // width * width, lengths.reduce(np.add, lengths.values.astype(np.int64))
        )
        uneven = (
            scopes.judged
            & (flat.widths > 0)
            & ((wanted != flat.widths) | (lengths.reduce(np.minimum, lengths.values) < 0))
        )

        def describe(scope: int) -> Finding:
            rows = f"rows of {width[scope]}" if is_uniform[scope] else f"the rows, which need {wanted[scope]:,}"
            message = f"{amount(flat.widths[scope], 'value')} cannot be cut into {rows}"
            hint = "restore the missing values, or correct the row length"
            return Finding(message, flat.place(flat.offsets[scope + 1] - 1), hint=hint, values=(flat.widths[scope],))

        self.bad_rows += each(uneven, describe)
        scopes.judged &= ~uneven
        counts = np.where(is_uniform, flat.widths // width, lengths.widths) * (scopes.judged & (flat.widths > 0))
        rows = Layout(offsets_of(counts))
        positions = ranges(np.zeros(len(counts), np.int32), counts) * ~rows.spread(is_uniform)
        widths = lengths.values[rows.spread(lengths.offsets[:-1]) + positions]
        tokens = flat.select(ranges(flat.offsets[:-1], flat.widths * (counts > 0))).regrouped(offsets_of(widths))
        return _Rows(
            rows, tokens, rows.spread(scopes.elements), tokens.rows_with(self._nodes.is_blamed_at(tokens.starts))
        )

    def _split(self, flat: Tokens, terminator: int) -> _Rows:
        """Cut each scope's flat list at the terminators. The last row needs none."""
        is_end = (flat.kinds <= SIGNED) & (flat.integers == terminator)
        kept = indices_of(~is_end)
        scope_of = flat.rows_of(kept)
        # A row starts after a terminator, which leaves a gap among the kept items, or with a new scope.
        heads = run_starts(kept - np.arange(len(kept)), scope_of)
        rows = Layout(offsets_of(np.bincount(scope_of[heads], minlength=len(flat))))
        tokens = flat.select(kept).regrouped(np.append(heads, len(kept)).astype(np.int32))
        return _Rows(
            rows, tokens, rows.spread(self._scopes.elements), tokens.rows_with(self._nodes.is_blamed_at(tokens.starts))
        )

    def _lengths(self, path: NodePath) -> Ragged:
        selection, numbers = self._scopes.numbers(path)
        return numbers.rows.take(selection.group)

    def _odd_points(self, refused: Mask) -> Mask:
        """Report the points that are no row of numbers. Gives (points,) which they are."""
        tokens = self._points.tokens
        words = tokens.words()
        odd: Mask = (tokens.rows_with(words) | (tokens.widths == 0)) & ~refused

        def describe(row: int) -> Finding:
            item = int(tokens.offsets[row] + np.argmax(np.append(words[slice(*tokens.offsets[row : row + 2])], True)))
            hint = "give the point a number for each coordinate"
            if not tokens.widths[row]:
                return Finding(
                    f"point {self._label(row)} has no coordinates", self._place(self._points, row), hint=hint
                )
            return Finding(f"the coordinate {quote(tokens.word(item))} is not a number", tokens.place(item), hint=hint)

        self.bad_rows += fold(odd, describe)
        return odd

    def _corners(self, block: _Block) -> Ragged:
        """The points of each cell, numbered through all scopes. Reports the cells that have no such row."""
        cells, points, first = block.rows, self._points, self._declared.first
        tokens = cells.tokens
        by_scope = tokens.regrouped(tokens.offsets[cells.scopes.offsets])
        corners = self._by_ids(by_scope) if self._declared.ids else self._by_position(by_scope)
        skipped = cells.blamed | cells.scopes.spread(~self._scopes.judged)  # a reported id has taken its scope out
        type = CELL_TYPES[block.type or NUMBERS["polygon" if self._declared.faces else "tetra"]]
        misshapen = (tokens.widths != type.nodes if type.is_fixed else tokens.widths < type.nodes) & ~skipped
        lost = indices_of(is_absent(corners))
        lost = lost[~(skipped | misshapen)[tokens.rows_of(lost)]]

        def describe_row(row: int) -> Finding:
            wanted = type.nodes if type.is_fixed else f"at least {type.nodes}"
            message = f"{self._name(block, row)} has {amount(tokens.widths[row], 'corner')}, but needs {wanted}"
            return Finding(message, self._place(cells, row), hint="restore its corners, or remove it")

        def describe_corner(item: int) -> Finding:
            who, scope = self._name(block, tokens.row_of(item)), by_scope.row_of(item)
            if self._declared.ids or tokens.kinds[item] > SIGNED:
                message = f"{who} names {quote(tokens.word(item))}, which is no point"
                return Finding(message, tokens.place(item), hint="correct the corner, or add the point")
            count = int(points.scopes.widths[scope])
            return index_finding(tokens, item, who, "point", count, first, [], by_scope.rows.row(scope))

        self.bad_rows += fold(misshapen, describe_row)
        self.bad_corners += fold(
            lost, describe_corner, items=lambda hits: Items("cell", np.unique(tokens.rows_of(hits)))
        )
        skipped[tokens.rows_of(lost)] = True
        return Ragged(tokens.offsets, corners).blanked(skipped | misshapen)

    def _by_position(self, corners: Tokens) -> Indices:
        points, first, values = self._points.scopes, self._declared.first, corners.integers
        is_in_range = (
            len(points) == 1
            and first <= values.min(initial=first)
            and values.max(initial=first) < first + points.widths[0]
        )
        if is_in_range and corners.widest_kind <= SIGNED:
            return (values - first if first else values).astype(np.int32, copy=False)

        def positions(values: Integers, kinds: Integers, counts: Integers, starts: Indices) -> Indices:
            local = values.astype(np.int64) - first
            return np.where((kinds <= SIGNED) & (local >= 0) & (local < counts), local + starts, ABSENT)

        lists = (
            np.broadcast_to(per_scope, len(values)) if len(points) == 1 else corners.spread(per_scope)
            for per_scope in (points.widths, points.offsets[:-1])
        )
        return blockwise(positions, np.int32, values, corners.kinds, *lists)

    def _by_ids(self, corners: Tokens) -> Indices:
        assert self._declared.ids
        points, text, every = self._points, corners.text, np.arange(len(corners))
        ids, blamed = self._gathered(points.elements, (self._declared.ids,))
        self._ids = ids
        self._scopes.judged &= ~points.scopes.rows_with(blamed | ids.rows_with(self._nodes.is_blamed_at(ids.starts)))
        named = indices_of(ids.widths > 0)
        keys = value_keys(text, Spans.of(ids.select(ids.offsets[named]))) + mix(points.scopes.rows_of(named))
        wanted = value_keys(text, Spans.of(corners)) + mix(corners.spread(every))
        return joined([pick(named, resolve(wanted, keys))]).astype(np.int32)

    def _label(self, point: int) -> str:
        if self._declared.ids and (ids := getattr(self, "_ids", None)) and ids.widths[point]:
            return str(ids.word(ids.offsets[point]))
        return self._number(self._points, point)

    def _number(self, rows: _Rows, row: int) -> str:
        return str(row - rows.scopes.offsets[rows.scopes.row_of(row)] + self._declared.first)

    def _name(self, block: _Block, row: int) -> str:
        return f"{block.noun} {self._number(block.rows, row)}"

    def _place(self, rows: _Rows, row: int) -> Place:
        if not rows.tokens.widths[row]:
            return self._nodes.place(int(rows.elements[row]))
        items = slice(*rows.tokens.offsets[row : row + 2])
        starts = rows.tokens.starts[items]  # gathered values need not be in file order
        return rows.tokens.place(items.start + int(starts.argmin()), items.start + int(starts.argmax()))
