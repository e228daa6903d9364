"""Well-formed XML that INMOST's own parser refuses or loses."""

import re

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.arrays.spans import as_array, has_text
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, editing, fold
from meshlint.core.place import FILE_START, Edit
from meshlint.core.rule import rule
from meshlint.core.wording import quote
from meshlint.formats.inmost.model import InmostFile
from meshlint.text.encoding_checks import marked_or_wide_encoding
from meshlint.xml.parse.rules import NOT_WELL_FORMED

_NUMBER_OR_WORD, _WORDS = ("Size", "Parent", "Child", "Sibling", "Sparse"), ("variable", "unset", "true", "false")
_OTHER_READERS = re.compile(r"\.(grid|p?vtk|pvtu|msh|grdecl)")


@rule(
    "inmost/encoding",
    "warning",
    "compat",
    bad="<byte order mark><ParallelMesh>",
    good="<ParallelMesh>",
    fixable=True,
)
def encoding(model: InmostFile) -> Findings:
    """The file has no byte order mark and is not UTF-16.

    INMOST refuses it.
    """
    return marked_or_wide_encoding(model.document.context.source, "INMOST")


@rule("inmost/file-name", "warning", "compat", bad="box.grid.xml", good="box_grid.xml")
def file_name(model: InmostFile) -> Findings:
    """The file's name does not hold the extension of another mesh format.

    INMOST picks its reader by a substring of the path, and hands the file to the wrong one.
    """
    path = model.document.context.path
    if path and path.suffix == ".xml" and (other := _OTHER_READERS.search(path.name)):
        yield Finding(
            f"INMOST takes a file whose name holds {quote(other[0])} for another format", FILE_START, hint="rename it"
        )


@rule("inmost/doctype", "warning", "compat", bad="<!DOCTYPE ParallelMesh>", good="no DOCTYPE")
def doctype(model: InmostFile) -> Findings:
    """The file has no document type declaration.

    INMOST refuses it.
    """
    non_elements = model.document.non_elements
    if non_elements.doctype:
        yield Finding(
            "INMOST refuses a DOCTYPE",
            non_elements.text.place(non_elements.doctype[0], non_elements.doctype[0] + 9),
            hint="remove it",
        )


@rule("inmost/attribute-spelling", "warning", "compat", bad="<Nodes Number='9'>", good='<Nodes Number="9">')
def attribute_spelling(model: InmostFile) -> Findings:
    """Attribute values stand in double quotes, and are plain ASCII without tabs, line breaks or entities. A word
    such as a `Type` has no blank around it.

    INMOST keeps single quotes as part of the value, so `'10'` is 0. It does not decode entities, and the rest
    derails it.
    """
    document, attributes = model.document, model.document.tree.attributes
    single = np.flatnonzero(as_array(document.tree.text.data)[attributes.value_end] == ord("'"))
    yield from model.document.at_values(
        single, "INMOST takes the single quotes around {value} as part of the value", "use double quotes"
    )
    every = np.arange(len(attributes.name))
    odd = every[document.values_where(every, lambda value: not value.isascii() or re.search("[\t\r\n]", value))]
    yield from model.document.at_values(
        odd,
        "a tab, line break or non-ASCII character, as in {value}, derails INMOST",
        hint="use only ASCII letters, digits and plain blanks",
    )
    is_word = np.array([name in ("Type", "SetType", "Comparator") for name in attributes.names], bool)[attributes.name]
    may_be_word = np.array([name in _NUMBER_OR_WORD for name in attributes.names], bool)[attributes.name]
    is_word |= may_be_word & document.values_where(every, lambda value: value.strip().lower() in _WORDS)
    padded = every[is_word & document.values_where(every, lambda value: value != value.strip(" "))]
    yield from document.at_values(padded, "INMOST does not know {value}, with its blank", "remove the blank")
    if document.non_elements.references and not document.context.reported(NOT_WELL_FORMED):
        references = document.non_elements.flat_offsets([start for start, _ in document.non_elements.references])
        escaped = every[references.searchsorted(attributes.value_start) < references.searchsorted(attributes.value_end)]
        yield from model.document.at_values(
            escaped,
            "INMOST does not decode the entities in {value}",
            "write the character itself, or use a name without it",
        )


