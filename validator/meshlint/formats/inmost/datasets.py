"""Reads the tags, and works out what each `DataSet` describes."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from meshlint.arrays.indexing import is_present
from meshlint.core.finding import Finding, Remark
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import did_you_mean, plural, quote, series
from meshlint.formats.inmost.counts import checked_count
from meshlint.formats.inmost.elements import MeshElement
from meshlint.formats.inmost.language import DataItems, read_items
from meshlint.formats.inmost.markup import KINDS, NOUNS, Markup
from meshlint.text.numbers import parse_int

DUPLICATE_NAME = Rule(
    "inmost/duplicate-name",
    "error",
    "reference",
    "No two tags or sets of a mesh, and no two meshes, have the same name.",
    "INMOST silently merges them.",
    '<Set Name="TOP"/><Set Name="TOP"/>',
    '<Set Name="TOP"/><Set Name="BOTTOM"/>',
)
UNKNOWN_NAME = Rule(
    "inmost/unknown-name",
    "error",
    "reference",
    "The tag, set or mesh that some data names exists. A mesh is looked for only in a file of several named ones.",
    "INMOST refuses the file.",
    '<DataSet TagName="HAET"><![CDATA[ 21.5 14 ]]></DataSet>',
    '<DataSet TagName="HEAT" Include="parts/heat.txt"/>',
)
DATA_TARGET = Rule(
    "inmost/data-target",
    "error",
    "reference",
    "A `DataSet` says which elements it describes, unless its tag has only one kind, and the tag is defined on them.",
    "INMOST refuses the first, and crashes on data for a kind outside the tag's `Definition`.",
    '<Tag Definition="Cells"/> ... <DataSet SetType="Nodes">',
    '<Tag Definition="Cells"/> ... <DataSet SetType="Cells">',
)


@dataclass(frozen=True)
class Tag:
    element: int
    name: str
    type: str
    size: int | None
    """None for a variable size."""
    kinds: tuple[str, ...]
    sparse: tuple[str, ...]


@dataclass(frozen=True)
class DataSet:
    mesh: MeshElement
    element: int
    tag: Tag
    kind: str
    """The kind of element described, or `SetData`."""
    noun: str
    count: int | None
    """How many elements it describes, if that is known."""
    listed: Place
    is_sparse: bool
    items: DataItems


def _read_tags(mesh: MeshElement) -> tuple[dict[str, Tag | None], bool]:
    """The tags, None for one that is broken or given twice; and whether they are all."""
    markup = mesh.markup
    tags: dict[str, Tag | None] = {}
    elements: list[int] = []
    complete = not markup.is_unsure(mesh.element)
    for group in markup.children(mesh.element, "Tags"):
        elements += (found := markup.children(group, "Tag"))
        checked_count(markup, group, len(found), "tag")
        complete &= not markup.is_unsure(group)
    for element in elements:
        name, type, size = (
            markup.value(element, "Name") or "",
            markup.word(element, "Type", "Real"),
            markup.word(element, "Size", "-1"),
        )
        definition, sparse = markup.word(element, "Definition"), markup.word(element, "Sparse", "None")
        complete &= is_present(markup.attribute(element, "Name"))
        if name in tags or not (type and size and definition and sparse):
            tags[name] = None
            continue
        kinds = tuple(kind for kind in KINDS if kind in definition)
        fixed = None if size.lower() in ("variable", "-1") else parse_int(size)
        tags[name] = Tag(
            element,
            name,
            type.lower(),
            fixed,
            kinds,
            kinds if sparse == "True" else tuple(kind for kind in KINDS if kind in sparse),
        )
    report_duplicate_names(mesh.markup, elements, "tag")
    return tags, complete


def report_duplicate_names(markup: Markup, elements: list[int], noun: str) -> None:
    first: dict[str | None, int] = {}
    for element in elements:
        name = markup.value(element, "Name")
        if name and (earlier := first.setdefault(name, element)) != element:
            related = [("first here", markup.place(earlier, "Name"))]
            markup.report(
                DUPLICATE_NAME,
                Finding(
                    f"there are two {plural(noun)} named {quote(name)}",
                    markup.place(element, "Name"),
                    related,
                    hint="rename one of the two, or merge them",
                ),
            )


def unknown_name(noun: str, name: str, known: Iterable[str | None], place: Place) -> Finding:
    return Finding(
        f"there is no {noun} named {quote(name)}",
        place,
        hint=did_you_mean(name, islice(filter(None, known), 200)) or f"correct the name, or declare the {noun}",
    )


def read_datasets(mesh: MeshElement) -> list[DataSet]:
    markup, (tags, complete) = mesh.markup, _read_tags(mesh)
    found = []
    for group in markup.children(mesh.element, "Data"):
        elements = markup.children(group, "DataSet")
        checked_count(markup, group, len(elements), "`DataSet` element")
        for element in elements:
            name = markup.value(element, "TagName") or ""
            if name not in tags and complete and is_present(markup.attribute(element, "TagName")):
                markup.report(UNKNOWN_NAME, unknown_name("tag", name, tags, markup.place(element, "TagName")))
            elif (tag := tags.get(name)) and (dataset := _read_dataset(mesh, element, tag)):
                found.append(dataset)
    return found


def _read_dataset(mesh: MeshElement, element: int, tag: Tag) -> DataSet | None:
    markup = mesh.markup
    set_name, set_type, sparse = (
        markup.value(element, "SetName"),
        markup.word(element, "SetType"),
        markup.word(element, "Sparse"),
    )
    target = (
        _set_target(mesh, element, tag, set_name)
        if set_name
        else None
        if set_type is None
        else _kind_target(mesh, element, tag, set_type)
    )
    if target is None or sparse is None or markup.is_unsure(element):
        return None
    kind, noun, count, listed = target
    is_sparse = markup.is_true(element, "Sparse") if sparse else kind in tag.sparse
    content = markup.spans(markup.children(element, "Sets")[:1] or [element])
    set_size = np.array([np.nan if count is None else count], float)
    items = read_items(markup.document.context, markup.tree.text, content, tag.type, set_size, sparse=is_sparse)
    return None if items.broken.any() else DataSet(mesh, element, tag, kind, noun, count, listed, is_sparse, items)


def _definition(mesh: MeshElement, tag: Tag) -> Remark:
    return f"the tag is defined on {series(tag.kinds) or 'nothing'}", mesh.markup.place(tag.element, "Definition")


def _kind_target(mesh: MeshElement, element: int, tag: Tag, set_type: str) -> tuple[str, str, int | None, Place] | None:
    kind = set_type.capitalize() or (tag.kinds[0] if len(tag.kinds) == 1 else "")
    if kind in tag.kinds:
        return kind, NOUNS[kind], *mesh.listed[kind]
    problems = {
        "Setdata": "`SetData` needs a `SetName`",
        "": f"`SetType` must say which kind of element this data for {quote(tag.name)} describes",
    }
    message = problems.get(kind) or f"the tag {quote(tag.name)} is not defined on {quote(kind)}"
    mesh.markup.report(
        DATA_TARGET,
        Finding(
            message,
            mesh.markup.place(element, "SetType"),
            [_definition(mesh, tag)],
            hint="name a kind of the tag's `Definition` in `SetType`; with `SetData`, add `SetName`",
        ),
    )
    return None


def _set_target(mesh: MeshElement, element: int, tag: Tag, name: str) -> tuple[str, str, int | None, Place] | None:
    markup, number, members = mesh.markup, mesh.set_numbers.get(name), mesh.member_references
    if number is None:
        if mesh.listed["Sets"][0] is not None and "" not in mesh.set_numbers:
            markup.report(UNKNOWN_NAME, unknown_name("set", name, mesh.set_numbers, markup.place(element, "SetName")))
        return None
    own = np.arange(*members.rows.searchsorted([number, number + 1]))
    for member in own[~np.isin(members.kinds[own], [KINDS.index(kind) for kind in tag.kinds])][:1]:
        message = (
            f"the tag {quote(tag.name)} is not defined on {quote(KINDS[members.kinds[member]])}, "
            f"but the set {quote(name)} holds one"
        )
        markup.report(
            DATA_TARGET,
            Finding(
                message,
                markup.place(element, "SetName"),
                [("this one", members.place(member)), _definition(mesh, tag)],
                hint="add that kind to the tag's `Definition`, or take the member out of the set",
            ),
        )
    size = int(mesh.set_sizes[number])
    return "SetData", "set member", None if size < 0 else size, markup.tree.place(mesh.sets[number])
