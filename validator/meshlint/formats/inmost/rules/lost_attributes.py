"""Attributes of the specification that INMOST ignores or mishandles."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.indexing import is_absent, is_present
from meshlint.arrays.spans import has_text
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, Fix, editing, fold
from meshlint.core.place import Edit, Place
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.formats.inmost.markup import KINDS
from meshlint.formats.inmost.model import InmostFile
from meshlint.formats.inmost.rules.sets import set_trees


def _attributes(model: InmostFile, type: str, name: str, test: Callable[[str], object] = lambda _: True) -> Indices:
    attributes = model.document.valid_attribute(model.document.of_type(type), name)
    found: Indices = attributes[model.document.values_where(attributes, lambda value: test(value.strip().lower()))]
    return found


@rule(
    "inmost/dimension-attribute",
    "warning",
    "compat",
    bad='<Nodes Dimension="2">',
    good='<Nodes Dimensions="2">',
    fixable=True,
)
def dimension_attribute(model: InmostFile) -> Findings:
    """`Nodes` has `Dimensions`, not the specification's `Dimension`, and it is 2 or 3.

    INMOST ignores `Dimension` and groups the numbers in threes. It refuses other dimensions.
    """
    tree, source = model.document.tree, model.document.context.source
    for attribute in _attributes(model, "nodes", "Dimension").tolist():
        place = tree.attribute_place(attribute)
        alone = is_absent(model.markup.attribute(int(tree.attributes.owner[attribute]), "Dimensions"))
        fixable = alone and source.data[place.start : place.end].lower() == b"dimension"
        yield Finding(
            "INMOST ignores `Dimension`",
            place,
            hint="write `Dimensions`",
            fix=_append_s(place) if fixable else None,
        )
    unsupported = _attributes(model, "nodes", "Dimensions", lambda value: value.lstrip("+0") not in ("2", "3"))
    yield from model.document.at_values(
        unsupported,
        "INMOST refuses {value} dimensions",
        hint="write 2 or 3 coordinates for each node, and say so in `Dimensions`",
    )


def _append_s(place: Place) -> Fix:
    return editing(lambda: [Edit(place.end, place.end, b"s")])


@rule(
    "inmost/set-attribute",
    "warning",
    "compat",
    bad='<Set Name="HOUSE" Size="2" Child="1" Comparator="Identificator"><![CDATA[ Cell:0 Cell:1 ]]></Set>',
    good='<Set Name="HOUSE" Size="2" Child="1"><![CDATA[ Cell:0 Cell:1 ]]></Set>',
)
def set_attribute(model: InmostFile) -> Findings:
    """A set's comparator and links are ones that INMOST handles.

    It crashes on `Identificator` in a set with members, takes the specification's `Identificators` for `Unsorted`, and
    loses a link to a later `Sets`, or with an `Offset` on `Sets` to the last set.
    """
    tree = model.document.tree
    sorted_sets = _attributes(model, "set", "Comparator", "identificator".__eq__)
    owners = tree.attributes.owner[sorted_sets]
    filled = has_text(tree.text.data, tree.content_start[owners], tree.content_end[owners])
    yield from model.document.at_values(
        sorted_sets[filled],
        "INMOST crashes on {value} in a set with members",
        hint="write `Unsorted`, and sort the set after loading it",
    )
    unknown = _attributes(model, "set", "Comparator", ("identificators", "unordered").__contains__)
    yield from model.document.at_values(
        unknown, "INMOST does not know {value}, and leaves the set unsorted", "write `Unsorted` if that is meant"
    )
    for sets in set_trees(model):
        lists = tree.parent[sets.mesh.sets]
        for link, targets in sets.links.items():
            for number in [one for one, to in targets.items() if 0 <= to < len(lists) and lists[to] > lists[one]][:1]:
                message = "INMOST loses a link to a set of a later `Sets`, and reads out of bounds"
                yield Finding(message, sets.place(number, link), hint="put all sets in one `Sets`")
        links = [
            (number, link)
            for link, targets in sets.links.items()
            for number, target in targets.items()
            if target == len(sets.offsets) - 1 and sets.offsets[number] > 0
        ]
        for number, link in links[:1]:
            yield Finding(
                "with an `Offset` on `Sets`, INMOST loses a link to the last set",
                sets.place(number, link),
                hint="number the sets from 0",
            )


@rule(
    "inmost/tag-attribute",
    "warning",
    "compat",
    bad='<Tag Type="RemoteReference" Sparse="True">',
    good='<Tag Type="Reference" Sparse="Cells">',
)
def tag_attribute(model: InmostFile) -> Findings:
    """A tag is not a `RemoteReference`, its `Sparse` lists kinds of its `Definition`, and its name does not start with
    `PROTECTED`.

    INMOST silently loads a remote reference as the real number 0, makes a tag with `Sparse="True"` dense, and
    keeps such names for itself.
    """
    yield from model.document.at_values(
        _attributes(model, "tag", "Type", "remotereference".__eq__),
        "INMOST takes {value} for `Real`, and loads every value as 0",
        hint="store the references in a tag of the type `Reference`, or leave the tag out",
    )
    yield from model.document.at_values(
        _attributes(model, "tag", "Sparse", "true".__eq__),
        "INMOST ignores {value} here, and makes the tag dense",
        "list the kinds, as in `Definition`",
    )
    for tag in model.document.of_type("tag").tolist():
        sparse, definition = (model.markup.word(tag, name) or "" for name in ("Sparse", "Definition"))
        for kind in [kind for kind in KINDS if kind in sparse and definition and kind not in definition][:1]:
            message = f"the tag is not defined on {quote(kind)}, so INMOST ignores that it is sparse there"
            yield Finding(
                message,
                model.markup.place(tag, "Sparse"),
                hint="add that kind to `Definition`, or remove it from `Sparse`",
            )
    names = _attributes(model, "tag", "Name")
    reserved = names[model.document.values_where(names, lambda name: name.startswith("PROTECTED"))]
    yield from model.document.at_values(
        reserved,
        "{value} may clash with one of INMOST's own tags, and is left out when INMOST saves the mesh",
        hint="give the tag a name that does not start with `PROTECTED`",
    )


@rule("inmost/ignored-attribute", "note", "compat", bad='<Mesh Name="house">', good="<Mesh>")
def ignored_attribute(model: InmostFile) -> Findings:
    """No attribute is one that the specification has and INMOST does not know.

    INMOST prints a message for `Layers`, `Element`, `HighOrder` and a mesh's `Name`, and goes on without harm.
    """
    tree = model.document.tree
    pairs = (("parallelMesh", "Layers"), ("parallelMesh", "Element"), ("mesh", "Name"), ("connections", "HighOrder"))
    ignored = np.sort(np.concatenate([_attributes(model, *pair) for pair in pairs]))
    return fold(
        ignored,
        lambda one: Finding(
            f"INMOST ignores {quote(tree.attribute_name(one))}",
            tree.attribute_place(one),
            hint="remove it, unless another program needs it",
        ),
    )


@rule(
    "inmost/needless-attribute",
    "warning",
    "schema",
    bad='<DataSet TagName="HEAT" SetType="Cells" SetName="TOP">',
    good='<DataSet TagName="HEAT" SetType="SetData" SetName="TOP">',
)
def needless_attribute(model: InmostFile) -> Findings:
    """`SetName` comes only with `SetType="SetData"`, and `Offset` and `MeshName` only with references.

    `SetName` wins over another `SetType`. The others have no effect: a note, but for an offset on sparse data.
    """
    markup = model.markup
    for data in model.datasets:
        element, type = data.element, data.tag.type
        set_type = markup.word(element, "SetType") or ""
        if data.kind == "SetData" and set_type.lower() != "setdata":
            message = "`SetName` is only for `SetData`" + (f", but `SetType` is {quote(set_type)}" * bool(set_type))
            hint = 'write `SetType="SetData"`, or remove `SetName`'
            yield Finding(message, markup.place(element, "SetName"), hint=hint, is_note=not set_type)
        for name, types in ("Offset", ("reference", "remotereference")), ("MeshName", ("remotereference",)):
            if is_present(markup.attribute(element, name)) and type not in types:
                misleads = name == "Offset" and data.is_sparse and bool(markup.integer(element, name))
                message = f"`{name}` has no effect on the tag {quote(data.tag.name)}, which is of the type {type}"
                hint = "remove it; the indices of sparse data always count from 0"
                yield Finding(
                    message, markup.place(element, name), hint=hint if misleads else "remove it", is_note=not misleads
                )
