"""Repeated elements, `num` attributes, and the shapes of vectors and matrices."""

import re

import numpy as np

from meshlint.arrays.blocks import indices_of, joined
from meshlint.arrays.grouping import distinct, duplicates_in, grouped, majority, run_starts
from meshlint.arrays.indexing import is_present, pick, steps
from meshlint.arrays.types import NOTHING, Indices
from meshlint.core.finding import Finding, Findings, each, fold
from meshlint.core.rule import once_per_document, rule
from meshlint.core.wording import amount, quote
from meshlint.data.counts import count_mismatch
from meshlint.data.widths import rows_against_lists
from meshlint.formats.jvx.items import UNKNOWN, ItemLists
from meshlint.formats.jvx.model import CELL_SETS, JvxFile
from meshlint.text.numbers import parse_int

_NOUNS = {"p": "point", "l": "line", "f": "face", "e": "edge", "tet": "tetrahedron", "c": "colour", "n": "normal"}
_NOUNS |= {"v": "vector", "th": "thickness", "nb": "neighbour row", "t": "texture coordinate"}


@rule("jvx/several-sets", "error", "schema", bad="<lineSet/><faceSet/>", good="<faceSet/>")
def several_sets(model: JvxFile) -> Findings:
    """A geometry has at most one of `lineSet`, `faceSet`, `polygon` and `tetraSet`.

    JavaView uses one and silently drops the others.
    """
    tree = model.tree
    sets = tree.children(model.geometries, *CELL_SETS)
    later, first = duplicates_in(tree.parent[sets])

    def describe(hit: int) -> Finding:
        extra, earlier = sets[later[hit]], sets[first[hit]]
        message = f"this geometry has a {quote(tree.name_of(earlier))} already, and can have only one set"
        return Finding(
            message, tree.place(extra), [("it is here", tree.place(earlier))], "give each set a geometry of its own"
        )

    return each(np.arange(len(later)), describe)


@rule("jvx/repeated-element", "warning", "schema", bad="<title>a</title><title>b</title>", good="<title>a</title>")
def repeated_element(model: JvxFile) -> Findings:
    """An element that can have only one value, such as a list's `color`, is given once.

    JavaView uses one of them.
    """
    document, tree = model.document, model.tree
    heads = run_starts(tree.parent, tree.name)
    doubled = heads[steps(heads, len(tree)) > 1] + 1
    candidates = np.sort(joined([heads[1:], doubled]))
    later, first = duplicates_in(tree.sibling_keys(candidates))
    candidates = distinct(candidates[joined([later, first])])
    candidates = candidates[is_present(document.type[candidates]) & ~document.bad_children[tree.parent[candidates]]]
    may_repeat = np.zeros(len(candidates), bool)
    for type, members in grouped(document.type[tree.parent[candidates]]):
        may_repeat[members] = tree.has_name(candidates[members], *document.types[type].repeatable, *CELL_SETS)
    single = candidates[~may_repeat]
    later, first = duplicates_in(tree.sibling_keys(single))

    def describe(hit: int) -> Finding:
        element = single[later[hit]]
        message = f"{quote(tree.name_of(tree.parent[element]))} has a second {quote(tree.name_of(element))}"
        return Finding(
            message,
            tree.place(element),
            [("first here", tree.place(single[first[hit]]))],
            hint="keep the one that is meant, and remove the other",
        )

    return fold(np.arange(len(later)), describe)


@rule(
    "jvx/num-mismatch",
    "warning",
    "count",
    bad='<faces num="2"><f>0 1 2</f></faces>',
    good='<faces num="1"><f>0 1 2</f></faces>',
)
def num_mismatch(model: JvxFile) -> Findings:
    """A `num` attribute equals the number of items in its list.

    JavaView ignores `num`, but other readers allocate by it, and it may be the only sign that items were lost.
    """
    return iter(_wrong_nums(model)[False])


@rule("jvx/impossible-num", "error", "count", bad='<faces num="1000000000000000">', good='<faces num="4">')
def impossible_num(model: JvxFile) -> Findings:
    """No `num` is larger than a 32-bit integer.

    No list can be so long, and a reader that allocates by `num` fails.
    """
    return iter(_wrong_nums(model)[True])


