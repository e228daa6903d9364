"""Well-formed XML, and attributes of the specification, that INMOST's own parser refuses or loses."""

import re
from collections.abc import Callable

import numpy as np

from meshlint.engine.arrays import Array
from meshlint.engine.findings import Finding, Findings, Fix, editing, fold
from meshlint.engine.rule import rule
from meshlint.engine.saving import marked_or_wide_encoding
from meshlint.engine.spans import as_array, has_text
from meshlint.engine.text import Edit, Place
from meshlint.engine.wording import quote
from meshlint.engine.xml.rules import NOT_WELL_FORMED
from meshlint.formats.inmost.model import Model
from meshlint.formats.inmost.sets import set_trees

_OTHER_READERS = re.compile(r"\.(grid|p?vtk|pvtu|msh|grdecl)")


def _attributes(model: Model, type: str, name: str, test: Callable[[str], object] = lambda _: True) -> Array:
    attributes = model.document.valid_attribute(model.document.of_type(type), name)
    found: Array = attributes[model.document.values_where(attributes, lambda value: test(value.strip().lower()))]
    return found


def _values(model: Model, attributes: Array, message: str, hint: str | None = None) -> Findings:
    tree = model.document.tree
    return fold(
        attributes, lambda one: Finding(message.format(quote(tree.value_of(one))), tree.value_place(one), hint=hint)
    )


@rule(
    "inmost/encoding",
    "warning",
    "compat",
    bad="saved as UTF-8 with a byte order mark",
    good="saved as UTF-8",
    fixable=True,
)
def encoding(model: Model) -> Findings:
    """The file has no byte order mark and is not UTF-16.

    The reader refuses it.
    """
    return marked_or_wide_encoding(model.document.reading.source, "INMOST")


@rule("inmost/file-name", "warning", "compat", bad="box.grid.xml", good="box_grid.xml")
def file_name(model: Model) -> Findings:
    """The file's name does not hold the extension of another mesh format.

    INMOST picks its reader by a substring of the path, and hands the file to the wrong one.
    """
    path = model.document.reading.path
    if path and path.suffix == ".xml" and (other := _OTHER_READERS.search(path.name)):
        yield Finding(
            f"INMOST takes a file whose name holds {quote(other[0])} for another format", Place(0, 0), hint="rename it"
        )


@rule("inmost/doctype", "warning", "compat", bad="<!DOCTYPE ParallelMesh>", good="no DOCTYPE")
def doctype(model: Model) -> Findings:
    """The file has no document type declaration.

    The reader refuses it.
    """
    asides = model.document.asides
    if asides.doctype:
        yield Finding(
            "the reader refuses a DOCTYPE",
            asides.text.place(asides.doctype[0], asides.doctype[0] + 9),
            hint="remove it",
        )


@rule("inmost/attribute-spelling", "warning", "compat", bad="<Tag Name='P'>", good='<Tag Name="P">')
def attribute_spelling(model: Model) -> Findings:
    """Attribute values stand in double quotes, and are plain ASCII without tabs, line breaks or entities.

    The reader keeps single quotes as part of the value, so `'10'` is 0. It does not decode entities, and the rest
    derails it.
    """
    document, attributes = model.document, model.document.tree.attributes
    single = np.flatnonzero(as_array(document.tree.text.data)[attributes.value_end] == ord("'"))
    yield from _values(
        model, single, "the reader takes the single quotes around {} as part of the value", "use double quotes"
    )
    every = np.arange(len(attributes.name))
    odd = every[document.values_where(every, lambda value: not value.isascii() or re.search("[\t\r\n]", value))]
    yield from _values(model, odd, "a tab, line break or non-ASCII character, as in {}, derails the reader")
    if document.asides.references and NOT_WELL_FORMED not in document.reading.found:
        escaped = every[document.values_where(every, re.compile("[&<]").search)]
        yield from _values(
            model, escaped, "the reader does not decode the entities in {}", "use a name that needs none"
        )


