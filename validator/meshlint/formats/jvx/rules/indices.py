"""Indices against the points of their geometry."""

import numpy as np

from meshlint.constraints.counts import listed_here
from meshlint.constraints.indices import bad_index, one_based_hint
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.formats.jvx.items import IndexLists
from meshlint.formats.jvx.model import JvxFile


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
