"""The nodes and elements of version 2."""

from dataclasses import replace

import numpy as np

from meshlint.arrays.blocks import joined
from meshlint.arrays.grouping import duplicates_in, grouped, pair_keys
from meshlint.arrays.hashing import mix
from meshlint.arrays.indexing import flagged, offsets_of, ranges
from meshlint.arrays.ragged import Ragged
from meshlint.arrays.types import Indices, Integers
from meshlint.core.finding import Finding, fold
from meshlint.core.format import Match, Skipped
from meshlint.core.limits import Unreadable
from meshlint.core.place import Place
from meshlint.data.array import Array
from meshlint.data.counts import count_mismatch
from meshlint.data.dataset import NodeRows
from meshlint.data.faults import COUNT_MISMATCH
from meshlint.data.text_array import TextArray
from meshlint.formats.gmsh.faults import SYNTAX
from meshlint.formats.gmsh.model import GmshFile, cell_type, dimension_of
from meshlint.formats.gmsh.sections import Sections
from meshlint.formats.gmsh.streams import BinaryStream, check_rows
from meshlint.mesh.cell_types import CELL_TYPES
from meshlint.text.tokens import Tokens

_HEAD = 3
"""A row of text starts with the element's tag, its type, and its number of further tags."""


def read_nodes(sections: Sections, file: GmshFile) -> None:
    count, declared = sections.count("the number of nodes")
    if sections.name == "ParametricNodes" and sections.is_binary:
        reason = "meshlint does not check binary MSH 2 with parametric nodes"
        raise Skipped(Match("unread", reason, "convert it with `gmsh FILE -save -format msh41`"))
    if sections.name == "ParametricNodes":
        rows = _rows(sections, "parametric_node", "node", count, declared)
        tags, positions = (
            rows.select(rows.offsets[:-1]),
            rows.select(np.add.outer(rows.offsets[:-1], [1, 2, 3]).ravel()),
        )
        file.set_nodes(TextArray.of("tags", tags, "i8"), TextArray.of("nodes", positions, "f8", 3), declared)
        return
    stream = sections.stream()
    table = stream.table(count, "iddd", "node", "node", declared)
    stream.end("node")
    file.set_nodes(stream.array("tags", [table(0, 1)], "i8"), stream.array("nodes", [table(1, 4)], "f8", 3), declared)


def _rows(sections: Sections, rule: str, noun: str, count: int, declared: Place) -> Tokens:
    rows = sections.rows()
    if len(rows) != count:
        end = rows.row_place(count) if count < len(rows) else sections.closing
        raise Unreadable(COUNT_MISMATCH, count_mismatch(count, len(rows), noun, declared, end))
    check_rows(rule, rows)
    return rows


def read_elements(sections: Sections, file: GmshFile) -> None:
    count, declared = sections.count("the number of elements")
    stream = sections.stream() if sections.is_binary else None
    if isinstance(stream, BinaryStream):
        tags, types, nodes, labels = _binary_elements(stream, count)
    else:
        tags, types, nodes, labels = _text_elements(
            _rows(sections, "element", "element", count, declared).as_integers()
        )
    groups, entities = labels
    for type, rows in grouped(types):
        for group, size in zip(*np.unique(groups[rows], return_counts=True), strict=True):
            file.count_in((dimension_of(type), int(group)), int(size))
    # An element is listed once for each of its groups. The copies stay in the list as empty cells.
    is_copy = flagged(len(types), _copies(nodes.rows, types, groups, entities))
    dataset = file.set_elements(tags, types * ~is_copy, replace(nodes, rows=nodes.rows.blanked(is_copy)), entities)
    dataset.is_in_group = groups != 0


