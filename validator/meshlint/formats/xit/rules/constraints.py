"""The specification's constraints on counts, lengths and dimensions."""

import numpy as np

from meshlint.arrays.indexing import is_absent, is_present
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, quote
from meshlint.data.finite import finite_coordinates
from meshlint.data.widths import row_width
from meshlint.formats.xit.model import XitFile
from meshlint.formats.xit.schema import DECLARED
from meshlint.formats.xit.table import Listing


@rule(
    "xit/version-elements",
    "error",
    "schema",
    bad="<poly>",
    good="<poly>\n<polyShape> Simplex </polyShape>",
)
def version_elements(table: XitFile) -> Findings:
    """A table of version 2.0 has `tableType`, `polyShape` and `tableProperties`.

    IJK insists on them.
    """
    tree = table.tree
    for *parent, name in [("tableType",), ("poly", "polyShape"), ("table", "tableProperties")]:
        owner = tree.find(*parent)
        if (
            table.word("version") in ("2", "2.0")
            and is_present(owner)
            and not table.document.bad_children[owner]
            and is_absent(tree.find(*parent, name))
        ):
            yield Finding(
                f"a table of version 2.0 must have {quote(name)}",
                table.place("version"),
                [("it belongs in here", tree.place(owner))],
                hint="add it, or write the version `1.0` and remove the other elements of 2.0",
            )
            break


@rule(
    "xit/coordinate-count",
    "error",
    "count",
    bad="<dimension> 3 2 </dimension> ... <c> 0 2 </c>",
    good="<dimension> 3 2 </dimension> ... <c> 0 2 0 </c>",
)
def coordinate_count(table: XitFile) -> Findings:
    """Every vertex, and every isovertex that is a point, has a coordinate for each dimension.

    IJK silently drops a surplus.
    """
    if table.dimensions:
        vertices, wanted = table.vertices, table.dimension
        declared = (f"the dimension is {wanted}", table.dimensions.place(0))
        yield from row_width(
            vertices.tokens.widths, wanted, "vertex", "coordinate", vertices.place, declared, vertices.valid
        )
        rows, points = table.located("c")

        def describe(point: int) -> Finding:
            message = f"isovertex {rows[point]} has {amount(points.widths[point], 'coordinate')}, but needs {wanted}"
            return Finding(
                message,
                table.tree.text_place(table.locations[rows[point]]),
                [declared],
                hint="give it as many coordinates as a vertex has",
                values=(points.widths[point], wanted),
            )

        yield from fold((points.widths != wanted) & (vertices.tokens.width in (0, wanted)), describe)


@rule(
    "xit/simplex-dimension", "error", "value", bad="<dimension> 3 3 </dimension>", good="<dimension> 3 2 </dimension>"
)
def simplex_dimension(table: XitFile) -> Findings:
    """The simplex dimension is one below the polytope's for an isosurface, or equal to it for an interval volume, and
    is that of the simplices in the entries.

    IJK silently cuts the entries into simplices of the wrong size.
    """
    if not table.dimensions:
        return
    entries, own, place = table.entries, table.simplex_dimension, table.dimensions.place(1)
    filled = np.flatnonzero(entries.valid & (entries.tokens.widths > 1))
    first = int(filled[0]) if len(filled) > 1 else None
    size = (
        0 if first is None else int(entries.tokens.widths[first] - 1) // max(1, int(entries.tokens.rows.row(first)[0]))
    )
    if first is not None and size != own + 1 and entries.counted(size)[filled].all():
        message = (
            f"the simplex dimension is {own}, "
            f"which makes {amount(own + 1, 'vertex')} a simplex, but every entry has {size}"
        )
        yield Finding(
            message,
            place,
            [("such as this one", entries.place(first))],
            hint=f"write {size - 1} as the second number of `dimension`",
        )
    elif own not in (table.dimension - 1, table.dimension) and table.vertices.tokens.width in (0, table.dimension):
        message = (
            f"the simplex dimension is {own}, "
            f"but must be {table.dimension - 1} for an isosurface or {table.dimension} for an interval volume"
        )
        yield Finding(message, place, hint="correct the second number of `dimension`")


