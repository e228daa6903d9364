"""Sketches of the polytope and of an entry's patch."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.arrays.types import Indices
from meshlint.core.sketch import Role, Sketch
from meshlint.formats.xit.cases import Cases
from meshlint.formats.xit.geometry import Polytope
from meshlint.formats.xit.patches import Patches
from meshlint.mesh.drawing import Drawing, sketch_of

_SIGNS = {"iso": "\u2212+", "nep": "\u2212=+", "ivol": "\u2212*+"}


def _draw_face(drawing: Drawing, polytope: Polytope, vertices: list[int], role: Role, label: str) -> None:
    points = polytope.coordinates[vertices] - polytope.coordinates[vertices].mean(axis=0)
    if len(vertices) < 3:
        drawing.path(vertices, role, label)
    elif polytope.dimension <= 3:
        flat = points @ np.linalg.svd(points)[2][:2].T
        drawing.polygon(np.array(vertices)[np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))], role, label)
    else:
        for edge in polytope.edges[np.isin(polytope.edges, vertices).all(axis=1)]:
            drawing.path(edge, role, label)
            label = ""


def _draw_simplex(drawing: Drawing, corners: list[int], role: Role, label: str = "", *, directed: bool = False) -> None:
    if len(corners) == 1:
        drawing.point(corners[0], role)
    elif len(corners) == 2:
        drawing.path(corners, role, label, directed=directed)
    for side in combinations(corners[:5], 3):
        drawing.polygon(side, role, label, directed=directed and len(corners) == 3)
        label = ""


def polytope_sketch(polytope: Polytope, caption: str, vertices: list[int]) -> Sketch | None:
    drawing = Drawing(caption, lambda chosen: polytope.coordinates[chosen])
    _draw_face(drawing, polytope, vertices, "fault", "")
    for edge in polytope.edges:
        drawing.path(edge, "context")
    return sketch_of(drawing)


def _cell(cases: Cases, entry: int) -> Drawing:
    """The polytope with its signs. Isovertex w is point n + w of the drawing."""
    polytope, digits = cases.polytope, cases.digits(np.array([entry]))[0]
    count = len(digits)
    rising = np.sign(digits[cases.ends[:, 1]] - digits[cases.ends[:, 0]])
    shift = np.where(cases.levels >= 0, (cases.levels - 0.5) / 3, 0) * np.where(rising == 0, 1, rising)
    positions = np.concatenate([polytope.coordinates, cases.midpoints + shift[:, None] * cases.directions])

    def name(point: int) -> str:
        if point < count:
            return f"{point}{_SIGNS[cases.kind][digits[point]]}"
        return f"w{point - count}" if cases.on_edge[point - count] else ""

    drawing = Drawing(cases.name(entry), lambda chosen: positions[chosen], name)
    for vertex in np.flatnonzero(digits == cases.base - 1).tolist():
        drawing.point(vertex, "related")
    for edge in polytope.edges:
        drawing.path(edge, "context")
    return drawing


def entry_sketch(
    cases: Cases, entry: int, simplex: int, isovertices: Sequence[int], *, directed: bool = False
) -> Sketch | None:
    drawing, count = _cell(cases, entry), len(cases.polytope.coordinates)
    simplices: Indices = cases.simplices(entry)[:60] + count
    if is_present(simplex):
        _draw_simplex(
            drawing,
            (cases.simplices(entry)[simplex] + count).tolist(),
            "fault",
            f"simplex {simplex}",
            directed=directed,
        )
    for isovertex in isovertices:
        drawing.point(count + isovertex)
    for number, corners in enumerate(simplices.tolist()):
        if number != simplex:
            _draw_simplex(drawing, corners, "context", directed=directed)
    return sketch_of(drawing)


def crack_sketch(cases: Cases, *views: tuple[int, int]) -> Sketch | None:
    """Each entry with the facet marked, and what it leaves there."""
    drawings, count = [], len(cases.polytope.coordinates)
    for entry, facet in views:
        drawing, patches = _cell(cases, entry), Patches(cases, np.array([entry]))
        _draw_face(drawing, cases.polytope, cases.polytope.facets[facet], "related", f"facet {facet}")
        for ridge in patches.ridges.vertices[patches.trace(facet)][:30] + count:
            _draw_simplex(drawing, ridge.tolist(), "fault")
        for corners in (patches.simplices[:60] + count).tolist():
            _draw_simplex(drawing, corners, "context")
        drawings.append(drawing)
    return sketch_of(*drawings)
