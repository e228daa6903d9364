"""Numbers that the schema allows and JavaView misreads.

JavaView splits an element's text at blanks and tabs only, and converts each piece as Java does.
"""

from collections.abc import Iterator

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import is_present
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, editing, fold
from meshlint.core.place import Edit
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import amount, quote
from meshlint.formats.jvx.model import JvxFile
from meshlint.text.scanner import EXPONENT, SIGNED
from meshlint.text.tokens import Tokens

_MATRIX_SIZE = 4


@once_per_document
def _wrapped(model: JvxFile) -> list[tuple[Indices, Tokens]]:
    """For each type of list, the elements that have a line break between two numbers, and their numbers."""
    found = []
    for elements, tokens in model.document.scanned:
        rows = tokens.rows_spanning(b"\n")
        if len(rows := rows[~model.document.bad_value[elements[rows]]]):
            found.append((elements[rows], tokens.take(rows)))
    return found


def _line_breaks(model: JvxFile, *, of_points: bool) -> Findings:
    tree = model.tree
    for elements, tokens in _wrapped(model):
        if (tree.name_of(elements[0]) == "p") == of_points:
            yield from _joined_lines(model, elements, tokens)


def _joined_lines(model: JvxFile, elements: Indices, tokens: Tokens) -> Findings:
    tree, source = model.tree, model.document.context.source

    def edits() -> Iterator[Edit]:
        for item in np.delete(np.arange(tokens.size), tokens.offsets[:-1]).tolist():
            start, end = tokens.place(item - 1).end, tokens.place(item).start
            if b"\n" in source.data[start:end] and source.data[start:end].isspace():
                yield Edit(start, end, b" ")

    def describe(row: int) -> Finding:
        point = np.flatnonzero(model.points.elements == elements[row])
        name = model.points.name(point[0]) if len(point) else f"this {quote(tree.name_of(elements[row]))}"
        message = f"JavaView misreads {name}, which has a line break"
        fix = editing(lambda: sorted(edits()))
        return Finding(message, tree.text_place(elements[row]), hint="put its numbers on one line", fix=fix)

    return fold(np.argsort(tree.start[elements]), describe)


@rule("jvx/line-break-in-point", "warning", "compat", bad="<p>0 0\n1</p>", good="<p>0 0 1</p>", fixable=True)
def line_break_in_point(model: JvxFile) -> Findings:
    """The coordinates of a point stand on one line.

    JavaView misreads a point with a line break between them.
    """
    return _line_breaks(model, of_points=True)


@rule("jvx/line-break-in-item", "warning", "compat", bad="<f>0 1\n2</f>", good="<f>0 1 2</f>", fixable=True)
def line_break_in_item(model: JvxFile) -> Findings:
    """The numbers of a face, line, colour or any other element stand on one line.

    For one wrapped face or line JavaView loses them all. It drops or misreads the other lists.
    """
    return _line_breaks(model, of_points=False)


@rule("jvx/non-finite-value", "warning", "value", bad="<n>0 NaN 1</n>", good="<n>0 0 1</n>")
def non_finite_value(model: JvxFile) -> Findings:
    """Every number of a normal, vector, texture, matrix or setting is finite.

    JavaView loads `NaN` as it is, which spoils all that is worked out from it, and reads `INF` as 0.
    """
    for elements, tokens in model.document.scanned:
        if tokens.widest_kind >= EXPONENT:
            yield from _non_finite(model, elements, tokens)


def _non_finite(model: JvxFile, elements: Indices, tokens: Tokens) -> Findings:
    tree, items = model.tree, tokens.beyond(np.finfo(float).max)
    owners = elements[tokens.rows_of(items)]
    has_own_rule = tree.has_name(owners, "c", "color", "colorTag", "colorBack") | tree.has_name(
        tree.parent[owners], "points"
    ) & tree.has_name(owners, "p")

    def describe(item: int) -> Finding:
        message = f"{quote(tokens.word(item))} in {quote(tree.name_of(elements[tokens.row_of(item)]))} is not finite"
        return Finding(message, tokens.place(item), hint="look for a division by zero in the program that wrote it")

    return fold(items[~has_own_rule & ~model.document.bad_value[owners]], describe)


@rule("jvx/fractional-offset", "warning", "compat", bad="<xOffset>4.0</xOffset>", good="<xOffset>4</xOffset>")
def fractional_offset(model: JvxFile) -> Findings:
    """`xOffset` and `yOffset` are written as whole numbers.

    JavaView drops the whole `labelAtt`, and hides the labels.
    """
    document, tree = model.document, model.tree
    if tree.uses_name("xOffset") or tree.uses_name("yOffset"):
        offsets = tree.children(document.of_type("labelAtt"), "xOffset", "yOffset")
        offsets = offsets[document.usable(offsets)]
        message = "JavaView hides the labels, because {name} is {value} and not a whole number"
        yield from document.at_texts(
            offsets[document.tokens(offsets).kinds > SIGNED], message, "write it in digits alone"
        )


@rule(
    "jvx/small-matrix",
    "warning",
    "compat",
    bad="<modelMat><row>1 0</row><row>0 1</row>",
    good="<modelMat><row>1 0 0 0</row>",
)
def small_matrix(model: JvxFile) -> Findings:
    """A `modelMat` is 4 by 4, whatever the dimension.

    JavaView throws an exception on a smaller one.
    """
    tree = model.tree
    if not tree.uses_name("modelMat"):
        return iter(())
    matrices = model.document.of_type("matrix")
    sizes, firsts = tree.child_counts(matrices), tree.child(matrices, "row")
    matrices, sizes, firsts = (column[is_present(firsts)] for column in (matrices, sizes, firsts))
    is_square = model.document.tokens(firsts).widths == sizes

    def describe(hit: int) -> Finding:
        message = (
            f"`modelMat` has {amount(sizes[hit], 'row')}, and JavaView throws an exception on fewer than {_MATRIX_SIZE}"
        )
        return Finding(
            message, tree.place(matrices[hit]), hint="fill it up with the rows and columns of the unit matrix"
        )

    return fold(indices_of(tree.has_name(matrices, "modelMat") & is_square & (sizes < _MATRIX_SIZE)), describe)
