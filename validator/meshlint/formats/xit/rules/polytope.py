"""The polytope is sound."""

from collections import Counter

import numpy as np

from meshlint.arrays.ragged import Ragged
from meshlint.arrays.rows import duplicate_rows, repeated_members, second_occurrence
from meshlint.core.finding import Finding, Findings, Remark, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, quote, series
from meshlint.data.unique import unique
from meshlint.formats.xit.geometry import Polytope, is_measurable
from meshlint.formats.xit.model import XitFile
from meshlint.formats.xit.pictures import polytope_sketch
from meshlint.formats.xit.rules import constraints, indices
from meshlint.formats.xit.table import Listing


def _is_readable(table: XitFile) -> bool:
    listings = (table.vertices, table.edges, table.facets)
    return table.dimension > 0 and all(listing.is_whole and listing.valid.all() for listing in listings)


@rule(
    "xit/polytope-repeat",
    "error",
    "topology",
    bad="<v> 0 1 </v><v> 1 0 </v>",
    good="<v> 0 1 </v><v> 1 2 </v>",
    after=[constraints.coordinate_count, constraints.facet_length, indices.vertex_index_range],
)
def polytope_repeat(table: XitFile) -> Findings:
    """No vertex, edge or facet is listed twice, and no edge or facet names a vertex twice.

    IJK silently builds a wrong table.
    """
    if not _is_readable(table):
        return
    vertices, edges, facets = table.vertices, table.edges, table.facets
    bits = (vertices.tokens.reals() + 0.0).view(np.uint64).reshape(-1, table.dimension)
    keys = np.unique(bits, axis=0, return_inverse=True)[1].ravel()
    yield from unique(
        keys, lambda later, first: f"vertex {later} is at the same place as vertex {first}", vertices.place
    )
    listed = np.delete(facets.tokens.integers, facets.tokens.offsets[:-1])
    yield from _listed_twice(edges, edges.tokens.rows, 0)
    yield from _listed_twice(facets, Ragged.of_widths(listed, facets.tokens.widths - 1), 1)


def _listed_twice(listing: Listing, rows: Ragged, skipped: int) -> Findings:
    def describe(row: int) -> Finding:
        item = int(listing.tokens.offsets[row]) + skipped + second_occurrence(rows.row(row))
        return Finding(
            f"{listing.name(row)} names vertex {listing.tokens.word(item)} twice",
            listing.tokens.place(item),
            hint="correct one of the two indices",
        )

    def describe_twin(hit: int) -> Finding:
        message = f"{listing.name(later[hit])} has the same vertices as {listing.name(first[hit])}"
        return Finding(
            message, listing.place(later[hit]), [("first here", listing.place(first[hit]))], "correct one of them"
        )

    later, first = duplicate_rows(rows)
    yield from fold(repeated_members(rows), describe)
    yield from fold(np.arange(len(later)), describe_twin)


@rule(
    "xit/polytope-facets",
    "error",
    "geometry",
    bad="<c> 2 2 4 </c>",
    good="<c> 2 2 2 </c>",
    after=[polytope_repeat],
)
def polytope_facets(table: XitFile) -> Findings:
    """The polytope is convex and of full dimension: each facet is flat with all other vertices on one side, and
    together the facets close.

    Cells of another shape do not fit together, and IJK does not look.
    """
    if not _is_readable(table) or not is_measurable(table):
        return
    tokens = table.vertices.tokens
    for item in tokens.beyond(np.finfo(float).max)[:1]:
        yield Finding(
            f"the coordinate {quote(tokens.word(item))} is not finite",
            tokens.place(item),
            hint="write the vertex's position in even whole numbers",
        )
        return
    polytope = Polytope(table)
    everything = list(range(len(polytope.coordinates)))
    if (rank := polytope.rank(everything)) != table.dimension:
        yield Finding(
            f"the vertices span {amount(rank, 'dimension')}, not {table.dimension}",
            table.tree.place(table.vertices.element),
            hint="correct the coordinates, or the first number of `dimension`",
        )
    elif faults := {facet: fault for facet in polytope.facets if (fault := _facet_fault(polytope, facet))}:
        shared = [
            vertex
            for vertex, count in Counter(v for facet in faults for v in polytope.facets[facet]).items()
            if count == len(faults) > 1
        ]
        related: list[Remark] = [
            (f"vertex {vertex} is in every facet at fault", table.vertices.place(vertex)) for vertex in shared[:4]
        ]

        def describe(facet: int) -> Finding:
            message = f"facet {facet} {faults[facet]}"
            return Finding(
                message,
                table.facets.place(facet),
                related,
                "list exactly the vertices on one side of the polytope, or correct their coordinates",
                sketch=lambda: polytope_sketch(polytope, message, polytope.facets[facet]),
            )

        yield from fold(list(faults), describe)
    elif not polytope.obeys_euler():
        yield Finding(
            "the facets do not close around the polytope; one seems to be missing",
            table.facets.count_place,
            hint="add it, and raise this count",
        )
    else:
        inner = [vertex for vertex in everything if polytope.smallest_face(1 << vertex) != 1 << vertex]
        yield from fold(
            inner,
            lambda vertex: Finding(
                f"vertex {vertex} is no corner of the polytope",
                table.vertices.place(vertex),
                hint="correct its coordinates, or the facets that should meet at it",
            ),
        )


def _facet_fault(polytope: Polytope, facet: int) -> str | None:
    rank = polytope.rank(polytope.facets[facet])
    if rank != polytope.dimension - 1:
        return (
            "is not flat"
            if rank == polytope.dimension
            else f"spans {amount(rank, 'dimension')}, and must span {polytope.dimension - 1}"
        )
    heights = polytope.heights(facet)
    if heights.min() < 0 < heights.max():
        return "cuts through the polytope: there are vertices on both its sides"
    left_out = sorted(set(np.flatnonzero(heights == 0).tolist()) - set(polytope.facets[facet]))
    return f"leaves out vertex {series(left_out)}, although it lies in its plane" if left_out else None


@rule(
    "xit/polytope-edges",
    "error",
    "topology",
    bad="<v> 4 7 </v>",
    good="<v> 6 7 </v>",
    after=[polytope_facets],
)
def polytope_edges(table: XitFile) -> Findings:
    """The edges are exactly those in which the facets meet.

    Isovertices would be put on a diagonal, or be missing on an edge. IJK does not look.
    """
    if not _is_readable(table) or not is_measurable(table):
        return
    polytope = Polytope(table)
    listed = [(min(edge), max(edge)) for edge in polytope.edges.tolist()]
    missing = sorted(polytope.true_edges - set(listed))

    def describe(edge: int) -> Finding:
        message = f"edge {edge} joins vertices {series(listed[edge])}, which is no edge of the polytope"
        hint = f"the edge between vertices {series(missing[0])} is missing" if missing else None
        return Finding(
            message,
            table.edges.place(edge),
            hint=hint or "remove it, and lower `numEdges`",
            sketch=lambda: polytope_sketch(polytope, message, list(listed[edge])),
        )

    def describe_missing(hit: int) -> Finding:
        message = f"the edge between vertices {series(missing[hit])} is missing"
        return Finding(
            message,
            table.edges.count_place,
            hint="add it to `edges`, and raise `numEdges`",
            sketch=lambda: polytope_sketch(polytope, message, list(missing[hit])),
        )

    false = [edge for edge, pair in enumerate(listed) if pair not in polytope.true_edges]
    yield from fold(false, describe) if false else fold(range(len(missing)), describe_missing)
