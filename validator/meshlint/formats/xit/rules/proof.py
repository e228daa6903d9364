"""The first half of the proof: each patch is sound by itself. `verdicts` runs it, and these rules word it."""

from collections.abc import Callable

from meshlint.arrays.indexing import is_absent, is_present
from meshlint.arrays.rows import second_occurrence
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place
from meshlint.core.rule import rule
from meshlint.core.wording import series
from meshlint.formats.xit.cases import obstacle
from meshlint.formats.xit.model import XitFile
from meshlint.formats.xit.patches import Fault
from meshlint.formats.xit.pictures import entry_sketch
from meshlint.formats.xit.rules import constraints, indices, polytope
from meshlint.formats.xit.schema import DECLARED
from meshlint.formats.xit.verdicts import Verdicts

PREMISES = (
    constraints.simplex_dimension,
    DECLARED["location-index-range"],
    indices.duplicate_isovertex,
    constraints.wrong_encoding,
    polytope.polytope_edges,
)
_HINTS = {
    Fault.REPEATED: "give the simplex different isovertices, or remove it",
    Fault.NOT_CUT: "replace it with an isovertex that this case cuts",
    Fault.UNUSED: "add the simplices that pass through it",
    Fault.DUPLICATE: "remove one of them, and lower the entry's count",
    Fault.BRANCHED: "remove or correct one of these simplices",
    Fault.CROSSING: "join the cut edges of each facet in pairs",
    Fault.GAP: "add, remove or correct the simplices there",
    Fault.HOLE: "add the missing simplex, or correct this one",
    Fault.IN_FACET: "split the patch along another diagonal",
}


def fault_place(verdicts: Verdicts, entry: int, kind: Fault) -> Place:
    """The index at fault, else the simplex, else the whole entry."""
    tokens, simplex = verdicts.cases.table.entries.tokens, int(verdicts.faults.simplex[entry])
    if is_absent(simplex):
        return tokens.row_place(entry)
    corners = verdicts.cases.simplices(entry)[simplex]
    first = int(tokens.offsets[entry]) + 1 + simplex * len(corners)
    if kind == Fault.NOT_CUT:
        return tokens.place(first + corners.tolist().index(verdicts.faults.detail[entry, 0]))
    return (
        tokens.place(first + second_occurrence(corners))
        if kind == Fault.REPEATED
        else tokens.place(first, first + len(corners) - 1)
    )


def _entries(
    table: XitFile, kind: Fault, say: Callable[[Verdicts, int, list[int]], str], hint: str | None = None
) -> Findings:
    if not (verdicts := table.verdicts):
        return iter(())

    def describe(entry: int) -> Finding:
        simplex = int(verdicts.faults.simplex[entry])
        detail = [int(isovertex) for isovertex in verdicts.faults.detail[entry] if is_present(isovertex)]
        related = [
            (f"isovertex {one} is defined here", table.isovertices.place(one))
            for one in detail
            if kind in (Fault.NOT_CUT, Fault.UNUSED)
        ]
        message = f"{verdicts.cases.name(entry)} {say(verdicts, entry, detail)}"
        return Finding(
            message,
            fault_place(verdicts, entry, kind),
            related,
            hint or _HINTS[kind],
            sketch=lambda: entry_sketch(verdicts.cases, entry, simplex, detail),
        )

    return fold(verdicts.having(kind), describe)


def _through(isovertices: list[int]) -> str:
    return f"isovertices {series(isovertices)}" if len(isovertices) > 1 else f"isovertex {isovertices[0]}"


@rule(
    "xit/unproven",
    "note",
    "topology",
    bad="<encoding> SIGNS </encoding>",
    good="<encoding> BINARY </encoding>",
    after=PREMISES,
)
def unproven(table: XitFile) -> Findings:
    """Says why the proof that the table leaves no crack does not apply.

    The specification allows such a table, but nothing is known about what its entries should hold.
    """
    if table.is_readable and (reason := obstacle(table)):
        yield Finding(
            f"the table is not proven free of cracks, because {reason}",
            table.tree.place(table.entries.element),
            hint="contour a test volume with it, and look for holes",
        )


@rule(
    "xit/missing-isovertex",
    "error",
    "reference",
    bad="<numEdges> 6 </numEdges>\n...\n<w> <inE> 4 </inE> </w> </isoVertices>",
    good="<numEdges> 6 </numEdges>\n...\n<w> <inE> 4 </inE> </w> <w> <inE> 5 </inE> </w> </isoVertices>",
    after=PREMISES,
)
def missing_isovertex(table: XitFile) -> Findings:
    """Every edge has an isovertex, in an interval volume one for each surface; with three states, every vertex too.

    Some case cuts it there, so its patch cannot be right.
    """
    missing = table.verdicts.missing if table.verdicts else []
    return fold(
        range(len(missing)),
        lambda hit: Finding(
            f"there is no isovertex in {missing[hit]}",
            table.isovertices.count_place,
            hint="add one there, and use it in the entries that cut it",
        ),
    )