def _sections(model: Model) -> tuple[Array, Array, Array, Array]:
    """The elements that hold data, and for each CDATA section its holder's index there and its range."""
    document, tree = model.document, model.document.tree
    holders = document.of_type("nodes", "connections", "set", "dataSet")
    holders = holders[~document.bad_children[holders] & (tree.child_counts(holders) == 0)]
    starts, ends = document.cdata_ranges()
    holder = tree.content_start[holders].searchsorted(starts, "right") - 1
    inside = (holder >= 0) & (ends <= np.append(tree.content_end[holders], 0)[holder])
    return holders, holder[inside], starts[inside], ends[inside]


@rule("inmost/cdata", "warning", "compat", bad="<Nodes>0 0 0</Nodes>", good="<Nodes><![CDATA[ 0 0 0 ]]></Nodes>")
def cdata(model: Model) -> Findings:
    """`Nodes`, `Connections`, `Set` and `DataSet` hold exactly one CDATA section, even when empty, and nothing else.

    Otherwise the reader hangs, crashes, or swallows what follows.
    """
    tree, (holders, holder, starts, ends) = model.document.tree, _sections(model)
    wrong = np.bincount(holder, minlength=len(holders)) != 1
    for outside in (tree.content_start[holders[holder]], starts), (ends, tree.content_end[holders[holder]]):
        wrong[holder[has_text(tree.text.data, *outside)]] = True
    wrappers = tree.children(model.document.of_type("dataSet"), "Sets")
    hint = "put all its content, even none, in one `<![CDATA[ ... ]]>`"

    def describe(element: int) -> Finding:
        return Finding(
            f"the reader needs the content of {quote(tree.name_of(element))} to be exactly one CDATA section",
            tree.place(element),
            hint=hint,
        )

    yield from fold(holders[wrong], describe)
    yield from fold(
        wrappers, lambda element: Finding("the reader hangs on `Sets` inside `DataSet`", tree.place(element), hint=hint)
    )


@rule(
    "inmost/token-touches-end",
    "warning",
    "compat",
    bad="<![CDATA[ 0.1 0.2]]>",
    good="<![CDATA[ 0.1 0.2 ]]>",
    fixable=True,
)
def token_touches_end(model: Model) -> Findings:
    """A blank comes before `]]>`, except in `Connections` and sparse data and after a count in parentheses.

    The reader silently drops a token that touches it. The specification's own example is written so.
    """
    tree, (holders, holder, starts, ends) = model.document.tree, _sections(model)
    data, elements = tree.text.data, holders[holder]
    exempt = tree.has_name(elements, "Connections") | np.isin(
        elements, [one.element for one in model.datasets if one.is_sparse]
    )
    exempt |= has_text(data, ends, tree.content_end[elements])  # a blank here could split a token in two
    places = []
    for start, end in np.stack([starts, ends], axis=1)[
        ~exempt & (ends > starts) & (as_array(data)[ends - 1] > 32)
    ].tolist():
        tail = data[max(start, end - 200) : end]
        if not re.search(rb"\*\s*\([^*]*\)\Z", tail):
            places.append(tree.text.place(end - len(tail.split()[-1]), end))
    own = [
        place
        for place in places
        if not place.remark and model.document.reading.source.data.startswith(b"]]>", place.end)
    ]
    fix = editing(lambda: (Edit(place.end, place.end, b" ") for place in own)) if own else None
    message = "the reader drops this token, because it touches `]]>`"
    return fold(range(len(places)), lambda hit: Finding(message, places[hit], hint="put a blank before `]]>`", fix=fix))


@rule(
    "inmost/dimension-attribute",
    "warning",
    "compat",
    bad='<Nodes Dimension="2">',
    good='<Nodes Dimensions="2">',
    fixable=True,
)
def dimension_attribute(model: Model) -> Findings:
    """`Nodes` has `Dimensions`, not the specification's `Dimension`, and it is 2 or 3.

    The reader ignores `Dimension` and groups the numbers in threes. It refuses other dimensions.
    """
    tree, source = model.document.tree, model.document.reading.source
    for attribute in _attributes(model, "nodes", "Dimension").tolist():
        place = tree.attribute_place(attribute)
        alone = model.markup.attribute(int(tree.attributes.owner[attribute]), "Dimensions") < 0
        fixable = alone and source.data[place.start : place.end].lower() == b"dimension"
        yield Finding(
            "the reader ignores `Dimension`",
            place,
            hint="write `Dimensions`",
            fix=_append_s(place) if fixable else None,
        )
    unsupported = _attributes(model, "nodes", "Dimensions", lambda value: value.lstrip("+0") not in ("2", "3"))
    yield from _values(model, unsupported, "the reader refuses {} dimensions")