def _lengths(listing: Listing, stride: int, noun: str) -> Findings:
    tokens = listing.tokens

    def describe(row: int) -> Finding:
        first = int(tokens.offsets[row])
        count, found = int(tokens.integers[first]), int(tokens.widths[row]) - 1
        needed = f", that is {amount(count * stride, 'index')}" if stride > 1 else ""
        message = f"{listing.name(row)} declares {amount(count, noun)}{needed}, but lists {found:,}"
        return Finding(
            message,
            tokens.place(first),
            [("the list ends here", tokens.place(first + found))],
            hint="correct the first number, or restore what was lost after it",
            values=(found, count * stride),
        )

    return fold(listing.valid & ~listing.counted(stride), describe)


@rule("xit/facet-length", "error", "count", bad="<f> 2 0 1 3 </f>", good="<f> 3 0 1 3 </f>")
def facet_length(table: XitFile) -> Findings:
    """A facet lists as many vertices as its first number says.

    IJK silently drops a surplus.
    """
    return _lengths(table.facets, 1, "vertex")


@rule(
    "xit/entry-length",
    "error",
    "count",
    bad="<s> 1 2 1 4 1 3 4 </s>",
    good="<s> 2 2 1 4 1 3 4 </s>",
    after=[simplex_dimension],
)
def entry_length(table: XitFile) -> Findings:
    """An entry of m simplices of dimension k lists m times (k + 1) isovertices.

    IJK silently drops a surplus, which leaves a hole in the surface.
    """
    return _lengths(table.entries, table.simplex_dimension + 1, "simplex") if table.dimensions else iter(())


@rule(
    "xit/wrong-encoding",
    "error",
    "count",
    bad="<encoding> BASE3 </encoding>",
    good="<encoding> BINARY </encoding>",
    after=[DECLARED["list-count"]],
)
def wrong_encoding(table: XitFile) -> Findings:
    """A `BINARY` table does not have exactly the entries of a `BASE3` one, nor the other way round.

    IJK believes the encoding, so every case is looked up under the wrong number.
    """
    other = 5 - table.base
    if table.base and table.entries.is_whole and len(table.vertices.items) and table.has_all_cases(other):
        name, count = "BINARY" if other == 2 else "BASE3", len(table.vertices.items)
        message = (
            f"the encoding is `{'BASE3' if other == 2 else 'BINARY'}`, but "
            f"{amount(len(table.entries.items), 'entry')} for "
            f"{amount(count, 'vertex')} are those of the encoding `{name}`"
        )
        yield Finding(
            message,
            table.place("table", "encoding"),
            [("the entries are counted here", table.entries.count_place)],
            hint=f"write `{name}`, if the entries are right",
            values=(len(table.entries.items), count),
        )


@rule(
    "xit/entry-count",
    "warning",
    "count",
    bad="<numVertices> 4 </numVertices>\n...\n<numEntries> 15 </numEntries> ... </table>",
    good="<numVertices> 4 </numVertices>\n...\n<numEntries> 16 </numEntries> ... <s> 0 </s></table>",
    after=[wrong_encoding],
)
def entry_count(table: XitFile) -> Findings:
    """With n vertices, a `BINARY` table has 2^n entries and a `BASE3` table 3^n.

    The specification allows other numbers, but no real table has one, and the isosurface program looks up every case.
    """
    count = len(table.vertices.items)
    if table.base and table.entries.is_whole and table.vertices.is_whole and not table.has_all_cases(table.base):
        message = (
            f"{amount(count, 'vertex')} of {table.base} states make {table.base}^{count} cases, "
            f"but the table has {amount(len(table.entries.items), 'entry')}"
        )
        yield Finding(
            message,
            table.entries.count_place,
            [("the encoding is given here", table.place("table", "encoding"))],
            hint="restore the lost entries, or remove the surplus; a case without a surface is `<s> 0 </s>`",
            values=(len(table.entries.items), count),
        )


@rule("xit/non-finite-point", "warning", "value", bad="<w> <c> 1 NaN 1 </c> </w>", good="<w> <c> 1 1 1 </c> </w>")
def non_finite_point(table: XitFile) -> Findings:
    """An isovertex that is a point has finite coordinates.

    Every simplex at it has no position.
    """
    return finite_coordinates(table.located("c")[1])
