"""Lengths: of items against their dimension, and of lists against what they describe."""

import re
from collections.abc import Iterator

import numpy as np

from meshlint.engine.arrays import Array, joined, pick, run_starts
from meshlint.engine.constraints import count_mismatch, majority, not_one_to_one, repeats, rows_against_lists
from meshlint.engine.findings import Finding, Findings, each, fold
from meshlint.engine.numbers import parse_int
from meshlint.engine.rule import rule
from meshlint.engine.wording import amount, quote
from meshlint.formats.jvx.items import UNKNOWN, Items
from meshlint.formats.jvx.model import CELL_SETS, Model

_LISTS = {
    "points": ("p", "point"),
    "lines": ("l", "line"),
    "faces": ("f", "face"),
    "edges": ("e", "edge"),
    "tetras": ("tet", "tetrahedron"),
    "colors": ("c", "colour"),
    "normals": ("n", "normal"),
    "vectors": ("v", "vector"),
    "thicknesses": ("th", "thickness"),
    "neighbours": ("nb", "neighbour row"),
    "textures": ("t", "texture coordinate"),
}


@rule("jvx/several-sets", "error", "schema", bad="<lineSet/><faceSet/>", good="<faceSet/>")
def several_sets(model: Model) -> Findings:
    """A geometry has at most one of `lineSet`, `faceSet`, `polygon` and `tetraSet`.

    JavaView uses one and silently drops the others.
    """
    tree = model.tree
    sets = tree.children(model.geometries, *CELL_SETS)
    later, first = repeats(tree.parent[sets])

    def describe(hit: int) -> Finding:
        extra, earlier = sets[later[hit]], sets[first[hit]]
        message = f"this geometry has a {quote(tree.name_of(earlier))} already, and can have only one set"
        return Finding(
            message, tree.place(extra), [("it is here", tree.place(earlier))], "give each set a geometry of its own"
        )

    return each(np.arange(len(later)), describe)


@rule("jvx/repeated-element", "warning", "schema", bad="<title>a</title><title>b</title>", good="<title>a</title>")
def repeated_element(model: Model) -> Findings:
    """An element that can have only one value, such as a list's `color`, is given once.

    JavaView uses one of them.
    """
    document, tree = model.document, model.tree
    heads = run_starts(tree.parent, tree.name)
    doubled = heads[np.diff(heads, append=len(tree)) > 1] + 1
    candidates = np.sort(joined([heads[1:], doubled]))
    candidates = candidates[(document.type[candidates] >= 0) & ~document.bad_children[tree.parent[candidates]]]
    may_repeat = np.array(
        [[name in found.repeatable or name in CELL_SETS for name in tree.names] for found in document.types]
    )
    single = candidates[~may_repeat[document.type[tree.parent[candidates]], tree.name[candidates]]]
    later, first = repeats(tree.parent[single].astype(np.int64) * len(tree.names) + tree.name[single])

    def describe(hit: int) -> Finding:
        element = single[later[hit]]
        message = f"{quote(tree.name_of(tree.parent[element]))} has a second {quote(tree.name_of(element))}"
        return Finding(message, tree.place(element), [("first here", tree.place(single[first[hit]]))])

    return fold(np.arange(len(later)), describe)


@rule(
    "jvx/num-mismatch",
    "warning",
    "count",
    bad='<faces num="2"><f>0 1 2</f></faces>',
    good='<faces num="1"><f>0 1 2</f></faces>',
)
def num_mismatch(model: Model) -> Findings:
    """A `num` attribute equals the number of items in its list.

    JavaView ignores `num`, but other readers allocate by it, and it may be the only sign that items were lost.
    """
    for name, (tag, noun) in _LISTS.items():
        yield from _num_mismatch(Items(model.document, model.document.of_type(name), tag, noun))


def _num_mismatch(items: Items) -> Findings:
    tree = items.document.tree
    nums = tree.attribute(items.lists, "num")
    codes, texts = tree.distinct_values(nums)
    declared = pick(
        np.array([parse_int(text) if re.fullmatch(r"\s*\+?[0-9]+\s*", text) else -1 for text in texts]), codes
    )

    def describe(index: int) -> Finding:
        at, found = tree.value_place(nums[index]), items.counts[index]
        if declared[index] < 0:
            return Finding(f"`num` is {quote(texts[codes[index]])}, but the list has {amount(found, items.noun)}", at)
        return count_mismatch(declared[index], found, items.noun, at, tree.end_place(items.lists[index]))

    return each((nums >= 0) & (declared != items.counts) & (items.counts != UNKNOWN), describe)


