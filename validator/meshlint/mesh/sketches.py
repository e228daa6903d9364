"""Draws an element of a mesh among its neighbours."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from meshlint.arrays.rows import rows_touching
from meshlint.arrays.types import Indices, Reals
from meshlint.core.sketch import Role, Sketch
from meshlint.mesh.drawing import Drawing, sketch_of
from meshlint.mesh.levels import Level
from meshlint.mesh.shapes import HIGHER_SIMPLEX, POLYHEDRON
from meshlint.mesh.survey import Survey

_MOST_MEMBERS = 60


def outlines(survey: Survey, level: Level, element: int) -> list[list[int]]:
    """An element as lists of points: a loop for each face, or where there is no loop a pair for each edge."""
    if element >= level.size:
        return []
    block, members = level.block_of(element), level.members_of(element)[:_MOST_MEMBERS].tolist()
    if not members:
        return []
    if block.shape.faces:
        return [[members[corner] for corner in face] for face in block.shape.faces]
    if block.shape is HIGHER_SIMPLEX:
        return [[first, second] for first in members[:8] for second in members[:8] if first < second]
    if block.made_of == "points":
        return [members]
    if block.shape is not POLYHEDRON and level.usable[element]:
        return [level.corners_of(element)[:_MOST_MEMBERS].tolist()]
    below = survey.faces if block.made_of == "faces" else survey.edges
    return [outline for member in members for outline in outlines(survey, below, member)]


def loose_ends(survey: Survey, level: Level, element: int) -> list[list[int]]:
    """The edges of an open cell, or the points of an open loop, that are used an odd number of times."""
    uses: Counter[frozenset[int]] = Counter()
    for outline in outlines(survey, level, element):
        ends = zip(outline, [*outline[1:], outline[0]], strict=True) if len(outline) > 2 else zip(outline)
        uses.update(map(frozenset, ends))
    return [sorted(end) for end, count in uses.items() if count % 2]


def element_sketch(
    survey: Survey,
    level: Level,
    element: int,
    related: Sequence[int] = (),
    *,
    marked: Iterable[int] = (),
    directed: bool = False,
) -> Callable[[], Sketch | None]:
    """A function that draws the element, the `related` ones that it is at odds with, and its neighbours."""

    def sketch() -> Sketch | None:
        drawing = _drawing(survey, f"{level.name(element)} and its neighbours")
        for point in marked:
            drawing.point(point)
        loose = loose_ends(survey, level, element) if level.open[element] else []
        for end in loose:
            drawing.path(end, "fault", "open here" if end is loose[0] and len(end) > 1 else "")
            for point in end:
                drawing.point(point)
        _draw(drawing, survey, level, element, "related" if loose else "fault", directed)
        for other in related:
            _draw(drawing, survey, level, other, "related", directed)
        index, row = level.locate(element)
        members = level.blocks[index].members
        most = 40 if level.blocks[index].shape.dimension < 3 else 8
        for neighbour in (rows_touching(members, members.row(row), most) + level.firsts[index]).tolist():
            if neighbour != element and neighbour not in related:
                _draw(drawing, survey, level, neighbour, "context", directed)
        return sketch_of(drawing)

    return sketch


def point_sketch(survey: Survey, point: int, other: int | None = None) -> Callable[[], Sketch | None]:
    """A function that draws a point among the cells at it, or if it has none among the first cells."""

    def sketch() -> Sketch | None:
        drawing = _drawing(survey, f"{survey.mesh.points.name(point)} and the cells near it")
        drawing.point(point)
        if other is not None:
            drawing.point(other, "related")
        level = survey.faces if any(block.shape is POLYHEDRON for block in survey.cells.blocks) else survey.cells
        near = rows_touching(level.table, np.array(list(drawing.roles)), 12).tolist()
        for element in near or range(min(level.size, 12)):
            _draw(drawing, survey, level, element, "context", False)
        return sketch_of(drawing)

    return sketch


def _drawing(survey: Survey, caption: str) -> Drawing:
    points = survey.mesh.points

    def coordinates(chosen: Indices) -> Reals:
        """(n, axes). A coordinate that is not finite is drawn at the mean of the others."""
        if points.positions is None:
            return np.full((len(chosen), 1), np.nan)
        found = points.positions[:, chosen].T
        finite = np.isfinite(found)
        means = np.where(finite, found, 0).sum(axis=0) / np.maximum(finite.sum(axis=0), 1)
        return np.where(finite, found, means)

    return Drawing(caption, coordinates, points.label)


def _draw(drawing: Drawing, survey: Survey, level: Level, element: int, role: Role, directed: bool) -> None:
    label = "" if role == "context" else level.name(element)
    for outline in outlines(survey, level, element):
        (drawing.polygon if len(outline) > 2 else drawing.path)(outline, role, label, directed=directed)
        label = ""
