"""Indices, and the shape of the mesh that they make."""

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.arrays.rows import unused
from meshlint.constraints.counts import listed_here
from meshlint.constraints.finite import finite_coordinates
from meshlint.constraints.indices import bad_index, one_based_hint
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.formats.jvx.items import IndexLists
from meshlint.formats.jvx.model import JvxFile
from meshlint.mesh.winding import miswound


def _index_range(model: JvxFile, items: IndexLists) -> Findings:
    tokens = items.tokens

    def describe(item: int) -> Finding:
        row = tokens.row_of(item)
        geometry = items.layout.row_of(row)
        count = int(model.point_counts[geometry])
        first, last = tokens.offsets[items.layout.offsets[geometry : geometry + 2]]
        return Finding(
            bad_index(items.name(row), tokens.word(item), "point", count),
            tokens.place(item),
            [listed_here(count, "point", model.points.list_place(geometry, model.point_sets))],
            one_based_hint(tokens.integers[first:last], count),
            values=(0, count),
        )

    hits = np.flatnonzero(items.outside)
    return fold(hits, describe, items.layout.rows_of(tokens.rows_of(hits)))


@rule("jvx/face-index-range", "error", "index", bad="4 points, and <f>1 4 2</f>", good="4 points, and <f>1 3 2</f>")
def face_index_range(model: JvxFile) -> Findings:
    """Every index of a face names a point of its geometry. Points are numbered from 0.

    JavaView throws an exception.
    """
    return _index_range(model, model.faces)


@rule("jvx/line-index-range", "error", "index", bad="4 points, and <l>0 9</l>", good="4 points, and <l>0 3</l>")
def line_index_range(model: JvxFile) -> Findings:
    """Every index of a line names a point of its geometry.

    JavaView loads the file without a word.
    """
    return _index_range(model, model.lines)


@rule("jvx/edge-index-range", "error", "index", bad="4 points, and <e>3 4</e>", good="4 points, and <e>3 0</e>")
def edge_index_range(model: JvxFile) -> Findings:
    """Every index of an edge names a point of its geometry.

    Otherwise the edge has no end.
    """
    for edges in model.edges.values():
        yield from _index_range(model, edges)


@rule(
    "jvx/tetra-index-range",
    "error",
    "index",
    bad="4 points, and <tet>1 2 3 4</tet>",
    good="4 points, and <tet>0 1 2 3</tet>",
)
def tetra_index_range(model: JvxFile) -> Findings:
    """Every index of a tetrahedron names a point of its geometry.

    Otherwise the tetrahedron lacks a corner.
    """
    return _index_range(model, model.tetrahedra)


@rule("jvx/repeated-vertex", "warning", "topology", bad="<f>1 3 3</f>", good="<f>1 3 2</f>")
def repeated_vertex(model: JvxFile) -> Findings:
    """No face, edge or tetrahedron names a point twice. A line may, to close itself.

    The item has collapsed, and has no normal.
    """
    for items in (model.faces, model.tetrahedra, *model.edges.values()):
        yield from items.cells.repeated_vertices()


@rule("jvx/duplicate-face", "warning", "topology", bad="<f>0 1 2</f><f>1 2 0</f>", good="<f>0 1 2</f><f>1 3 2</f>")
def duplicate_face(model: JvxFile) -> Findings:
    """No two faces, and no two tetrahedra, have the same points.

    Areas and volumes count twice, and the two flicker when drawn.
    """
    for items in (model.faces, model.tetrahedra):
        yield from items.cells.duplicate_cells()


@rule(
    "jvx/inconsistent-winding", "warning", "topology", bad="<f>0 1 2</f><f>1 2 3</f>", good="<f>0 1 2</f><f>1 3 2</f>"
)
def inconsistent_winding(model: JvxFile) -> Findings:
    """Faces that share an edge run along it in opposite directions.

    A face that is wound against its neighbours has its normal on the other side, and vanishes when back faces are
    hidden. The smaller part of a surface is blamed; one that cannot be oriented, such as a Moebius strip, is not.
    """
    faces, cells = model.faces, model.faces.cells
    passed_over = (
        cells.degenerate | flagged(len(cells.rows), cells.duplicates[0]) | flagged(len(cells.rows), cells.duplicates[1])
    )
    wrong, against = miswound(cells.rows.blanked(passed_over))

    def describe(hit: int) -> Finding:
        face, other = int(wrong[hit]), int(against[hit])
        related = (
            [(f"{faces.name(other)} runs along their common edge in the same direction", faces.place(other))]
            if other >= 0
            else []
        )
        message = f"{faces.name(face)} is wound against {'its neighbours' if other >= 0 else 'most of the surface'}"
        hint = "reverse the order of its points"
        return Finding(
            message, faces.place(face), related, hint, sketch=lambda: cells.sketch(face, other, directed=True)
        )

    return fold(np.arange(len(wrong)), describe, faces.layout.rows_of(wrong))


@rule("jvx/non-finite-coordinate", "warning", "value", bad="<p>0 NaN 0</p>", good="<p>0 1 0</p>")
def non_finite_coordinate(model: JvxFile) -> Findings:
    """Every coordinate of a point is finite.

    JavaView reads `NaN` and `Infinity` as such, and they spoil the bounding box and every face at the point.
    """
    points = model.points
    tokens = points.tokens
    return finite_coordinates(
        tokens, lambda item: points.name(tokens.row_of(item)), lambda items: ~points.invalid[tokens.rows_of(items)]
    )


@rule("jvx/unused-point", "note", "topology", bad="4 points, and only <f>0 1 2</f>", good="3 points, and <f>0 1 2</f>")
def unused_point(model: JvxFile) -> Findings:
    """In a geometry with faces or tetrahedra, every point is used.

    A point that nothing uses may be left over, or the sign of a lost face.
    """
    points = model.points
    meshed = (model.faces.counts > 0) | (model.tetrahedra.counts > 0)
    for items in model.indexed:
        meshed &= ~items.layout.rows_with(items.cells.rows.widths == 0)
    free = unused(len(points.elements), *(items.cells.rows.values for items in model.indexed))
    hits = free & points.layout.spread(meshed)
    return fold(hits, lambda point: Finding(f"{points.name(point)} is not used", points.place(point)))