def _against_dim(items: Items, declarations: Array, where: Array | bool = True) -> Findings:
    document, tree = items.document, items.document.tree
    dims = document.valid_attribute(declarations, "dim")
    wanted = np.where(where, document.integers(dims), -1)
    return rows_against_lists(
        items.layout,
        items.tokens.widths,
        wanted,
        ~items.invalid,
        items.noun,
        "coordinate",
        items.name,
        items.place,
        lambda owner: (f"`dim` is {wanted[owner]}", tree.value_place(dims[owner])),
    )


@rule(
    "jvx/point-dimension",
    "error",
    "count",
    bad='<pointSet dim="3"> ... <p>0 1</p>',
    good='<pointSet dim="3"> ... <p>0 1 0</p>',
)
def point_dimension(model: Model) -> Findings:
    """Every point has `dim` coordinates.

    JavaView takes the dimension from the first point, and silently pads or cuts the others.
    """
    return _against_dim(model.points, model.point_sets)


@rule(
    "jvx/normal-dimension",
    "error",
    "count",
    bad='<pointSet dim="3"> ... <n>0 1</n>',
    good='<pointSet dim="3"> ... <n>0 1 0</n>',
    after=[point_dimension],
)
def normal_dimension(model: Model) -> Findings:
    """Every normal has as many coordinates as a point.

    Otherwise it is no direction in the geometry's space.
    """
    for sets in (model.point_sets, *model.sets.values()):
        yield from _against_dim(model.items(sets, "normals", "n", "normal"), model.point_sets)


@rule("jvx/texture-dimension", "error", "count", bad='<textures dim="2"><t>0</t>', good='<textures dim="2"><t>0 1</t>')
def texture_dimension(model: Model) -> Findings:
    """Every texture coordinate has the `dim` of its list.

    Otherwise the texture is laid on wrongly.
    """
    lists = model.document.of_type("textures")
    return _against_dim(Items(model.document, lists, "t", "texture coordinate"), lists)


@rule("jvx/vector-dimension", "error", "count", bad="<v>0 0 1</v><v>0 1</v>", good="<v>0 0 1</v><v>0 1 0</v>")
def vector_dimension(model: Model) -> Findings:
    """The vectors of one field have equal length. One component is fine: that is a scalar field.

    A short vector has lost a number.
    """
    items = Items(model.document, model.document.of_type("vectors"), "v", "vector")
    if items.tokens.width:
        return
    rows = np.flatnonzero(~items.invalid)
    fields, widths = items.layout.rows_of(rows), items.tokens.widths[rows]
    usual = majority(fields, widths)

    def describe(hit: int) -> Finding:
        message = (
            f"{items.name(rows[hit])} has {amount(widths[hit], 'component')}, but the others have {widths[usual[hit]]}"
        )
        return Finding(message, items.place(rows[hit]), [("such as this one", items.place(rows[usual[hit]]))])

    yield from fold(widths != widths[usual], describe, fields)


@rule("jvx/matrix-shape", "error", "count", bad="<row>1 0</row><row>0</row>", good="<row>1 0</row><row>0 1</row>")
def matrix_shape(model: Model) -> Findings:
    """A transformation matrix is square.

    Otherwise an entry or a row was lost.
    """
    items = Items(model.document, model.document.of_type("matrix"), "row", "row")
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
    )


def _one_each(model: Model, items: Items, wanted: Array, owners: Items, geometry: Array, noun: str = "") -> Findings:
    """`geometry` is each list's geometry. An empty list holds only styling."""

    def describe(index: int) -> Finding:
        listed = owners.list_place(geometry[index], model.geometries)
        at = model.tree.place(items.lists[index])
        return not_one_to_one(items.counts[index], items.noun, wanted[index], noun or owners.noun, at, listed)

    return each((items.counts > 0) & (wanted != UNKNOWN) & (items.counts != wanted), describe)


def _sets(model: Model) -> Iterator[tuple[Array, Items]]:
    yield model.point_sets, model.points
    yield from ((model.sets[name], members) for name, members in model.members.items())


