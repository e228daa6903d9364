"""A skeleton as arrays."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from meshlint.arrays.indexing import ranges
from meshlint.arrays.types import Indices, Reals
from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.core.sketch import Role, Sketch
from meshlint.data.counts import listed_here
from meshlint.formats.disperse.box import check_box
from meshlint.formats.disperse.parsing import ParsedFile, Word, grammar, parse
from meshlint.formats.disperse.skeleton.filaments import Filaments, read_filaments
from meshlint.formats.disperse.skeleton.linking import Linking
from meshlint.formats.disperse.skeleton.points import ROW_WIDTH, Points, read_points
from meshlint.formats.disperse.skeleton.tables import DataTable, read_table
from meshlint.mesh.drawing import Drawing, sketch_of
from meshlint.text.tokens import Tokens

GRAMMAR = grammar("ndskl")
_SECTIONS = ("points", "filaments", "point_data", "filament_data")
_MOST_SAMPLES_DRAWN = 24


@dataclass(frozen=True)
class Skeleton:
    """The sections of a skeleton. One that is broken has been reported, and is None."""

    parsed: ParsedFile
    dimensions: int
    points: Points | None
    filaments: Filaments | None
    point_data: DataTable | None

    @cached_property
    def linking(self) -> Linking | None:
        return Linking(self.points, self.filaments) if self.points and self.filaments else None

    @cached_property
    def is_rebuilt(self) -> bool:
        """Whether skelconv has rebuilt the skeleton, which renumbers points but not pairs, and may join any types."""
        if self.points is None or any("(RB)" in comment.text for comment in self.parsed.comments):
            return True
        return bool(
            (self.points.types.integers == self.dimensions + 1).any() or (self.points.pairs.integers == -1).any()
        )

    @cached_property
    def pairs_are_indices(self) -> bool:
        """Whether most pairs are mutual. A skeleton may have been rebuilt and have lost the mark in its comment."""
        if self.points is None or self.is_rebuilt:
            return False
        pairs = self.points.pairs.integers
        return bool(2 * np.count_nonzero(pairs.take(pairs, mode="clip") == np.arange(len(pairs))) > len(pairs))

    def sketch(self, caption: str, filament: int, marked: Iterable[int], link: str = "") -> Sketch | None:
        """A filament, some critical points, and the other filaments at them. `link` labels an arrow between those."""
        points, filaments, marked = self.points, self.filaments, [int(point) for point in marked]
        if not points or not filaments or self.parsed.is_binary:
            return None
        ends = filaments.ends.integers.reshape(-1, 2)

        def coordinates(vertices: Indices) -> Reals:
            """(n, dimensions) positions of critical points, or for a negative number of the sample at that token."""
            found = np.empty((len(vertices), self.dimensions))
            found[vertices >= 0] = points.rows.reals(points.position_items(vertices[vertices >= 0]))
            found[vertices < 0] = filaments.tokens.reals(np.arange(self.dimensions) - vertices[vertices < 0, None])
            return found

        drawing = Drawing(caption, coordinates, lambda vertex: str(vertex) if vertex >= 0 else "")
        for point in marked:
            drawing.point(point)
        if link:
            drawing.path(marked, "related", link, directed=True)
        around = np.flatnonzero(np.isin(ends, [*marked, *ends[filament]]).any(axis=1))[:12]
        for index in dict.fromkeys([filament, *around.tolist()]):
            count = filaments.sample_counts[index]
            samples = np.linspace(0, count - 1, min(count, _MOST_SAMPLES_DRAWN)).astype(int)
            role: Role = "fault" if index == filament else "context"
            path = -filaments.sample_items(np.full(len(samples), index), samples)[:, 0]
            drawing.path(path, role, f"filament {index}" * (index == filament))
            for point in ends[index]:
                if 0 <= point < len(points.links) and point not in marked:
                    drawing.point(point, "related" if point in ends[filament] else "context")
        return sketch_of(drawing)


def read(context: Context) -> Skeleton | None:
    parsed = parse(context, GRAMMAR)
    dimensions = parsed and parsed.dimensions()
    if not parsed or not dimensions:
        return None
    markers = {name: parsed.part(name)[0] for name in _SECTIONS if name in parsed.parts}
    counts = {name: part[0] for name, part in zip(markers, parsed.parts["count"], strict=True)}
    lasts = dict(zip(markers, [*(marker.line for marker in markers.values()), len(parsed.lines)][1:], strict=True))

    def section(name: str) -> tuple[Tokens, Word]:
        return parsed.rows(counts[name].line + 1, lasts[name]), counts[name]

    def end(name: str) -> Place:
        return parsed.after(lasts[name])

    points = read_points(parsed, *section("points"), dimensions, end("points"))
    if any(finding.place == dimensions.place for finding in context.reported(ROW_WIDTH)):
        return None
    check_box(parsed, parsed.part("box"), dimensions.value, ("the dimension is given here", dimensions.place))
    filaments = read_filaments(parsed, *section("filaments"), dimensions.value, points, end("filaments"))

    def table(name: str, noun: str, wanted: int | None, source: str) -> DataTable | None:
        if name not in markers:
            return None
        owners = None if wanted is None else (wanted, listed_here(wanted, noun, counts[source].place))
        return read_table(parsed, section(name)[0], markers[name], counts[name], noun, owners, end(name))

    point_data = table("point_data", "critical point", len(points.links) if points else None, "points")
    filament_data = table(
        "filament_data", "sample", int(filaments.sample_counts.sum()) if filaments else None, "filaments"
    )
    parsed.hold_to_grammar(lambda: _rows(points, filaments, [point_data, filament_data]))
    return Skeleton(parsed, dimensions.value, points, filaments, point_data)


def _rows(
    points: Points | None, filaments: Filaments | None, tables: list[DataTable | None]
) -> Iterator[tuple[str, Tokens]]:
    if points:
        yield "critical_point", points.rows
        yield "link", points.link_rows
    if filaments:
        yield "filament", filaments.heads
        samples = ranges(filaments.first_items + 3, filaments.sample_counts * filaments.dimensions)
        yield "sample", filaments.tokens.select(samples, filaments.dimensions)
    for table in filter(None, tables):
        yield "data_row", table.rows