@rule("xit/repeated-vertex", "error", "topology", bad="<s> 1 0 1 1 </s>", good="<s> 1 1 0 2 </s>", after=PREMISES)
def repeated_vertex(table: XitFile) -> Findings:
    """No simplex names an isovertex twice.

    It has collapsed, and leaves a hole in every cell of that case. IJK does not look.
    """
    return _entries(
        table,
        Fault.REPEATED,
        lambda _, __, corners: f"has a simplex that names isovertex {max(corners, key=corners.count)} twice",
    )


@rule(
    "xit/isovertex-not-cut",
    "error",
    "topology",
    bad="<s> 1 0 1 5 </s>",
    good="<s> 1 1 0 2 </s>",
    after=PREMISES,
)
def isovertex_not_cut(table: XitFile) -> Findings:
    """An entry uses only isovertices that its case cuts.

    The program would interpolate on an edge that the surface does not cross. IJK does not look.
    """
    verdicts = table.verdicts
    swapped = (
        verdicts
        and verdicts.cases.kind == "ivol"
        and 2 * len(verdicts.having(Fault.NOT_CUT)) > len(table.entries.items)
    )
    hint = (
        "the labels 0 and 1 seem to be interchanged, as the generator does when it separates positive vertices"
        if swapped
        else None
    )
    return _entries(
        table,
        Fault.NOT_CUT,
        lambda verdicts, entry, used: f"uses {verdicts.cases.describe_isovertex(used[0], entry)}",
        hint,
    )


@rule(
    "xit/isovertex-unused",
    "error",
    "topology",
    bad="<s> 0 </s>",
    good="<s> 1 1 0 2 </s>",
    after=PREMISES,
)
def isovertex_unused(table: XitFile) -> Findings:
    """An entry uses every isovertex that its case cuts, except an equal vertex that the surface only touches.

    The surface has a hole in every cell of that case. IJK does not look.
    """
    return _entries(
        table,
        Fault.UNUSED,
        lambda verdicts, entry, unused: f"does not use {verdicts.cases.describe_isovertex(unused[0], entry)}",
    )


@rule(
    "xit/duplicate-simplex", "error", "topology", bad="<s> 2 0 2 1 1 2 0 </s>", good="<s> 1 0 2 1 </s>", after=PREMISES
)
def duplicate_simplex(table: XitFile) -> Findings:
    """No two simplices of an entry have the same isovertices.

    Areas count twice, and the surface is no manifold.
    """
    return _entries(table, Fault.DUPLICATE, lambda _, __, corners: f"has the simplex of {_through(corners)} twice")


@rule(
    "xit/non-manifold",
    "error",
    "topology",
    bad="<s> 4 1 5 9 10 1 9 8 10 9 1 9 8 </s>",
    good="<s> 3 1 5 9 10 1 9 8 10 9 </s>",
    after=PREMISES,
)
def non_manifold(table: XitFile) -> Findings:
    """At most two simplices of an entry share a side, and in 3D one segment ends at each cut edge of a facet.

    Otherwise the surface branches, and has no inside and outside.
    """
    yield from _entries(
        table, Fault.BRANCHED, lambda _, __, ridge: f"has three or more simplices that meet in {_through(ridge)}"
    )
    yield from _entries(
        table,
        Fault.CROSSING,
        lambda _, __, at: f"does not leave exactly one segment at {_through(at)} on each facet there",
    )


@rule(
    "xit/open-patch",
    "error",
    "topology",
    bad="<s> 2 1 2 3 1 2 4 </s>",
    good="<s> 2 2 1 4 1 3 4 </s>",
    after=PREMISES,
)
def open_patch(table: XitFile) -> Findings:
    """A patch ends only on facets; that of an interval volume also on its lower and upper surface.

    An end inside the cell is a hole that no neighbour can close. Along vertices that equal the isovalue, a patch ends
    exactly where those of its neighbours do.
    """
    yield from _entries(
        table,
        Fault.GAP,
        lambda _, __, at: f"does not meet its neighbours at the equal {_through(at)}, which leaves a gap",
    )
    yield from _entries(
        table, Fault.HOLE, lambda _, __, ridge: f"ends inside the cell, at {_through(ridge)}, which leaves a hole"
    )


@rule(
    "xit/patch-in-facet",
    "error",
    "topology",
    bad="<s> 4 0 5 9 1 4 10 0 5 4 5 4 1 </s>",
    good="<s> 4 0 4 9 4 10 9 10 1 9 1 5 9 </s>",
    after=PREMISES,
)
def patch_in_facet(table: XitFile) -> Findings:
    """A patch touches a facet only with its boundary. Tables with equal vertices are exempt.

    The neighbouring cell may put its own patch in the same place, and the surface then meets itself.
    """
    return _entries(
        table, Fault.IN_FACET, lambda _, __, part: f"lies in a facet at {_through(part)}, where it must cross the cell"
    )
