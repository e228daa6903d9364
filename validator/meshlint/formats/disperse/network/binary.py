"""Reads a binary network."""

from meshlint.arrays.types import NOTHING
from meshlint.core.place import pointed_at
from meshlint.core.wording import quote
from meshlint.data.array_tokens import ArrayTokens
from meshlint.formats.disperse.box import check_box
from meshlint.formats.disperse.network.blocks import SimplexBlock, noun_of
from meshlint.formats.disperse.network.data import MOST_FIELDS, DataField
from meshlint.formats.disperse.network.model import Network
from meshlint.formats.disperse.records import Misfit, Records

_RESERVED, _NAME_LENGTH, _LAST_RECORD = 148, 255, 12
_COUNTS = pointed_at("/counts")


def read_network(records: Records) -> Network | None:
    with records.record("header"):
        dimensions = records.dimensions()
        records.integer("i4", "the header")  # that of the simplices, which the blocks show
    axes = dimensions.value
    with records.record("header"):
        records.read_comment()
        _, is_simplicial = records.numbers("i4", 2, "the header")
        records.set_box(*records.numbers("f8", 2 * axes, "the header").reshape(2, -1))
        index, offset, real = (8 if size == 8 else 4 for size in records.numbers("i4", 3, "the header"))
        records.take(_RESERVED, "the header")
        count = records.integer(f"u{index}", "the header")
    with records.record("vertices", numbers=axes * count):
        coordinates = records.array("vertices", records.place, f"f{real}", axes * count, axes)
    counts = [count, *records.small_values("counts", f"u{index}", axes + 1)[1:]]
    types = _chosen(records, "blocks", axes + 1)
    if types and not is_simplicial:
        records.parsed.context.give_up("since the cells of this network are no simplices", _COUNTS)
        return None
    corners = {type: records.values(f"{noun_of(type)} block", f"u{index}", (type + 1) * counts[type]) for type in types}

    def skip_lists(rows: int) -> None:
        offsets = records.values("offsets", f"u{offset}", rows + 1)
        records.values("neighbours", f"u{index}", int(offsets.values(rows, rows + 1)[0]))

    for _ in _chosen(records, "lists at the vertices", axes + 1):
        skip_lists(count)
    for pair in _chosen(records, "lists at the simplices", (axes + 1) ** 2):
        skip_lists(counts[pair // (axes + 1)])
    for _ in _chosen(records, "vertex flags", 1):
        records.values("vertex flags", "u1", count)
    for type in _chosen(records, "simplex flags", axes + 1):
        records.values("simplex flags", "u1", counts[type] if type else 0)
    fields = _fields(records, counts)
    if records.doubt and records.left > _LAST_RECORD:
        raise Misfit("the counts do not lead to the end of the file", "correct them")
    check_box(records.parsed, records.parsed.part("box"), axes, ("the dimension is given here", dimensions.place))
    vertices = SimplexBlock(0, dimensions.place, count, _COUNTS, "vertex", ArrayTokens.of(coordinates, axes), True)
    blocks = [
        SimplexBlock(
            type, array.header.place, counts[type], _COUNTS, noun_of(type), ArrayTokens.of(array, type + 1), True
        )
        for type, array in corners.items()
        if type
    ]
    return Network(records.parsed, dimensions, vertices, blocks, fields, NOTHING)


def _chosen(records: Records, name: str, count: int) -> list[int]:
    """The positions that are set in a record of switches."""
    switches = records.small_values(f"switches of the {name}", "i4", count)
    if records.doubt and not set(switches) <= {0, 1}:
        raise Misfit("the counts lead astray", "correct them")
    return [position for position, switch in enumerate(switches) if switch]


def _fields(records: Records, counts: list[int]) -> list[DataField]:
    (count,) = records.small_values("number of fields", "i4", 1)
    if not 0 <= count <= MOST_FIELDS:
        raise Misfit(f"there cannot be {count:,} fields", "correct the number, or a count before it", records.place)
    fields = []
    for number in range(count):
        with records.record(f"head of field {number}"):
            type, name = records.integer("i4", f"field {number}"), records.text(_NAME_LENGTH, f"field {number}")
        if not 0 <= type < len(counts):
            message = f"the field {quote(name)} has the type {type:,}, but the types run from 0 to {len(counts) - 1}"
            raise Misfit(message, "write 0 for a field on the vertices", records.place)
        with records.record(f"field {name}"):
            values = records.array(name, records.place, "f8", counts[type])
        fields.append(DataField(name, records.place, type, ArrayTokens.of(values)))
    return fields
