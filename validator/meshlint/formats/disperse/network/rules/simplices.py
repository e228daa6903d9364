"""The simplices and data fields of a network."""

import re
from itertools import combinations

import numpy as np

from meshlint.arrays.grouping import is_among
from meshlint.arrays.hashing import mix
from meshlint.arrays.rows import repeated_members
from meshlint.core.finding import Finding, Findings, as_notes, fold
from meshlint.core.rule import rule
from meshlint.core.wording import amount, quote
from meshlint.data.indices import index_range
from meshlint.formats.disperse.network import blocks
from meshlint.formats.disperse.network.data import DataField
from meshlint.formats.disperse.network.model import Network
from meshlint.text.scanner import SIGNED
from meshlint.text.tokens import Tokens


@rule(
    "ndnet/simplex-type",
    "error",
    "value",
    bad="ANDNET\n2\n...\n3 1\n0 1 2 4",
    good="ANDNET\n2\n...\n2 1\n0 1 2",
)
def simplex_type(network: Network) -> Findings:
    """A block's simplex type is no higher than the dimension.

    A higher one corrupts DisPerSE's memory.
    """
    dimensions = network.dimensions
    disputed = [finding.place for finding in network.parsed.context.reported(blocks.ROW_WIDTH)]
    for block in network.blocks if dimensions.place not in disputed else ():
        if block.type > dimensions.value and block.type_place not in disputed:
            message = f"a simplex of type {block.type} does not fit in {amount(dimensions.value, 'dimension')}"
            hint = "write the number of vertices less one" if block.type == dimensions.value + 1 else None
            yield Finding(
                message,
                block.type_place,
                [("the dimension is given here", dimensions.place)],
                hint or "correct the type, or the dimension on the second line",
            )


@rule("ndnet/repeated-block", "error", "count", bad="2 1\n0 1 2\n2 1\n1 3 2", good="2 2\n0 1 2\n1 3 2")
def repeated_block(network: Network) -> Findings:
    """There is at most one block of each simplex type.

    DisPerSE silently keeps only the last.
    """
    for index, block in enumerate(network.blocks):
        for earlier in [earlier for earlier in network.blocks[:index] if earlier.type == block.type][:1]:
            message = f"this is a second block of type {block.type}, and replaces the first"
            yield Finding(
                message, block.type_place, [("the first is here", earlier.type_place)], "join them in one block"
            )


@rule(
    "ndnet/index-range",
    "error",
    "index",
    bad="3\n0 0\n1 0\n0 1\n2 1\n0 1 3",
    good="3\n0 0\n1 0\n0 1\n2 1\n0 1 2",
    shared_rule="mesh/index-range",
)
def vertex_index_range(network: Network) -> Findings:
    """Every index of a simplex names a vertex. Vertices are numbered from 0.

    netconv exits with 0, and mse crashes.
    """
    vertices = network.vertices
    for block in network.blocks if vertices.count_is_sure else ():
        whole = block.tokens.kinds <= SIGNED
        yield from index_range(block.tokens, vertices.count, "vertex", block.name, vertices.count_place, where=whole)


@rule(
    "ndnet/duplicate-field",
    "warning",
    "reference",
    bad="mass\n0\n1 2 3\nmass\n0\n4 5 6",
    good="mass\n0\n1 2 3\ndensity\n0\n4 5 6",
)
def duplicate_field(network: Network) -> Findings:
    """No two data fields have both the same name and the same type.

    A look-up by name finds only one of them.
    """
    first: dict[tuple[str, int], DataField] = {}
    for field in network.fields:
        if (earlier := first.setdefault((field.name, field.type), field)) is not field:
            yield Finding(
                f"the field {quote(field.name)} of type {field.type} is given twice",
                field.place,
                [("first here", earlier.place)],
                hint="rename one of the two, or remove it",
            )


@rule("ndnet/internal-flags", "error", "value", bad="internal_vertex_flags\n0\n300", good="internal_vertex_flags\n0\n1")
def internal_flags(network: Network) -> Findings:
    """`internal_vertex_flags` has type 0, `internal_face_flags_K` type K, and both hold whole numbers from 0 to 255.

    DisPerSE stores these fields as one byte for each simplex of that type.
    """
    for field in network.fields:
        if match := re.search(r"internal_(?:vertex_flags|face_flags_([0-9]))", field.name):
            yield from _flags(field, int(match[1] or 0))
        elif "internal_face_flags" in field.name:
            message = f"{quote(field.name)} does not end in a simplex type, so DisPerSE stops"
            yield Finding(message, field.place, hint=f"name it `internal_face_flags_{field.type}`")


