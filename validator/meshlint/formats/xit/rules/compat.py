"""Tables that the specification allows and IJK refuses or misreads."""

import re

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, plural, quote
from meshlint.formats.xit.geometry import MOST_FACETS, MOST_VERTICES
from meshlint.formats.xit.model import XitFile
from meshlint.text.encoding_checks import wide_encoding
from meshlint.text.scanner import SIGNED

_VERSIONS = ("1", "1.0", "2", "2.0")
_MOST = {"vertex": MOST_VERTICES, "edge": 255, "facet": MOST_FACETS, "isovertex": 256}


@rule(
    "xit/encoding",
    "warning",
    "compat",
    bad='<?xml version="1.0" encoding="UTF-16"?>',
    good='<?xml version="1.0" encoding="UTF-8"?>',
)
def encoding(table: XitFile) -> Findings:
    """The file is not UTF-16. A byte order mark in UTF-8 does no harm here.

    IJK refuses it.
    """
    return wide_encoding(table.document.context.source, "IJK")


@rule("xit/unknown-version", "warning", "compat", bad="<version> 2.1 </version>", good="<version> 2.0 </version>")
def unknown_version(table: XitFile) -> Findings:
    """The version is `1`, `1.0`, `2` or `2.0`.

    IJK refuses any other.
    """
    if (version := table.word("version")) and version not in _VERSIONS:
        yield Finding(f"IJK refuses the version {quote(version)}", table.place("version"), hint="write `1.0` or `2.0`")


@rule("xit/coordinate-not-even", "warning", "compat", bad="<c> 0 0 1 </c>", good="<c> 0 0 2 </c>")
def coordinate_not_even(table: XitFile) -> Findings:
    """The coordinates of the polytope are even whole numbers, without a decimal point.

    IJK refuses others, except that it silently cuts a fraction or an exponent off a vertex's last number.
    """
    tokens = table.vertices.tokens
    hits = ((tokens.kinds > SIGNED) | (tokens.integers % 2 == 1)) & tokens.spread(table.vertices.valid)
    hint = "scale the polytope, so that the midpoints of its edges are whole numbers too"
    return fold(
        hits,
        lambda item: Finding(
            f"IJK takes only even whole coordinates, not {quote(tokens.word(item))}",
            tokens.place(item),
            hint=hint,
        ),
    )


@rule(
    "xit/unsupported-size",
    "warning",
    "compat",
    bad="<facets><numFacets> 0 </numFacets></facets>",
    good="<facets><numFacets> 4 </numFacets><f> 3 0 1 2 </f> ... </facets>",
)
def unsupported_size(table: XitFile) -> Findings:
    """The polytope has a dimension, 1 to 64 vertices, 1 to 255 edges and facets, and at most 256 isovertices.

    IJK refuses other sizes, except that it silently wraps the number of an isovertex around at 256.
    """
    if table.dimensions and table.dimension == 0:
        yield Finding(
            "IJK refuses the dimension 0",
            table.dimensions.place(0),
            hint="write the number of coordinates of a vertex, mostly 3",
        )
    for listing in table.listings[:4]:
        count, most = len(listing.items), _MOST[listing.noun]
        if listing.is_whole and count > most:
            verb = "keeps an index in one byte, so it has room for" if listing is table.isovertices else "takes at most"
            yield Finding(
                f"IJK {verb} {amount(most, listing.noun)}, but there are {count:,}",
                listing.count_place,
                hint="use a smaller polytope, or a build of IJK with higher limits",
            )
        elif listing.is_whole and not count and listing is not table.isovertices:
            yield Finding(
                f"IJK refuses a polytope without {plural(listing.noun)}",
                listing.count_place,
                hint=f"list the {plural(listing.noun)} of the polytope",
            )


@rule(
    "xit/unreadable-markup",
    "warning",
    "compat",
    bad="<s> 1 <!-- the tip --> 1 0 2 </s>",
    good="<s> 1 1 0 2 </s>",
)
def unreadable_markup(table: XitFile) -> Findings:
    """No comment, CDATA section or character reference comes before or among an element's numbers, no comment holds a
    tag or spans lines, and `tableProperties` has an end tag.

    IJK is no XML parser. It takes the numbers straight from the bytes after a start tag.
    """
    non_elements, tree = table.document.non_elements, table.tree
    data = non_elements.text.data
    numeric = re.compile(rb"<(?:[cvfs]|in[VEF]|num\w+|dimension)(?:\s[^<>]*)?>[^<>]*\Z")
    follows = re.compile(rb"\s*[^<\s]")
    hits: list[tuple[int, int, str]] = []
    for spans, noun in (
        (non_elements.comments, "comment"),
        (non_elements.cdata, "CDATA section"),
        (non_elements.references, "reference"),
    ):
        for start, end in spans:
            inside = numeric.match(data, max(0, data.rfind(b"<", max(0, start - 10_000), start)), start)
            if inside and (noun != "comment" or follows.match(data, end)):
                hits.append((start, end, f"IJK refuses a {noun} before or among numbers"))
            elif noun == "comment" and re.search(rb"[<\n]", data[start + 1 : end]):
                hits.append((start, end, "a comment that holds a tag or spans lines can derail IJK"))
    hits.sort()
    yield from fold(
        range(len(hits)),
        lambda hit: Finding(
            hits[hit][2],
            non_elements.text.place(*hits[hit][:2]),
            hint="move any comment out of the element, and write the numbers as plain text",
        ),
    )
    properties = tree.find("table", "tableProperties")
    if is_present(properties) and tree.is_self_closed(properties):
        yield Finding("IJK refuses `<tableProperties/>`", tree.place(properties), hint="write a start and an end tag")


@rule(
    "xit/lost-value",
    "warning",
    "compat",
    bad="<w> <inE> 0 </inE> <L> first edge </L> </w>",
    good="<w> <inE> 0 </inE> </w>",
)
def lost_value(table: XitFile) -> Findings:
    """A label or encoding is one word, a property is a word and not followed by blank lines.

    IJK silently cuts the first at its first blank, and drops the second.
    """
    document, tree = table.document, table.tree
    named = np.append(table.labels, tree.find("table", "encoding"))
    wordy = named[document.texts_where(named, lambda text: len(text.split()) > 1)]
    yield from document.at_texts(wordy, "IJK keeps only the first word of {value}", hint="join the words with `_`")
    properties = tree.children(np.array([tree.find("table", "tableProperties")]))
    for element in properties[
        document.texts_where(properties, re.compile(r"\A\s*[01]\s*\Z|\S[ \t\r]*\n[ \t\r]*\n").search)
    ]:
        hint = "write it as a word, with the end tag on the same line"
        yield Finding(f"IJK drops this value of {quote(tree.name_of(element))}", tree.text_place(element), hint=hint)


@rule("xit/point-isovertex", "note", "compat", bad="<w><c> 1 1 1 </c></w>", good="<w><inE> 0 </inE></w>")
def point_isovertex(table: XitFile) -> Findings:
    """No isovertex is given as a point.

    It is valid, but IJK forgets that it is a point and takes it for vertex 0.
    """
    rows = table.located("c")[0]
    return fold(
        rows,
        lambda row: Finding(
            f"IJK takes isovertex {row}, a point, for vertex 0",
            table.isovertices.place(row),
            hint="put the isovertex at a vertex, in an edge or in a facet, if IJK is to load the table",
        ),
    )
