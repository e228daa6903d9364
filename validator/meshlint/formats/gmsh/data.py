"""The sections that refer to a mesh: names of groups, periodic links, and data."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place
from meshlint.core.wording import quote
from meshlint.data.array import Array, Numbers
from meshlint.data.array_checks import positions_of
from meshlint.data.cell_checks import index_findings
from meshlint.data.counts import count_mismatch
from meshlint.data.dataset import Dataset, Field, NodeRows
from meshlint.data.faults import COUNT_MISMATCH
from meshlint.data.rules import SHARED_RULES
from meshlint.data.sizes import Count
from meshlint.formats.gmsh.faults import SYNTAX
from meshlint.formats.gmsh.model import GmshFile
from meshlint.formats.gmsh.sections import Sections
from meshlint.formats.gmsh.streams import GRAMMAR, Stream, TextStream
from meshlint.formats.gmsh.version4 import counted
from meshlint.text.numbers import parse_int

_MOST_COMPONENTS = 1 << 16


def _lines(sections: Sections, what: str) -> list[tuple[bytes, Place]]:
    """A count, and so many lines of text."""
    count, declared = sections.count(f"the number of {what}s")
    lines: list[tuple[bytes, Place]] = []
    while len(lines) < count and not sections.is_at_end:
        lines.append(sections.line())
    if len(lines) < count:
        raise Unreadable(COUNT_MISMATCH, count_mismatch(count, len(lines), what, declared, sections.closing))
    return lines


def read_names(sections: Sections, file: GmshFile) -> None:
    count, declared = sections.count("the number of names")
    lines = []
    while not sections.is_at_end:
        lines.append(sections.line())
    for line, place in lines:
        line = b"-1 " + line if sections.version < 2.1 and len(line.split(b'"')[0].split()) == 1 else line
        if refusal := GRAMMAR.refusal(line.removeprefix(b"-"), "physical_name"):
            raise Unreadable(SYNTAX, Finding(str(refusal), place, hint='write the dimension, the tag and "the name"'))
        dimension, tag = map(parse_int, line.split(b'"')[0].split()[:2])
        file.names[dimension, tag] = line.split(b'"')[1].decode(errors="replace")
    if len(lines) != count:
        raise Unreadable(COUNT_MISMATCH, count_mismatch(count, len(lines), "name", declared, sections.closing))


def read_periodic(context: Context, sections: Sections, file: GmshFile) -> None:
    stream, pairs = sections.stream(is_text=sections.version < 4), []
    for _ in range(stream.read("z", "the number of periodic links")[0]):
        stream.read("iii", "the dimension and the two entities of a link")
        if sections.version >= 4:
            counted(stream, "d", "affine transformation")
        elif (
            isinstance(stream, TextStream)
            and stream.item < stream.lines.size
            and stream.lines.raw(stream.item) == b"Affine"
        ):
            stream.item += 1
            stream.read("d" * 16, "the affine transformation")
        (count,) = stream.read("z", "the number of a link's nodes")
        pairs.append(stream.table(count, "zz", "node_pair", "pair of nodes", stream.place())(0, 2))
    stream.end("pair")
    if file.datasets and (known := file.datasets[-1].point_ids):
        # Gmsh itself lists the nodes of entities that it does not save.
        for finding in _unknown_tags(stream.array("nodes", pairs, "i8"), known, "node", "a periodic link")[1]:
            context.report(SHARED_RULES["index-range"], replace(finding, is_note=True))


def _unknown_tags(tags: Array, known: Array, noun: str, who: str) -> tuple[Numbers, list[Finding]]:
    """(tags,) the position of each among the `known` ones, or -1; and the findings about the latter."""
    nodes = NodeRows.of_array(tags, 1)
    positions = positions_of(nodes.rows.values, known.integers())
    nodes = replace(nodes, rows=replace(nodes.rows, values=positions))
    count = Count(known.size, noun, "the file", known.header.place)
    return positions, list(index_findings(Dataset(point_ids=known), nodes, count, lambda _: who))


def read_data(context: Context, sections: Sections, file: GmshFile) -> None:
    names, _, integers = (_lines(sections, f"{kind} tag") for kind in ("string", "real", "integer"))
    numbers = [parse_int(line) if line.isdigit() else -1 for line, _ in integers]
    if len(numbers) < 3 or not 0 < numbers[1] <= _MOST_COMPONENTS or numbers[2] < 0:
        hint = "write 3, and then on a line each the time step, the number of components and the number of rows"
        place = integers[-1][1] if integers else sections.opening
        raise Unreadable(SYNTAX, Finding("the integer tags do not give the shape of the data", place, hint=hint))
    name = names[0][0].strip(b'"').decode(errors="replace") if names else sections.name
    (_, components, count), stream = numbers[:3], sections.stream()
    if sections.name == "ElementNodeData":
        tags, values = _values_at_nodes(stream, count, components, integers[2][1])
    else:
        table = stream.table(count, "i" + "d" * components, "data_row", "row", integers[2][1])
        tags, values = [table(0, 1)], [table(1, 1 + components)]
    stream.end("row")
    is_on_nodes, dataset = sections.name == "NodeData", file.datasets[-1] if file.datasets else None
    if not dataset or not (known := dataset.point_ids if is_on_nodes else file.element_tags):
        return  # the data is for the mesh of another file
    noun, array = "node" if is_on_nodes else "element", stream.array(name, values, "f8", components)
    owners, findings = _unknown_tags(stream.array("tags", tags, "i8"), known, noun, f"the data {quote(name)}")
    context.report(SHARED_RULES["index-range"], findings)
    if sections.name == "ElementNodeData":
        owners = owners.repeat(joined([np.full(len(part), part.shape[1] // components) for part in values]))
    field = Field(replace(array.header, place=sections.opening), None, array, owners)
    (dataset.point_data if is_on_nodes else dataset.cell_data).extend([] if findings else [field])


def _values_at_nodes(
    stream: Stream, count: int, components: int, declared: Place
) -> tuple[list[Numbers], list[Numbers]]:
    """Each row is an element's tag, its number of nodes, and a tuple for each. Rows that are alike form one table."""
    tags, values = [], []
    while count:
        nodes, alike = stream.rows_alike(count, components)
        if not 0 < nodes <= 1000:
            message = f"an element cannot have values at {nodes:,} nodes"
            raise stream.failure(
                Unreadable(SYNTAX, Finding(message, stream.place(0), hint="correct the number, or the components"))
            )
        table = stream.table(alike, "ii" + "d" * nodes * components, "data_row", "row", declared)
        tags.append(table(0, 1))
        values.append(table(2, 2 + nodes * components))
        count -= alike
    return tags, values