def _flags(field: DataField, type: int) -> Findings:
    if field.type != type:
        yield Finding(
            f"{quote(field.name)} must have the type {type}, but has the type {field.type}",
            field.place,
            hint=f"write {type} on the line after the name, or rename the field",
        )
    tokens, values = field.values, field.values.reals()
    hits = (values < 0) | (values > 255) | (values % 1 > 0)
    yield from fold(
        hits,
        lambda item: Finding(
            f"the flag {quote(tokens.word(item))} is not a whole number from 0 to 255",
            tokens.place(item),
            hint="restore the flag, or remove the field, which only DisPerSE itself should write",
        ),
    )


@rule(
    "ndnet/not-ready-for-mse",
    "note",
    "compat",
    bad="[ADDITIONAL_DATA]\ndensity",
    good="[ADDITIONAL_DATA]\nfield_value",
)
def not_ready_for_mse(network: Network) -> Findings:
    """The network has simplices and a vertex field `field_value`.

    mse crashes without simplices, and stops without that field unless it is given `-field`. Other uses need neither.
    """
    place = network.parsed.line_place(0)
    if network.parsed.context.has_errors():
        return
    if not network.blocks:
        yield Finding(
            "there are no simplices, without which mse crashes",
            place,
            hint="triangulate the points with delaunay_2D or delaunay_3D",
        )
    elif not any(field.name == "field_value" and field.type == 0 for field in network.fields):
        yield Finding(
            "there is no vertex field `field_value`, so mse needs `-field`",
            place,
            hint="rename the field that mse is to use, or pass it with `-field`",
        )


@rule(
    "ndnet/incomplete-block",
    "warning",
    "compat",
    bad="2 1\n0 1 2\n1 2\n0 1\n1 2",
    good="2 1\n0 1 2",
    after=[vertex_index_range, repeated_block],
)
def incomplete_block(network: Network) -> Findings:
    """In a network with `field_value`, a block of edges or triangles lists all those of the higher simplices.

    mse takes the block for complete, exits with 0, and gives another skeleton.
    """
    is_input = any(field.name == "field_value" and field.type == 0 for field in network.fields)
    if not is_input or network.parsed.context.has_errors():
        return
    blocks = sorted((block for block in network.blocks if 0 < block.type <= 3), key=lambda block: block.type)
    while blocks and not blocks[-1].count:
        blocks.pop()
    for lower in blocks[:-1]:
        corners = blocks[-1].tokens.integers.reshape(-1, blocks[-1].type + 1)
        listed = np.sort(mix(lower.tokens.integers).reshape(-1, lower.type + 1).sum(axis=1))
        for chosen in map(list, combinations(range(corners.shape[1]), lower.type + 1)):
            is_listed = is_among(mix(corners[:, chosen]).sum(axis=1), listed) | repeated_members(blocks[-1].tokens.rows)
            if not is_listed.all():
                row = int(is_listed.argmin())
                message = (
                    f"{lower.noun} {'-'.join(map(str, corners[row, chosen]))} of {blocks[-1].name(row)} is not listed"
                )
                related = [(f"{blocks[-1].name(row)} is here", blocks[-1].tokens.row_place(row))]
                hint = "list them all, or leave the block out; mse then works them out"
                yield Finding(f"{message}, so mse computes a wrong skeleton", lower.type_place, related, hint)
                break


@rule("ndnet/nan-field-value", "warning", "value", bad="field_value\n0\n1 nan 3", good="field_value\n0\n1 2 3")
def nan_field_value(network: Network) -> Findings:
    """`field_value` holds no NaN. In 2D this is a note.

    mse crashes on it in 3D. It takes NaN for a mask only on a grid.
    """
    for field in network.fields:
        if field.name == "field_value" and field.type == 0 and not network.parsed.context.has_errors():
            yield from as_notes(_nans(field.values), network.dimensions.value < 3)


def _nans(values: Tokens) -> Findings:
    suspects = values.beyond(np.finfo(float).max)

    def describe(vertex: int) -> Finding:
        message = f"`field_value` is {quote(values.word(vertex))} at vertex {vertex}, on which mse crashes in 3D"
        return Finding(message, values.place(vertex), hint="write a number, and mask the vertex with `mse -mask`")

    return fold(suspects[np.isnan(values.reals(suspects))], describe)
