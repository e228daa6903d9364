"""Rules for neighbour lists."""

import numpy as np

from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, series
from meshlint.data.counts import listed_here
from meshlint.data.indices import bad_index
from meshlint.formats.jvx.adjacency import Neighbours
from meshlint.formats.jvx.mesh import ANALYSES
from meshlint.formats.jvx.model import JvxFile
from meshlint.mesh.sketches import element_sketch


@rule(
    "jvx/neighbour-length",
    "error",
    "count",
    bad="<f>0 1 2</f> ... <nb>1 -1</nb>",
    good="<f>0 1 2</f> ... <nb>1 -1 -1</nb>",
)
def neighbour_length(model: JvxFile) -> Findings:
    """An `nb` has one entry for each corner of its face or tetrahedron.

    JavaView accepts any list, and then walks the mesh wrongly.
    """
    for lists in model.neighbours:
        yield from _length(lists)


def _length(lists: Neighbours) -> Findings:
    def describe(row: int) -> Finding:
        cell, members = lists.cell[row], lists.members
        corners, entries = (
            amount(members.tokens.widths[cell], "corner"),
            amount(lists.links.tokens.widths[row], "entry"),
        )
        message = f"{members.name(cell)} has {corners}, but its `nb` has {entries}"
        return Finding(
            message,
            lists.links.place(row),
            [(f"{members.name(cell)} is here", members.place(cell))],
            "write -1 where there is no neighbour",
            values=(lists.links.tokens.widths[row], members.tokens.widths[cell]),
        )

    return fold(lists.wrong_length, describe)


@rule(
    "jvx/neighbour-index-range",
    "error",
    "index",
    bad=("<faces><f>0 1 2</f><f>1 3 2</f></faces>\n<neighbours><nb>7 -1 -1</nb><nb>-1 0 -1</nb></neighbours>"),
    good=("<faces><f>0 1 2</f><f>1 3 2</f></faces>\n<neighbours><nb>1 -1 -1</nb><nb>-1 0 -1</nb></neighbours>"),
)
def neighbour_index_range(model: JvxFile) -> Findings:
    """Every neighbour is a face or tetrahedron of the same set, or -1.

    JavaView loads the file without a word.
    """
    for lists in model.neighbours:
        yield from _range(model, lists)


def _range(model: JvxFile, lists: Neighbours) -> Findings:
    tokens, members = lists.links.tokens, lists.members

    def describe(item: int) -> Finding:
        row = tokens.row_of(item)
        geometry = lists.links.layout.row_of(row)
        count = int(members.counts[geometry])
        message = bad_index(f"the `nb` of {lists.links.name(row)}", tokens.word(item), members.noun, count)
        return Finding(
            message,
            tokens.place(item),
            [listed_here(count, members.noun, members.list_place(geometry, model.geometries))],
            hint="correct the number; write -1 where there is no neighbour",
            values=(count,),
        )

    return fold(lists.outside, describe)


@rule(
    "jvx/neighbour-wrong-edge",
    "error",
    "topology",
    bad="<f>0 1 2</f><f>1 3 2</f> ... <nb>-1 1 -1</nb>",
    good="<f>0 1 2</f><f>1 3 2</f> ... <nb>1 -1 -1</nb>",
)
def neighbour_wrong_edge(model: JvxFile) -> Findings:
    """Entry k of an `nb` names a face that has the edge from corner k+1 to corner k+2; in a triangle or tetrahedron,
    the side opposite corner k.

    JavaView accepts any list, and then finds boundaries, and walks the mesh, wrongly.
    """
    for lists in model.neighbours:
        yield from _links(model, lists, mutual=False)


@rule(
    "jvx/neighbour-not-mutual",
    "error",
    "topology",
    bad="<nb>1 -1 -1</nb><nb>-1 -1 -1</nb>",
    good="<nb>1 -1 -1</nb><nb>-1 0 -1</nb>",
)
def neighbour_not_mutual(model: JvxFile) -> Findings:
    """If one face names another as its neighbour, the other names it back across the same edge.

    Otherwise a walk over the mesh can cross the edge in one direction only.
    """
    for lists in model.neighbours:
        yield from _links(model, lists, mutual=True)


def _links(model: JvxFile, lists: Neighbours, *, mutual: bool) -> Findings:
    astray, one_way, facing = lists.faults
    items, tokens, members = one_way if mutual else astray, lists.links.tokens, lists.members

    def describe(hit: int) -> Finding:
        item = int(items[hit])
        cell, other, side = (
            int(lists.cell[tokens.row_of(item)]),
            int(lists.target(items[hit : hit + 1])[0]),
            lists.side(item),
        )
        where = f"the {'edge' if len(side) == 2 else 'side'} through points {series(map(members.points.label, side))}"
        claim, name = f"{members.name(cell)} names {members.name(other)} across {where}", members.name(other)
        if mutual:
            message = f"{claim}, but {name} has {tokens.word(facing[hit])} there"
            hint = "make the two entries name each other"
            related = [(f"the entry of {name} is here", tokens.place(facing[hit]))]
        else:
            message = (
                f"{members.name(cell)} names itself across {where}"
                if other == cell
                else f"{claim}, which {name} does not have"
            )
            related = [(f"{name} is here", members.place(other))]
            hint = (
                "put at position k the face across the edge from corner k+1 to corner k+2"
                if len(side) == 2
                else "put at position k the tetrahedron opposite corner k"
            )
        (analysis,) = ANALYSES(model)
        first = len(model.faces.elements) if members is model.tetrahedra else 0
        sketch = element_sketch(analysis, analysis.cells, first + cell, [first + other], marked=side)
        return Finding(message, tokens.place(item), related, hint, sketch=sketch)

    return fold(np.arange(len(items)), describe)
