"""The `Include` attribute. A file is read only from the checked file's own folder or below it."""

from bisect import bisect_right
from dataclasses import replace

import numpy as np

from meshlint.arrays.indexing import is_absent
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.named_files import NotFollowed, named_file
from meshlint.core.place import Edit, Place
from meshlint.core.rule import Rule
from meshlint.core.wording import quote
from meshlint.formats.inmost.schema import SCHEMA
from meshlint.text.decoding import decode
from meshlint.text.source_map import EditedText, Text
from meshlint.xml.parse.files import parse_file, parse_xml
from meshlint.xml.parse.tree import Tree
from meshlint.xml.xsd.document import XmlDocument

UNCHECKED = Rule(
    "inmost/unchecked-include",
    "warning",
    "reference",
    "The file that `Include` names lies in the mesh's own folder or below it, and includes no other.",
    "meshlint reads no other file, so that content is not checked. INMOST derails if the file is missing.",
    '<DataSet TagName="HEAT" Include="../heat.txt"/>',
    '<DataSet TagName="HEAT" Include="parts/heat.txt"/>',
)


class _Spliced(EditedText):
    """A place in included text is shown at the attribute, with the included file's line and column as a remark."""

    def __init__(self, original: Text, edits: list[Edit], origins: list[tuple[str, Place]]) -> None:
        super().__init__(original, edits)
        self._origins, self._ranges = origins, self.replaced_ranges()

    def place(self, start: int, end: int | None = None) -> Place:
        index = bisect_right(self._ranges, start, key=lambda span: span[0]) - 1
        if is_absent(index) or start >= self._ranges[index][1]:
            return super().place(start, end)
        (name, place), first = self._origins[index], self._ranges[index][0] + 1
        line_start = max(first, self.data.rfind(b"\n", first, start) + 1)
        line, column = (
            self.data.count(b"\n", first, start) + 1,
            len(self.data[line_start:start].decode(errors="replace")) + 1,
        )
        return place._replace(remark=f"in {name}:{line}:{column}")


def read_with_includes(context: Context) -> XmlDocument | None:
    parsed = parse_file(context)
    if parsed is None:
        return None
    reasons: dict[Place, str | None] = {}
    if spliced := _splice(parsed[0], context, reasons):
        second = replace(context, found={})
        parsed = parse_xml(spliced, second)
        context.found.update(second.found)
    document = parsed and SCHEMA.validate(*parsed, context)
    if document:
        _mark_unread(document, reasons)
    return document


def _includes(tree: Tree) -> list[int]:
    found: list[int] = np.flatnonzero(
        np.isin(tree.attributes.name, [n for n, name in enumerate(tree.attributes.names) if name.lower() == "include"])
    ).tolist()
    return found


def _bare(place: Place) -> Place:
    return place._replace(pointer=None)


def _splice(tree: Tree, context: Context, reasons: dict[Place, str | None]) -> Text | None:
    """Reads included files, and notes for each `Include` attribute why it was not followed, or None."""
    edits: list[Edit] = []
    origins = []
    budget = min(context.limits.file_size, context.limits.unpacked_size) - len(context.source.data)
    for attribute in _includes(tree):
        element, name, place = (
            tree.attributes.owner[attribute],
            tree.value_of(attribute),
            _bare(tree.value_place(attribute)),
        )
        closing = tree.text.place(tree.content_start[element] - 1 - tree.is_self_closed(element), tree.end[element])
        if edits and closing.start < edits[-1].end:
            continue
        content = (
            _load(name, context, budget)
            if tree.attribute_name(attribute) == "Include"
            else "INMOST knows it only as `Include`"
        )
        reasons[place] = content if isinstance(content, str) else None
        if isinstance(content, bytes):
            budget -= len(content)
            context.also_read += [context.path.parent / name] if context.path else []
            edits.append(
                Edit(closing.start, closing.end, b">%s</%s>" % (content, tree.names[tree.name[element]].encode()))
            )
            origins.append((name, place))
    return _Spliced(Text(context.source.data), edits, origins) if edits else None


def _load(name: str, context: Context, most: int) -> bytes | str:
    """The content, or the reason why it is not read."""
    try:
        path = named_file(context.path, name, ())  # its text is quoted in messages, so it must lie beside the mesh
        return decode(path.read_bytes()).data if path.stat().st_size <= most else "it is over the size limit"
    except NotFollowed as reason:
        return str(reason)
    except FileNotFoundError:
        return "there is no such file"
    except OSError:
        return "it cannot be read"


def _mark_unread(document: XmlDocument, reasons: dict[Place, str | None]) -> None:
    tree = document.tree
    unread = set()
    for attribute in _includes(tree):
        place, element = tree.value_place(attribute), tree.attributes.owner[attribute]
        if reason := reasons.get(_bare(place), "it is named in an included file"):
            document.bad_children[element] = True
            unread.add(tree.place(element))
            message = f"the content in {quote(tree.value_of(attribute))} is unchecked, because {reason}"
            document.context.report(
                UNCHECKED,
                Finding(
                    message,
                    place,
                    hint="let `Include` name a plain file beside the mesh, and check the mesh by its path",
                ),
            )
    document.context.withdraw(SCHEMA.own_rules.missing_element, unread)
