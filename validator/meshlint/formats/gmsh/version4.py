"""The entities, nodes and elements of version 4.1, which come in blocks."""

import numpy as np

from meshlint.arrays.indexing import offsets_of
from meshlint.arrays.ragged import Ragged
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place
from meshlint.core.wording import amount
from meshlint.data.dataset import NodeRows
from meshlint.data.faults import COUNT_MISMATCH
from meshlint.formats.gmsh.faults import SYNTAX, UNKNOWN_ENTITY
from meshlint.formats.gmsh.model import ENTITY_NOUNS, GmshFile, cell_type, dimension_of
from meshlint.formats.gmsh.sections import Sections
from meshlint.formats.gmsh.streams import Stream, TextStream
from meshlint.mesh.cell_types import CELL_TYPES

_LONGEST_LIST = 1 << 20


def counted(stream: Stream, letter: str, what: str) -> list[int]:
    (count,) = stream.read("z", f"the number of {what}")
    return stream.read(letter * min(count, _LONGEST_LIST), f"the {amount(count, 'value')} of the {what}")


def read_entities(sections: Sections, file: GmshFile) -> None:
    stream, is_partitioned = sections.stream(), sections.name == "PartitionedEntities"
    if is_partitioned:
        stream.read("z", "the number of partitions")
        for tag in counted(stream, "ii", "ghost entities")[::2]:
            file.groups_of |= {(dimension, tag): [] for dimension in range(4)}
    for dimension, count in enumerate(stream.read("zzzz", "the numbers of entities")):
        noun = ENTITY_NOUNS[dimension]
        for _ in range(count):
            tag, *_ = stream.read("iii" if is_partitioned else "i", f"the tag of a {noun}")
            if is_partitioned:
                counted(stream, "i", "partitions")
            stream.read("d" * (6 if dimension else 3), f"the bounds of {noun} {tag}")
            file.groups_of[dimension, tag] = counted(stream, "i", f"physical tags of {noun} {tag}")
            if dimension:
                counted(stream, "i", f"bounding entities of {noun} {tag}")
    stream.end("entity")


def _head(sections: Sections, stream: Stream, noun: str) -> tuple[int, int, Place]:
    """The numbers of blocks and of all that they hold, and the place of the latter."""
    if isinstance(stream, TextStream) and len(stream.lines) > 1 and stream.lines.widths[0] in (1, 2):
        version = "2.2" if stream.lines.widths[0] == 1 else "4.0"
        message = f"the header says version 4.1, but `${sections.name}` is laid out as in {version}"
        related = [("the version is given here", sections.version_place)]
        raise Unreadable(
            SYNTAX, Finding(message, stream.lines.row_place(0), related, f"write {version} in `$MeshFormat`")
        )
    blocks, total, _, _ = stream.read("zzzz", f"the numbers of blocks and {noun}s, and the least and greatest tag")
    return blocks, total, stream.place(3)


def _check_total(context: Context, total: int, found: int, noun: str, declared: Place) -> None:
    if total != found:
        message = f"{amount(total, noun)} are declared, but the blocks hold {found:,}"
        context.report(COUNT_MISMATCH, Finding(message, declared, hint=f"write {found} here", values=(found, total)))


def read_nodes(context: Context, sections: Sections, file: GmshFile) -> None:
    stream = sections.stream()
    blocks, total, declared = _head(sections, stream, "node")
    tags, positions = [], []
    for _ in range(blocks):
        dimension, entity, is_parametric, count = stream.read("iiiz", "the head of a block of nodes")
        if not 0 <= dimension <= 3 or is_parametric not in (0, 1):
            message = f"a block of nodes cannot start with `{dimension} {entity} {is_parametric}`"
            hint = "write its entity's dimension and tag, and 0 or 1; or the count of the block before it is wrong"
            raise stream.failure(Unreadable(SYNTAX, Finding(message, stream.place(4), hint=hint)))
        file.groups_of.setdefault((dimension, entity), [])
        place = stream.place()
        tags.append(stream.table(count, "z", "node_tag", "node tag", place)(0, 1))
        positions.append(
            stream.table(count, "d" * (3 + dimension * is_parametric), "position", "position", place)(0, 3)
        )
    stream.end("node")
    _check_total(context, total, sum(map(len, tags)), "node", declared)
    file.set_nodes(stream.array("tags", tags, "i8"), stream.array("nodes", positions, "f8", 3), declared)


def read_elements(context: Context, sections: Sections, file: GmshFile) -> None:
    stream = sections.stream()
    blocks, total, declared = _head(sections, stream, "element")
    tags, nodes, heads, strangers = [], [], [], []
    for _ in range(blocks):
        dimension, entity, number, count = stream.read("iiiz", "the head of a block of elements")
        try:
            type = cell_type(number, stream.place(2))
        except Unreadable as error:
            raise stream.failure(error) from None
        if (dimension, entity) not in file.groups_of or dimension != dimension_of(type):
            strangers.append(_unknown_entity(stream, dimension, entity, type))
        width, groups = CELL_TYPES[type].nodes, file.groups_of.get((dimension, entity), [])
        table = stream.table(count, "z" * (1 + width), "block_element", CELL_TYPES[type].name, stream.place())
        tags.append(table(0, 1))
        nodes.append(table(1, 1 + width))
        heads.append((count, type, width, min(max(entity, -1), (1 << 31) - 1), bool(groups)))
        for group in groups or [0]:
            file.count_in((dimension, abs(group)), count)
    stream.end("element")
    context.report(UNKNOWN_ENTITY, strangers[:1])
    _check_total(context, total, sum(map(len, tags)), "element", declared)
    counts, types, widths, entities, is_in_group = np.array(heads, np.int32).reshape(-1, 5).T
    array, offsets = stream.array("elements", nodes, "i8"), offsets_of(widths.repeat(counts))
    nodes.clear()
    rows = NodeRows(Ragged(offsets, array.integers()), array, offsets[:-1])
    dataset = file.set_elements(
        stream.array("tags", tags, "i8"), types.astype(np.int16).repeat(counts), rows, entities.repeat(counts)
    )
    dataset.is_in_group = is_in_group.astype(bool).repeat(counts)


def _unknown_entity(stream: Stream, dimension: int, entity: int, type: int) -> Finding:
    if dimension != dimension_of(type):
        message = f"this block is of dimension {dimension}, but a {CELL_TYPES[type].name} has {dimension_of(type)}"
        return Finding(message, stream.place(4), hint="correct the dimension or the type")
    message = f"this block names {ENTITY_NOUNS[dimension]} {entity}, which neither `$Entities` nor `$Nodes` has"
    return Finding(message, stream.place(3), hint="correct the tag, or add the entity to `$Entities`")
