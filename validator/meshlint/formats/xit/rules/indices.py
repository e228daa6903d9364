"""The specification's four index ranges, and isovertices that are defined twice."""

import numpy as np

from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import pick
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Findings
from meshlint.core.rule import rule
from meshlint.data.indices import index_range
from meshlint.data.unique import unique
from meshlint.formats.xit.model import XitFile
from meshlint.formats.xit.table import Listing
from meshlint.text.tokens import Tokens


def _indices(listing: Listing, into: Listing, rows: Mask, *, counted: bool) -> Findings:
    if not into.is_whole or listing.tokens.integers.max(initial=0) < len(into.items):
        return iter(())
    where = listing.tokens.spread(rows)
    if counted:
        where[listing.tokens.offsets[:-1][rows]] = False
    return index_range(listing.tokens, len(into.items), into.noun, listing.name, into.count_place, where=where)


@rule(
    "xit/vertex-index-range",
    "error",
    "index",
    bad="<numVertices> 4 </numVertices>\n...\n<v> 2 4 </v>",
    good="<numVertices> 4 </numVertices>\n...\n<v> 2 3 </v>",
)
def vertex_index_range(table: XitFile) -> Findings:
    """Every edge and facet names vertices that exist. They are numbered from 0.

    IJK refuses the file.
    """
    yield from _indices(table.edges, table.vertices, table.edges.valid, counted=False)
    yield from _indices(table.facets, table.vertices, table.facets.valid, counted=True)


@rule(
    "xit/isovertex-index-range",
    "error",
    "index",
    bad="<numVertices> 6 </numVertices>\n...\n<s> 1 0 1 6 </s>",
    good="<numVertices> 6 </numVertices>\n...\n<s> 1 1 0 2 </s>",
)
def isovertex_index_range(table: XitFile) -> Findings:
    """Every index in an entry names an isovertex. They are numbered from 0 to their count less one.

    IJK loads any index, and keeps only its lowest byte.
    """
    return _indices(table.entries, table.isovertices, table.entries.valid, counted=True)


@rule(
    "xit/duplicate-isovertex",
    "error",
    "reference",
    bad="<w><inE> 0 </inE></w><w><inE> 0 </inE></w>",
    good="<w><inE> 0 </inE></w><w><inE> 1 </inE></w>",
)
def duplicate_isovertex(table: XitFile) -> Findings:
    """No two isovertices have the same vertex or edge and the same label.

    Simplices that meet there are not joined, and most likely another edge has lost its isovertex.
    """
    for tag in ("inV", "inE"):
        yield from _duplicates(table, *table.located(tag))


def _duplicates(table: XitFile, rows: Indices, tokens: Tokens) -> Findings:
    codes, labels = table.tree.distinct_texts(table.labels[rows])
    keys = mix(tokens.integers) + pick(np.array([hash(label.strip()) for label in labels], np.int64), codes, 0).astype(
        np.uint64
    )
    return unique(
        keys, lambda later, first: f"isovertex {rows[later]} is the same as isovertex {rows[first]}", tokens.place
    )
