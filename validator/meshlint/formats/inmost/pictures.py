"""Sketches of mesh elements."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from meshlint.arrays.rows import rows_touching
from meshlint.core.sketch import Role, Sketch
from meshlint.formats.inmost.elements import MeshElement
from meshlint.formats.inmost.markup import NOUNS
from meshlint.mesh.drawing import Drawing, sketch_of


def element_sketch(mesh: MeshElement, kind: str, number: int, related: Sequence[int] = ()) -> Sketch | None:
    """The element with its loose ends marked, those that it is at odds with, and its neighbours."""
    tokens, complex = mesh.nodes.coordinates, mesh.complex
    if tokens is None:
        return None
    name = f"{NOUNS[kind]} {number}"
    drawing = Drawing(f"{name} and its neighbours", lambda nodes: tokens.take(nodes).reals().reshape(len(nodes), -1))

    def draw(element: int, role: Role) -> None:
        label = "" if role == "context" else f"{NOUNS[kind]} {element}"
        for outline in filter(None, complex.outlines(kind, element)):
            (drawing.polygon if len(outline) > 2 else drawing.path)(outline, role, label)
            label = ""

    outlines = complex.outlines(kind, number)
    sides = Counter(
        frozenset(pair)
        for part in outlines
        for pair in (zip(part, np.roll(part, 1).tolist(), strict=True) if len(part) > 2 else zip(part))
    )
    loose = [list(side) for side, count in sides.items() if count % 2 and complex.open[kind][number]]
    for side in loose:
        drawing.path(side, "fault", "open here" if side is loose[0] and len(side) > 1 else "")
        for node in side:
            drawing.point(node)
    draw(number, "related" if loose else "fault")
    for other in related:
        draw(other, "related")
    block, row = complex.locate(kind, number)
    for neighbour in rows_touching(block.rows, block.rows.row(row), 8) + block.first:
        if neighbour != number and neighbour not in related:
            draw(neighbour, "context")
    return sketch_of(drawing)