def _append_s(place: Place) -> Fix:
    return editing(lambda: [Edit(place.end, place.end, b"s")])


@rule("inmost/second-mesh", "warning", "compat", bad="<Mesh>...</Mesh><Mesh>...</Mesh>", good="one `Mesh` in each file")
def second_mesh(model: Model) -> Findings:
    """The file holds one mesh. meshlint checks each by itself, as the specification has it.

    The reader merges them without restarting the indices, so node 0 of the second mesh is node 0 of the first.
    """
    message = "the reader merges this mesh into the first, and its indices then name the first one's elements"
    return fold(
        [mesh.element for mesh in model.meshes[1:]], lambda mesh: Finding(message, model.document.tree.place(mesh))
    )


@rule(
    "inmost/set-attribute",
    "warning",
    "compat",
    bad='<Set Comparator="Identificator">',
    good='<Set Comparator="Handle">',
)
def set_attribute(model: Model) -> Findings:
    """A set's comparator and links are ones that the reader handles.

    It crashes on `Identificator` in a set with members, takes the specification's `Identificators` for `Unsorted`, and
    with an `Offset` on `Sets` loses a link to the last set.
    """
    tree = model.document.tree
    sorted_sets = _attributes(model, "set", "Comparator", "identificator".__eq__)
    owners = tree.attributes.owner[sorted_sets]
    filled = has_text(tree.text.data, tree.content_start[owners], tree.content_end[owners])
    yield from _values(model, sorted_sets[filled], "the reader crashes on {} in a set with members")
    unknown = _attributes(model, "set", "Comparator", ("identificators", "unordered").__contains__)
    yield from _values(
        model, unknown, "the reader does not know {}, and leaves the set unsorted", "write `Unsorted` if that is meant"
    )
    for sets in set_trees(model):
        links = [
            (number, link)
            for link, targets in sets.links.items()
            for number, target in targets.items()
            if target == len(sets.offsets) - 1 and sets.offsets[number] > 0
        ]
        for number, link in links[:1]:
            yield Finding(
                "with an `Offset` on `Sets`, the reader loses a link to the last set",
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
def tag_attribute(model: Model) -> Findings:
    """A tag is not a `RemoteReference`, its `Sparse` lists kinds, and its name does not start with `PROTECTED`.

    The reader silently loads a remote reference as the real number 0, makes a tag with `Sparse="True"` dense, and
    keeps such names for itself.
    """
    yield from _values(
        model,
        _attributes(model, "tag", "Type", "remotereference".__eq__),
        "the reader takes {} for `Real`, and loads every value as 0",
    )
    yield from _values(
        model,
        _attributes(model, "tag", "Sparse", "true".__eq__),
        "the reader ignores {} here, and makes the tag dense",
        "list the kinds, as in `Definition`",
    )
    names = _attributes(model, "tag", "Name")
    reserved = names[model.document.values_where(names, lambda name: name.startswith("PROTECTED"))]
    yield from _values(model, reserved, "{} may clash with one of the library's own tags, and the writer leaves it out")


@rule("inmost/ignored-attribute", "note", "compat", bad='<Mesh Name="Box">', good="<Mesh>")
def ignored_attribute(model: Model) -> Findings:
    """No attribute is one that the specification has and the reader does not know.

    The reader prints a message for `Layers`, `Element`, `HighOrder` and a mesh's `Name`, and goes on without harm.
    """
    tree = model.document.tree
    pairs = (("parallelMesh", "Layers"), ("parallelMesh", "Element"), ("mesh", "Name"), ("connections", "HighOrder"))
    ignored = np.sort(np.concatenate([_attributes(model, *pair) for pair in pairs]))
    return fold(
        ignored, lambda one: Finding(f"the reader ignores {quote(tree.attribute_name(one))}", tree.attribute_place(one))
    )