def _text_elements(rows: Tokens) -> tuple[Array, Integers, NodeRows, list[Integers]]:
    """Their tags, their types, their nodes, and (elements,) the physical and the elementary tags."""
    firsts, values = rows.offsets[:-1], rows.integers
    numbers, extra = values[firsts + 1], values[firsts + 2]

    def describe(row: int) -> Finding:
        message = f"this element announces {extra[row]:,} tags, but only {rows.widths[row] - _HEAD} numbers follow"
        return Finding(message, rows.place(firsts[row] + 2), hint="write the number of tags, mostly 2, then the nodes")

    for finding in fold(extra > rows.widths - _HEAD, describe):
        raise Unreadable(SYNTAX, finding)
    types = np.empty(len(rows), np.int16)
    for number, chosen in grouped(numbers):
        types[chosen] = cell_type(number, rows.place(firsts[chosen[0]] + 1))
    labels = [np.where(extra > at, values.take(firsts + _HEAD + at, mode="clip"), 0) for at in (0, 1)]
    starts, widths = firsts + _HEAD + extra, rows.widths - _HEAD - extra
    nodes = NodeRows(
        Ragged.of_widths(values[ranges(starts, widths)], widths), TextArray.of("elements", rows, "i8"), starts
    )
    return TextArray.of("tags", rows.select(firsts), "i8"), types, nodes, labels


def _binary_elements(stream: BinaryStream, count: int) -> tuple[Array, Integers, NodeRows, list[Integers]]:
    """Each run has a head of its type, its length and its number of tags. Gmsh writes runs of one element."""
    start, at, done = stream.cursor.offset, 0, 0
    values = stream.numbers("i4", stream.cursor.left // 4, "the elements")
    tables = []
    while done < count:
        number, length, extra = head = values[at : at + _HEAD].tolist() if at + _HEAD <= len(values) else (15, 0, 0)
        if bytes(values[at : at + _HEAD]).lstrip().startswith(b"$End"):
            raise Unreadable(COUNT_MISMATCH, count_mismatch(count, done, "element", stream.place(), stream.place()))
        type = cell_type(number, stream.place())
        width = 1 + extra + CELL_TYPES[type].nodes
        stride = _HEAD + length * width
        if not (0 < length <= count - done and extra >= 0 and at + stride <= len(values)):
            message = f"after {done:,} of {count:,} elements, a run of {length:,} with {extra:,} tags each does not fit"
            raise Unreadable(
                COUNT_MISMATCH, Finding(message, stream.place(), hint="correct the counts, or write the file again")
            )
        most, runs = min((len(values) - at) // stride, (count - done) // length), 1
        while runs < most:  # runs with the same head are taken together, twice as many at each try
            ahead = values[at + runs * stride : at + min(2 * runs, most) * stride].reshape(-1, stride)
            is_alike = (ahead[:, :_HEAD] == head).all(axis=1)
            runs += len(ahead) if is_alike.all() else int(is_alike.argmin())
            if not is_alike.all():
                break
        tables.append(
            (type, extra, values[at : at + runs * stride].reshape(runs, stride)[:, _HEAD:].reshape(-1, width))
        )
        at, done = at + runs * stride, done + runs * length
    stream.cursor.offset = start + 4 * at
    nodes = stream.array("elements", [rows[:, 1 + extra :] for _, extra, rows in tables], "i8")
    offsets = offsets_of(joined([np.full(len(rows), CELL_TYPES[type].nodes, np.int16) for type, _, rows in tables]))
    return (
        stream.array("tags", [rows[:, 0].copy() for _, _, rows in tables], "i8"),
        joined([np.full(len(rows), type, np.int16) for type, _, rows in tables]),
        NodeRows(Ragged(offsets, nodes.values(0, nodes.size).astype(np.int32, copy=False)), nodes, offsets[:-1]),
        [joined([rows[:, at] if extra >= at else 0 * rows[:, 0] for _, extra, rows in tables]) for at in (1, 2)],
    )


def _copies(nodes: Ragged, types: Integers, groups: Integers, entities: Integers) -> Indices:
    """The elements that repeat an earlier one for another physical group."""
    suspects = []
    for _, rows in grouped(pair_keys(types, entities & 0x7FFFFFFF)):
        suspects += [rows] if (groups[rows] != groups[rows[0]]).any() else []
    rows = np.sort(joined(suspects))
    listed = nodes.take(rows)
    later, first = duplicates_in(listed.reduce(np.add, mix(listed.values)) + types[rows].astype(np.uint64))
    return np.asarray(rows[later[groups[rows[later]] != groups[rows[first]]]])
