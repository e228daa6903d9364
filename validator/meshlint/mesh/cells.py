"""Faults of single cells, for any format that lists its cells as rows of vertex indices."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import duplicate_rows, repeated_members, rows_touching, second_occurrence
from meshlint.arrays.types import Indices, Mask, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.sketch import Role, Sketch
from meshlint.mesh.drawing import Drawing, sketch_of
from meshlint.text.tokens import Tokens


@dataclass(frozen=True)
class Cells:
    """`rows` holds the vertices of each row of `tokens`, or nothing where the row is known to be broken."""

    tokens: Tokens
    rows: Ragged
    name: Callable[[int], str]
    vertex_noun: str
    coordinates: Callable[[Indices], Reals]
    vertex_name: Callable[[int], str] = str
    are_simplices: bool = False

    @cached_property
    def degenerate(self) -> Mask:
        return repeated_members(self.rows)

    @cached_property
    def duplicates(self) -> tuple[Indices, Indices]:
        return duplicate_rows(self.rows.blanked(self.degenerate))

    def repeated_vertices(self) -> Findings:
        def describe(row: int) -> Finding:
            position = second_occurrence(self.rows.row(row))
            item = int(self.tokens.offsets[row]) + position
            message = f"{self.name(row)} names {self.vertex_noun} {self.tokens.word(item)} twice"
            return Finding(
                message, self.tokens.place(item), sketch=lambda: self.sketch(row, marked=[self.rows.row(row)[position]])
            )

        return fold(self.degenerate, describe)

    def duplicate_cells(self) -> Findings:
        later, first = self.duplicates

        def describe(hit: int) -> Finding:
            row, twin = int(later[hit]), int(first[hit])
            related = [(f"{self.name(twin)} is here", self.tokens.row_place(twin))]
            message = f"{self.name(row)} has the same corners as {self.name(twin)}"
            return Finding(
                message,
                self.tokens.row_place(row),
                related,
                "remove one of them",
                sketch=lambda: self.sketch(row, twin),
            )

        return fold(np.arange(len(later)), describe)

    def sketch(
        self, row: int, related: int = -1, *, marked: Iterable[int] = (), directed: bool = False
    ) -> Sketch | None:
        """The cell, one that it is at odds with, and their neighbours."""
        drawing = Drawing(f"{self.name(row)} and its neighbours", self.coordinates, self.vertex_name)
        for vertex in marked:
            drawing.point(vertex)
        self._draw(drawing, row, "fault", directed)
        if related >= 0 and related != row:
            self._draw(drawing, related, "related", directed)
        for neighbour in rows_touching(self.rows, self.rows.row(row), 16 if self.are_simplices else 40).tolist():
            if neighbour not in (row, related):
                self._draw(drawing, neighbour, "context", directed)
        return sketch_of(drawing)

    def _draw(self, drawing: Drawing, row: int, role: Role, directed: bool) -> None:
        vertices, label = self.rows.row(row).tolist(), "" if role == "context" else self.name(row)
        if len(vertices) < 3:
            drawing.path(vertices, role, label)
            return
        for side in combinations(vertices[:6], 3) if self.are_simplices else [tuple(vertices)]:
            drawing.polygon(side, role, label, directed=directed)
            label = ""
