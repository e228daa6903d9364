"""Reads a binary skeleton. Its nodes are the critical points, and its chains of segments the filaments."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.indexing import is_absent, offsets_of, ranges
from meshlint.arrays.ragged import Layout
from meshlint.arrays.records import follow_counts
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.place import Place, pointed_at
from meshlint.core.wording import amount
from meshlint.data.array import ArrayType, Header, MemoryArray, Numbers
from meshlint.data.array_tokens import ArrayTokens
from meshlint.data.cursor import CutShort
from meshlint.data.finite import finite_coordinates
from meshlint.data.indices import index_range
from meshlint.formats.disperse.box import check_box
from meshlint.formats.disperse.records import HEADER, MOST_DIMENSIONS, Misfit, Records, word
from meshlint.formats.disperse.skeleton import segments as chains
from meshlint.formats.disperse.skeleton.filaments import Filaments
from meshlint.formats.disperse.skeleton.model import Skeleton
from meshlint.formats.disperse.skeleton.points import Points
from meshlint.formats.disperse.skeleton.rules.ranges import indices_in_range, non_finite_coordinate
from meshlint.text.tokens import Tokens

_NAME_LENGTH = 20
_NODE_HEAD, _LINK_COUNT, _NODE_TYPE, _OWN_INDEX = 5, 2, 3, 4
_SEGMENT_WIDTH, _NEXT, _PREVIOUS = 7, 5, 6


def _table(noun: str, values: Numbers, owners: Callable[[int], int] | None = None) -> Tokens:
    """For values: (rows, width). A value's place names the thing that `owners` gives for its row."""

    def place(item: int, _last: int) -> Place:
        row = item // values.shape[1]
        return pointed_at(f"/{noun}s/{owners(row) if owners else row}")

    header = Header(f"{noun}s", pointed_at(f"/{noun}s"), ArrayType.of(values.dtype))
    return ArrayTokens.of(MemoryArray(header, values.ravel(), place), values.shape[1])


def read_skeleton(records: Records) -> Skeleton | None:
    context = records.parsed.context
    with records.record("header"):
        records.read_comment()
        dimensions = records.dimensions()
        axes = dimensions.value
        records.take(4 * MOST_DIMENSIONS, "the header")
        records.set_box(*records.numbers("f8", 2 * MOST_DIMENSIONS, "the header").reshape(2, -1)[:, :axes])
        segment_count, node_count, *field_counts = counts = records.numbers("i4", 4, "the header").tolist()
    if min(counts) < 0:
        raise Misfit(f"the header has the count {min(counts):,}", "write the number of segments, nodes and fields")
    for count in filter(None, field_counts):
        records.values("field names", "u1", count * _NAME_LENGTH)
    ends = records.values("segment ends", "f4", 2 * axes * segment_count)
    with records.record("node positions", numbers=8 * axes * node_count):
        positions = records.numbers("f4", axes * node_count, "the node positions").reshape(-1, axes)
    records.values("segment data", "f8", segment_count * field_counts[0])
    records.values("node data", "f8", node_count * field_counts[1])
    nodes, heads = _nodes(records, node_count, segment_count)
    records.place = pointed_at("/segments")
    records.take(8, "the segments")  # two markers, both wrong
    segments = records.numbers("i4", _SEGMENT_WIDTH * segment_count, "the segments").reshape(-1, _SEGMENT_WIDTH)
    if records.doubt and records.left > 4:
        raise Misfit("the counts do not lead to the end of the file", "correct them")

    check_box(records.parsed, records.parsed.part("box"), axes, ("the dimension is given here", dimensions.place))
    context.report(non_finite_coordinate, finite_coordinates(ArrayTokens.of(ends)))
    link_counts = nodes[heads + _LINK_COUNT]
    links = Layout(offsets_of(link_counts))
    pairs = nodes[ranges(heads + _NODE_HEAD + link_counts, 2 * link_counts)].reshape(-1, 2)
    context.report(indices_in_range, _bad_indices(nodes, heads, links, pairs, segments))
    starts = None if context.reported(indices_in_range) else _chain_starts(records, segments)
    if starts is None:
        return None

    firsts = indices_of(is_absent(segments[:, _PREVIOUS]))
    pairs[:, 1] = firsts.searchsorted(starts[pairs[:, 1]])  # from a segment to its filament
    link_rows = _table("node", pairs, links.row_of)
    # The columns of the text form. There is no pair, as in a skeleton that was rebuilt.
    rows = np.column_stack([nodes[heads + _NODE_TYPE], positions, np.tile([0, -1, 0], (node_count, 1))])
    far, filament = (link_rows.select(slice(column, None, 2), 1) for column in (0, 1))
    points = Points(word("INT", node_count, "/header"), axes + 4, _table("node", rows), links, far, filament, link_rows)
    arcs = segments[firsts, 1:3]
    samples = np.nan_to_num(positions)[arcs].reshape(len(arcs), 2 * axes)
    table = _table("segment", np.column_stack([arcs, np.full(len(arcs), 2), samples]), lambda arc: int(firsts[arc]))
    filaments = Filaments(word("INT", len(arcs), "/header"), table, table.offsets[:-1], axes)
    return Skeleton(records.parsed, axes, points, filaments, None)


