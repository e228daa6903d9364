"""Draws an element of a mesh among its neighbours."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.arrays.rows import rows_touching
from meshlint.arrays.types import Indices, Reals
from meshlint.core.sketch import Role, Sketch
from meshlint.mesh.cell_geometry import CellGeometry
from meshlint.mesh.drawing import Drawing, sketch_of
from meshlint.mesh.entities import Entities
from meshlint.mesh.jacobians.survey import batches
from meshlint.mesh.shapes import HIGHER_SIMPLEX, POLYHEDRON

_MOST_MEMBERS = 60
_BENDS = 7


def outlines(geometry: CellGeometry, entities: Entities, element: int) -> list[list[int]]:
    """An element as lists of points: a loop for each face, or where there is no loop a pair for each edge."""
    if element >= entities.size:
        return []
    block, members = entities.block_of(element), entities.members_of(element)[:_MOST_MEMBERS].tolist()
    if not members:
        return []
    if block.shape.faces:
        return [[members[corner] for corner in face] for face in block.shape.faces]
    if block.shape is HIGHER_SIMPLEX:
        return [[first, second] for first in members[:8] for second in members[:8] if first < second]
    if block.made_of == "points":
        return [members]
    if block.shape is not POLYHEDRON and entities.usable[element]:
        return [entities.corners_of(element)[:_MOST_MEMBERS].tolist()]
    below = geometry.faces if block.made_of == "faces" else geometry.edges
    return [outline for member in members for outline in outlines(geometry, below, member)]


def loose_ends(geometry: CellGeometry, entities: Entities, element: int) -> list[list[int]]:
    """The edges of an open cell, or the points of an open loop, that are used an odd number of times."""
    uses: Counter[frozenset[int]] = Counter()
    for outline in outlines(geometry, entities, element):
        ends = zip(outline, [*outline[1:], outline[0]], strict=True) if len(outline) > 2 else zip(outline)
        uses.update(map(frozenset, ends))
    return [sorted(end) for end, count in uses.items() if count % 2]


def element_sketch(
    geometry: CellGeometry,
    entities: Entities,
    element: int,
    related: Sequence[int] = (),
    *,
    marked: Iterable[int] = (),
    directed: bool = False,
) -> Callable[[], Sketch | None]:
    """A function that draws the element, the `related` ones that it is at odds with, and its neighbours."""

    def sketch() -> Sketch | None:
        drawing = _drawing(geometry, f"{entities.name(element)} and its neighbours")
        for point in marked:
            drawing.point(point)
        loose = loose_ends(geometry, entities, element) if entities.open[element] else []
        for end in loose:
            drawing.path(end, "fault", "open here" if end is loose[0] and len(end) > 1 else "")
            for point in end:
                drawing.point(point)
        _draw(drawing, geometry, entities, element, "related" if loose else "fault", directed)
        for other in related:
            _draw(drawing, geometry, entities, other, "related", directed)
        index, row = entities.locate(element)
        members = entities.blocks[index].members
        most = 40 if entities.blocks[index].shape.dimension < 3 else 8
        for neighbour in (rows_touching(members, members.row(row), most) + entities.firsts[index]).tolist():
            if neighbour != element and neighbour not in related:
                _draw(drawing, geometry, entities, neighbour, "context", directed)
        return sketch_of(drawing)

    return sketch


def edges_sketch(geometry: CellGeometry, ends: Indices, cells: Indices, caption: str) -> Callable[[], Sketch | None]:
    """A function that draws the edges ends: (n, 2), and the cells at them."""

    def sketch() -> Sketch | None:
        drawing = _drawing(geometry, caption)
        for edge in ends[:_MOST_MEMBERS]:
            drawing.path(edge, "fault")
        for cell in np.unique(cells[:_MOST_MEMBERS]).tolist():
            _draw(drawing, geometry, geometry.cells, cell, "context", False)
        return sketch_of(drawing)

    return sketch


def point_sketch(geometry: CellGeometry, point: int, other: int | None = None) -> Callable[[], Sketch | None]:
    """A function that draws a point among the cells at it, or if it has none among the first cells."""

    def sketch() -> Sketch | None:
        drawing = _drawing(geometry, f"{geometry.mesh.points.name(point)} and the cells near it")
        drawing.point(point)
        if other is not None:
            drawing.point(other, "related")
        entities = (
            geometry.faces if any(block.shape is POLYHEDRON for block in geometry.cells.blocks) else geometry.cells
        )
        near = rows_touching(entities.table, np.array(list(drawing.roles)), 12).tolist()
        for element in near or range(min(entities.size, 12)):
            _draw(drawing, geometry, entities, element, "context", False)
        return sketch_of(drawing)

    return sketch


def _drawing(geometry: CellGeometry, caption: str) -> Drawing:
    points = geometry.mesh.points

    def coordinates(chosen: Indices) -> Reals:
        """(n, axes). A coordinate that is not finite is drawn at the mean of the others."""
        if points.positions is None:
            return np.full((len(chosen), 1), np.nan)
        found = points.positions[:, chosen].T
        finite = np.isfinite(found)
        means = np.where(finite, found, 0).sum(axis=0) / np.maximum(finite.sum(axis=0), 1)
        return np.where(finite, found, means)

    return Drawing(caption, coordinates, points.label)


def _draw(
    drawing: Drawing, geometry: CellGeometry, entities: Entities, element: int, role: Role, directed: bool
) -> None:
    label = "" if role == "context" else entities.name(element)
    curves = _curved_edges(drawing, entities, element, _BENDS if role != "context" else 1)
    for corners in outlines(geometry, entities, element):
        sides = zip(corners, [*corners[1:], corners[0]], strict=True)
        outline = [point for side in sides for point in (side[0], *curves.get(side, ()))]
        (drawing.polygon if len(outline) > 2 else drawing.path)(outline, role, label, directed=directed)
        label = ""


def _curved_edges(drawing: Drawing, entities: Entities, element: int, count: int) -> dict[tuple[int, int], list[int]]:
    """By the ends of each curved edge of an element, in both directions: so many points along it."""
    if element >= entities.size or entities.block_of(element).nodes is None:
        return {}
    curves = {}
    for batch in batches(entities, flagged(entities.size, np.array([element]))):
        nodes, reference = batch.nodes[0], batch.element
        for first, last in reference.edges if reference else ():
            assert reference
            along = np.linspace(reference.nodes[first], reference.nodes[last], count + 2)[1:-1]
            bends = [drawing.bend(position) for position in reference.weights(along) @ drawing.coordinates(nodes)]
            curves[int(nodes[first]), int(nodes[last])], curves[int(nodes[last]), int(nodes[first])] = (
                bends,
                bends[::-1],
            )
    return curves
