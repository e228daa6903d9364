"""Builds the mesh that a format file declares. All its scopes become the separate parts of one mesh."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from meshlint.arrays.blocks import blockwise, indices_of, joined
from meshlint.arrays.grouping import resolve
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import ABSENT, is_absent, offsets_of, pick, ranges
from meshlint.arrays.ragged import Layout, Ragged
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.constraints.declarations import MeshDeclaration, Row
from meshlint.constraints.indices import index_finding
from meshlint.constraints.keys import Spans, value_keys
from meshlint.constraints.nodes import NodeView
from meshlint.constraints.paths import NodePath
from meshlint.constraints.scopes import Scopes, Values
from meshlint.constraints.selecting import select
from meshlint.core.finding import Finding, each, fold
from meshlint.core.lifetime import emptied_after_check
from meshlint.core.place import Place
from meshlint.core.wording import amount, quote
from meshlint.mesh.model import Cells, Mesh, MeshPoints
from meshlint.mesh.shapes import POLYGON, TETRAHEDRON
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


class DeclaredMesh:
    def __init__(self, nodes: NodeView, declared: MeshDeclaration) -> None:
        emptied_after_check(self)
        self._nodes, self._declared, self._scopes = nodes, declared, Scopes(nodes, declared.within)
        self.bad_rows: list[Finding] = self._scopes.complaints
        self.bad_corners: list[Finding] = []
        self.meshes: list[Mesh] = []
        self._noun = "face" if declared.faces else "tetrahedron"
        cells_path = declared.faces or declared.tetrahedra
        assert cells_path
        if not len(self._scopes):
            return
        self._cells = cells = self._rows(cells_path, declared.corners, declared.offsets, are_points=False)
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
        block = Cells(
            POLYGON if declared.faces else TETRAHEDRON,
            self._corners(),
            self._name,
            lambda row: self._place(cells, row),
            lambda row, position: cells.tokens.place(cells.tokens.offsets[row] + position),
            directed=declared.faces is not None,
        )
        self.meshes.append(Mesh(mesh_points, [block]))

    def _rows(self, path: NodePath, layout: Row | None, offsets: NodePath | None, *, are_points: bool) -> _Rows:
        scopes, nodes = self._scopes, self._nodes
        is_flat = isinstance(layout, int | NodePath)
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
        if isinstance(layout, int | NodePath):
            return self._cut(values, layout)
        tokens, blamed = (values.tokens, blamed) if layout is None else self._gathered(found.values, layout)
        return _Rows(found, tokens, found.values, blamed | tokens.rows_with(nodes.is_blamed_at(tokens.starts)))

    def _gathered(self, elements: Indices, paths: tuple[NodePath, ...]) -> tuple[Tokens, Mask]:
        """A row for each element, of what the paths find from it; and which rows are blamed."""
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

    def _corners(self) -> Ragged:
        """The points of each cell, numbered through all scopes. Reports the cells that have no such row."""
        cells, points, first = self._cells, self._points, self._declared.first
        tokens = cells.tokens
        by_scope = tokens.regrouped(tokens.offsets[cells.scopes.offsets])
        corners = self._by_ids(by_scope) if self._declared.ids else self._by_position(by_scope)
        skipped = cells.blamed | cells.scopes.spread(~self._scopes.judged)  # a blamed id has taken its scope out
        misshapen = (tokens.widths < 3 if self._declared.faces else tokens.widths != 4) & ~skipped
        lost = indices_of(is_absent(corners))
        lost = lost[~(skipped | misshapen)[tokens.rows_of(lost)]]

        def describe_row(row: int) -> Finding:
            wanted = "at least 3" if self._declared.faces else "4"
            message = f"{self._name(row)} has {amount(tokens.widths[row], 'corner')}, but needs {wanted}"
            return Finding(message, self._place(cells, row), hint="restore its corners, or remove it")

        def describe_corner(item: int) -> Finding:
            who, scope = self._name(tokens.row_of(item)), by_scope.row_of(item)
            if self._declared.ids or tokens.kinds[item] > SIGNED:
                message = f"{who} names {quote(tokens.word(item))}, which is no point"
                return Finding(message, tokens.place(item), hint="correct the corner, or add the point")
            count = int(points.scopes.widths[scope])
            return index_finding(tokens, item, who, "point", count, first, [], by_scope.rows.row(scope))

        self.bad_rows += fold(misshapen, describe_row)
        self.bad_corners += fold(lost, describe_corner)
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

    def _name(self, row: int) -> str:
        return f"{self._noun} {self._number(self._cells, row)}"

    def _place(self, rows: _Rows, row: int) -> Place:
        if not rows.tokens.widths[row]:
            return self._nodes.place(int(rows.elements[row]))
        items = slice(*rows.tokens.offsets[row : row + 2])
        starts = rows.tokens.starts[items]  # gathered values need not be in file order
        return rows.tokens.place(items.start + int(starts.argmin()), items.start + int(starts.argmax()))