def _one_per_member(model: Model, list_name: str, tag: str, noun: str) -> Findings:
    for sets, members in _sets(model):
        items = model.items(sets, list_name, tag, noun)
        yield from _one_each(model, items, model.counts_in(sets, members), members, np.arange(len(sets)))


def _one_per_base(model: Model, list_name: str, tag: str, noun: str) -> Findings:
    document, tree = model.document, model.tree
    fields = document.of_type("vectorField")
    geometry = model.geometries.searchsorted(tree.parent[fields])
    bases = tree.attribute(fields, "base")
    on_elements = document.values_where(bases, lambda base: base.strip() == "element")
    items = model.items(fields, list_name, tag, noun)
    pending = ~pick(document.bad_attribute, bases, False)
    choices = [(~on_elements, model.point_counts, model.points)]
    choices += [
        (sets[geometry] >= 0, model.counts_in(sets, members), members) for sets, members in list(_sets(model))[1:]
    ]
    # With no set there are no elements, unless the set is there under a wrong name.
    choices += [(~document.bad_children[model.geometries][geometry], model.faces.counts, model.faces)]
    for applies, counts, members in choices:
        yield from _one_each(model, items, np.where(pending & applies, counts[geometry], UNKNOWN), members, geometry)
        pending &= ~applies


@rule("jvx/color-count", "error", "count", bad="4 points, and 3 `c` in their `colors`", good="4 points, and 4 `c`")
def color_count(model: Model) -> Findings:
    """`colors` and `colorsBack` have one colour for each point, line, face or vector of their set.

    JavaView drops a list that is too short, and ignores the rest of one that is too long.
    """
    yield from _one_per_member(model, "colors", "c", "colour")
    yield from _one_per_member(model, "colorsBack", "c", "back colour")
    yield from _one_per_base(model, "colors", "c", "colour")


@rule("jvx/normal-count", "error", "count", bad="2 faces, and 1 `n` in their `normals`", good="2 faces, and 2 `n`")
def normal_count(model: Model) -> Findings:
    """`normals` has one normal for each point, line or face of its set.

    After a lost normal, every later one belongs to the wrong item.
    """
    return _one_per_member(model, "normals", "n", "normal")


@rule("jvx/thickness-count", "error", "count", bad="4 points, and 3 `th`", good="4 points, and 4 `th`")
def thickness_count(model: Model) -> Findings:
    """`thicknesses` has one value for each point, line or edge of its set.

    After a lost value, every later one belongs to the wrong item.
    """
    return _one_per_member(model, "thicknesses", "th", "thickness")


@rule("jvx/neighbour-count", "error", "count", bad="2 faces, and 1 `nb`", good="2 faces, and 2 `nb`")
def neighbour_count(model: Model) -> Findings:
    """`neighbours` has one `nb` for each face or tetrahedron.

    JavaView accepts any list, and then walks the mesh wrongly.
    """
    return _one_per_member(model, "neighbours", "nb", "neighbour row")


@rule("jvx/vector-count", "error", "count", bad="4 points, and 6 `v`", good="4 points, and 4 `v`")
def vector_count(model: Model) -> Findings:
    """A field has one vector for each point, or with `base="element"` for each face.

    JavaView silently pads a short field with zero vectors and cuts a long one.
    """
    return _one_per_base(model, "vectors", "v", "vector")


@rule("jvx/texture-count", "error", "count", bad="2 triangles, and 2 `t`", good="2 triangles, and 6 `t`")
def texture_count(model: Model) -> Findings:
    """`textures` has one `t` for each point of a point set, or for each corner of each face of a face set.

    With too few, JavaView throws an exception.
    """
    geometry, faces = np.arange(len(model.geometries)), model.faces
    of_points, of_faces = (
        model.items(sets, "textures", "t", "texture coordinate") for sets in (model.point_sets, model.sets["faceSet"])
    )
    yield from _one_each(model, of_points, model.point_counts, model.points, geometry)
    unsure = faces.layout.rows_with(faces.invalid) | (model.counts_in(model.sets["faceSet"], faces) == UNKNOWN)
    corners = np.where(unsure, UNKNOWN, np.diff(faces.tokens.offsets[faces.layout.offsets]))
    yield from _one_each(model, of_faces, corners, faces, geometry, "face corner")