@once_per_document
def _wrong_nums(model: JvxFile) -> dict[bool, list[Finding]]:
    """By whether the number is impossible.

    A list is any element to which the schema gives a `num`, and its items are its first child that may repeat.
    """
    document, tree = model.document, model.tree
    found: dict[bool, list[Finding]] = {False: [], True: []}
    nums = (
        indices_of(tree.attributes.name == tree.attributes.names.index("num"))
        if "num" in tree.attributes.names
        else NOTHING
    )
    for type, members in grouped(document.type[tree.attributes.owner[nums]]):
        if is_present(type) and "num" in document.types[type].attributes:
            for tag in document.types[type].repeatable[:1]:
                items = ItemLists(document, tree.attributes.owner[nums[members]], tag, _NOUNS.get(tag, "item"))
                _add_wrong_nums(items, nums[members], found)
    return found


def _add_wrong_nums(items: ItemLists, nums: Indices, found: dict[bool, list[Finding]]) -> None:
    """nums: (lists,) the attribute of each."""
    tree = items.document.tree
    codes, texts = tree.distinct_values(nums)
    declared = pick(
        np.array([parse_int(text) if re.fullmatch(r"\s*\+?[0-9]+\s*", text) else -1 for text in texts]), codes
    )

    def describe(index: int) -> Finding:
        at, found = tree.value_place(nums[index]), items.counts[index]
        if declared[index] < 0:
            return Finding(
                f"`num` is {quote(texts[codes[index]])}, but the list has {amount(found, items.noun)}",
                at,
                hint=f'write `num="{found}"`',
                values=(found,),
            )
        return count_mismatch(declared[index], found, items.noun, at, tree.end_place(items.lists[index]))

    wrong = (declared != items.counts) & (items.counts != UNKNOWN)
    for impossible, findings in found.items() if wrong.any() else ():
        findings += each(wrong & ((declared >= 1 << 31) == impossible), describe)


@rule("jvx/vector-dimension", "error", "count", bad="<v>0 0 1</v><v>0 1</v>", good="<v>0 0 1</v><v>0 1 0</v>")
def vector_dimension(model: JvxFile) -> Findings:
    """The vectors of one field have equal length. One component is fine: that is a scalar field.

    A short vector has lost a number.
    """
    if not model.tree.uses_name("v"):
        return
    items = ItemLists(model.document, model.document.of_type("vectors"), "v", "vector")
    if items.tokens.width:
        return
    rows = np.flatnonzero(~items.invalid)
    fields, widths = items.layout.rows_of(rows), items.tokens.widths[rows]
    usual = majority(fields, widths)

    def describe(hit: int) -> Finding:
        message = (
            f"{items.name(rows[hit])} has {amount(widths[hit], 'component')}, but the others have {widths[usual[hit]]}"
        )
        return Finding(
            message,
            items.place(rows[hit]),
            [("such as this one", items.place(rows[usual[hit]]))],
            hint="give all vectors of the field the same number of components",
            values=(widths[hit], widths[usual[hit]]),
        )

    yield from fold(widths != widths[usual], describe, fields)


@rule("jvx/matrix-shape", "error", "count", bad="<row>1 0</row><row>0</row>", good="<row>1 0</row><row>0 1</row>")
def matrix_shape(model: JvxFile) -> Findings:
    """A transformation matrix is square.

    Otherwise an entry or a row was lost.
    """
    if not model.tree.uses_name("row"):
        return iter(())
    items = ItemLists(model.document, model.document.of_type("matrix"), "row", "row")
    return rows_against_lists(
        items.layout,
        items.tokens.widths,
        items.counts,
        ~items.invalid,
        "row",
        "entry",
        items.name,
        items.place,
        lambda owner: (f"the matrix has {amount(items.counts[owner], 'row')}", model.tree.place(items.lists[owner])),
        correction=lambda entries: f"give the matrix {amount(entries, 'row')}" if entries else None,
    )
