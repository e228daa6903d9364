"""A network as arrays."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.formats.disperse.box import check_box, check_box_spelling, check_commented_box
from meshlint.formats.disperse.network.blocks import ROW_WIDTH, SimplexBlock, split
from meshlint.formats.disperse.network.data import DataField, name_rows, read_fields
from meshlint.formats.disperse.parsing import ParsedFile, Word, grammar, parse
from meshlint.formats.disperse.shared_rules import SYNTAX
from meshlint.formats.disperse.values import WORD, check_indices, flaws_of
from meshlint.text.tokens import Tokens

GRAMMAR = grammar("ndnet")


@dataclass(frozen=True)
class Network:
    parsed: ParsedFile
    dimensions: Word
    vertices: SimplexBlock
    blocks: list[SimplexBlock]
    fields: list[DataField]
    body_comments: Indices
    """The offset of each `#` after the vertex count and before the data."""


def read(context: Context) -> Network | None:
    parsed = parse(context, GRAMMAR)
    dimensions = parsed and parsed.dimensions()
    if not parsed or not dimensions:
        return None
    count, marker = parsed.part("count")[0], parsed.part("data")
    last = marker.line if marker else len(parsed.lines)
    lines, commented = parsed.lines.cut_at(b"#")
    mesh = parsed.rows(count.line + 1, last, lines)
    if not marker and (unmarked := _unmarked_data(parsed, mesh, count.value * dimensions.value)):
        last = parsed.lines.index_at(mesh.starts[mesh.offsets[unmarked]])
        mesh = mesh.between(0, unmarked)
    (vertices, *blocks), stop = split(parsed, mesh, dimensions, count, parsed.after(last))
    if stop is not None:
        context.report(
            SYNTAX,
            Finding(
                "expected a block's simplex type and count, two whole numbers",
                mesh.row_place(stop),
                hint="start the block with a line such as `2 100` for 100 triangles; or the count before it is too low",
            ),
        )
    box = parsed.part("box")
    # Where the box and the vertices agree on another dimension, that is the one fault.
    blamed = bool(context.reported(ROW_WIDTH)) and len(box) - 1 == 2 * mesh.widths[0] != 2 * dimensions.value
    if not blamed and check_box(parsed, box, dimensions.value, ("the dimension is given here", dimensions.place)):
        check_box_spelling(parsed, box)
    check_commented_box(parsed, box)
    indices = [check_indices(parsed, "simplex", block.tokens) for block in blocks]
    by_type = {block.type: block for block in [*blocks, vertices]}
    repeated = len(by_type) <= len(blocks) or any(block.type > dimensions.value for block in blocks)
    known = {type: block for type, block in by_type.items() if not repeated or type == 0}
    fields = read_fields(parsed, parsed.rows(last + bool(marker)), known, stop is None and not repeated)
    comments = lines.ends[commented[(commented > count.line) & (commented < last)]]
    network = Network(parsed, dimensions, vertices, blocks, fields, comments)
    parsed.hold_to_grammar(lambda: _rows(network, mesh))
    blocks = [replace(block, tokens=whole or block.tokens) for block, whole in zip(blocks, indices, strict=True)]
    return replace(network, blocks=blocks)


def _rows(network: Network, mesh: Tokens) -> Iterator[tuple[str, Tokens]]:
    yield "vertex", network.vertices.tokens
    for block in network.blocks:
        head = mesh.item_at(block.type_place.start)
        yield "block_head", mesh.select(slice(head, head + 2))
        yield "simplex", block.tokens
    for field in network.fields:
        yield "field_values", field.values


def _unmarked_data(parsed: ParsedFile, mesh: Tokens, coordinates: int) -> int | None:
    """The row at which data fields start although the marker is missing."""
    rows = name_rows(mesh, flaws_of(parsed, mesh) == WORD)
    for row in rows[mesh.offsets[rows] >= min(coordinates, mesh.size)][:1].tolist():
        hint = "put the line `[ADDITIONAL_DATA]` before it"
        parsed.context.report(
            SYNTAX, Finding("a data field starts here, but its section has no marker", mesh.row_place(row), hint=hint)
        )
        return int(row)
    return None