def _nodes(records: Records, count: int, segment_count: int) -> tuple[Indices, Indices]:
    """The integers of all nodes, and (count,) the position of each node's first."""
    records.place = pointed_at("/nodes")
    records.take(4, "the nodes")
    start = records.offset
    numbers = records.numbers("i4", records.left // 4, "the nodes").astype(np.int32)
    link_counts = numbers[_LINK_COUNT:].data
    heads, reached = follow_counts(link_counts.__getitem__, 0, len(link_counts), head=_NODE_HEAD, stride=3, most=count)
    astray = np.flatnonzero(numbers.take(np.array(heads, int) + _OWN_INDEX, mode="clip") != np.arange(len(heads)))
    is_cut = reached + _LINK_COUNT >= len(numbers)
    if (len(astray) > 1 or (len(heads) < count and not is_cut)) and count:
        node = max(int(astray[0]) - 1, 0) if len(astray) else len(heads)
        message = f"the nodes cannot be followed beyond node {node} of {count:,}"
        raise Misfit(message, "correct its number of arcs, or the counts in the header", pointed_at(f"/nodes/{node}"))
    if len(heads) < count or reached > len(numbers):
        least = reached + (count - len(heads)) * _NODE_HEAD + _SEGMENT_WIDTH * segment_count
        raise CutShort(f"the {amount(count, 'node')}", 4 * max(least, len(numbers) + 1), 4 * len(numbers))
    records.offset = start + 4 * reached
    return numbers, np.array(heads, np.int32)


def _bad_indices(nodes: Indices, heads: Indices, links: Layout, pairs: Indices, segments: Numbers) -> Findings:
    """pairs: (links, 2) the far node and the first segment of each arc at a node. segments: (segments, 7)."""
    node_count, segment_count = len(heads), len(segments)
    for column, noun, count in (0, "node", node_count), (1, "segment", segment_count):
        named = _table("node", pairs[:, [column]], links.row_of)
        yield from index_range(named, count, noun, lambda link: f"node {links.row_of(link)}", HEADER)
    yield from index_range(_table("segment", segments[:, 1:3]), node_count, "node", "segment {}".format, HEADER)
    steps = _table("segment", segments[:, _NEXT:])
    yield from index_range(steps, segment_count, "segment", "segment {}".format, HEADER, where=steps.integers != -1)
    yield from _own_indices("node", np.column_stack([nodes[heads], nodes[heads + _OWN_INDEX]]))
    yield from _own_indices("segment", segments[:, [0, _OWN_INDEX]])


def _own_indices(noun: str, indices: Numbers) -> Findings:
    """indices: (n, 2) the index of each one's position, and its own."""

    def describe(row: int) -> Finding:
        message = f"{noun} {row} has {indices[row, 0]} as the index of its position, and {indices[row, 1]} as its own"
        return Finding(
            message, pointed_at(f"/{noun}s/{row}"), hint=f"write {row} for both", values=indices[row].tolist()
        )

    is_outside = (indices[:, 0] < 0) | (indices[:, 0] >= len(indices))
    return fold(is_outside | (indices[:, 1] != np.arange(len(indices))), describe)


def _chain_starts(records: Records, segments: Numbers) -> Indices | None:
    """(segments,) the first segment of each one's arc; None if the chains are broken, which is then reported."""
    context = records.parsed.context
    following, previous = (_table("segment", segments[:, [column]]) for column in (_NEXT, _PREVIOUS))
    faults = list(chains.one_way_steps(following, previous, "next", "previous"))
    faults = faults or list(chains.one_way_steps(previous, following, "previous", "next"))
    starts = chains.chain_starts(previous.integers)
    context.report(chains.SEGMENT_CHAIN, faults or chains.cycles(previous, starts))
    return None if context.reported(chains.SEGMENT_CHAIN) else starts