def _sections(model: InmostFile) -> tuple[Indices, Indices, Indices, Indices]:
    """The elements that hold data, and for each CDATA section its holder's index there and its range."""
    document, tree = model.document, model.document.tree
    holders = document.of_type("nodes", "connections", "set", "dataSet")
    holders = holders[~document.bad_children[holders] & (tree.child_counts(holders) == 0)]
    starts, ends = document.cdata_ranges()
    holder = tree.content_start[holders].searchsorted(starts, "right") - 1
    inside = is_present(holder) & (ends <= np.append(tree.content_end[holders], 0)[holder])
    return holders, holder[inside], starts[inside], ends[inside]


@rule(
    "inmost/cdata",
    "warning",
    "compat",
    bad='<DataSet TagName="HEAT">21.5 14</DataSet>',
    good='<DataSet TagName="HEAT" Include="parts/heat.txt"/>',
)
def cdata(model: InmostFile) -> Findings:
    """`Nodes`, `Connections`, `Set` and `DataSet` hold exactly one CDATA section, even when empty, and nothing else.

    Otherwise INMOST hangs, crashes, or swallows what follows.
    """
    tree, (holders, holder, starts, ends) = model.document.tree, _sections(model)
    wrong = np.bincount(holder, minlength=len(holders)) != 1
    for outside in (tree.content_start[holders[holder]], starts), (ends, tree.content_end[holders[holder]]):
        wrong[holder[has_text(tree.text.data, *outside)]] = True
    wrappers = tree.children(model.document.of_type("dataSet"), "Sets")
    hint = "put all its content, even none, in one `<![CDATA[ ... ]]>`"

    def describe(element: int) -> Finding:
        return Finding(
            f"INMOST needs the content of {quote(tree.name_of(element))} to be exactly one CDATA section",
            tree.place(element),
            hint=hint,
        )

    yield from fold(holders[wrong], describe)
    yield from fold(
        wrappers, lambda element: Finding("INMOST hangs on `Sets` inside `DataSet`", tree.place(element), hint=hint)
    )


@rule(
    "inmost/token-touches-end",
    "warning",
    "compat",
    bad='<DataSet TagName="HEAT"><![CDATA[ 21.5 14]]></DataSet>',
    good='<DataSet TagName="HEAT" Include="parts/heat.txt"/>',
    fixable=True,
)
def token_touches_end(model: InmostFile) -> Findings:
    """A blank comes before `]]>`, except in `Connections` and sparse data and after a count in parentheses.

    INMOST silently drops a token that touches it. The specification's own example is written so.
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
        if not place.remark and model.document.context.source.data.startswith(b"]]>", place.end)
    ]
    fix = editing(lambda: (Edit(place.end, place.end, b" ") for place in own)) if own else None
    message = "INMOST drops this token, because it touches `]]>`"
    return fold(range(len(places)), lambda hit: Finding(message, places[hit], hint="put a blank before `]]>`", fix=fix))


@rule("inmost/second-mesh", "warning", "compat", bad="<Mesh>...</Mesh><Mesh>...</Mesh>", good="one `Mesh` in each file")
def second_mesh(model: InmostFile) -> Findings:
    """The file holds one mesh. meshlint checks each by itself, as the specification has it.

    INMOST merges them without restarting the indices, so node 0 of the second mesh is node 0 of the first.
    """
    message = "INMOST merges this mesh into the first, and its indices then name the first one's elements"
    return fold(
        [mesh.element for mesh in model.meshes[1:]],
        lambda mesh: Finding(message, model.document.tree.place(mesh), hint="put each mesh in a file of its own"),
    )
