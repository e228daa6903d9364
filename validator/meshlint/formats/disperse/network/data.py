"""Splits a network's additional data into fields."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Finding
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, plural, quote
from meshlint.data.counts import listed_here
from meshlint.formats.disperse.network.blocks import SimplexBlock, noun_of
from meshlint.formats.disperse.parsing import ParsedFile
from meshlint.formats.disperse.shared_rules import SYNTAX
from meshlint.formats.disperse.values import WORD, check_numbers, flaws_of
from meshlint.text.tokens import Tokens

FIELD_LENGTH = Rule(
    "ndnet/field-length",
    "error",
    "count",
    "A data field has one value for each vertex, or each simplex of its type.",
    "DisPerSE silently leaves a missing value unset, and starts a bogus field at a surplus one.",
    "3\n0 0\n1 0\n0 1\n...\nfield_value\n0\n1.5 2.5",
    "3\n0 0\n1 0\n0 1\n...\nfield_value\n0\n1.5 2.5 3.5",
)
FIELD_TYPE = Rule(
    "ndnet/field-type",
    "error",
    "reference",
    "A data field's type is 0, for the vertices, or that of a block of simplices.",
    "DisPerSE gives the field no values, and reads its numbers as the names of further fields.",
    "2 1\n0 1 2\n[ADDITIONAL_DATA]\nweight\n1\n0.5",
    "2 1\n0 1 2\n[ADDITIONAL_DATA]\nweight\n2\n0.5",
)

MOST_FIELDS = 10_000


@dataclass(frozen=True)
class DataField:
    name: str
    place: Place
    type: int
    values: Tokens


def name_rows(tokens: Tokens, words: Mask) -> Indices:
    """The rows that look like the start of a field: a word, then a line with one digit."""
    firsts = tokens.offsets[:-1]
    named = np.flatnonzero(words[firsts[:-1]])
    types = firsts[named + 1]
    is_type = (tokens.widths[named + 1] == 1) & tokens.are_digits(types)
    return np.compress(is_type, named)


def read_fields(
    parsed: ParsedFile, tokens: Tokens, blocks: dict[int, SimplexBlock], mesh_is_sure: bool
) -> list[DataField]:
    flaws = flaws_of(parsed, tokens)
    words = flaws == WORD
    starts = name_rows(tokens, words)
    fields: list[DataField] = []
    row, counts = 0, {type: block.count for type, block in blocks.items()}
    for attempt in range(MOST_FIELDS + 1):
        if row >= len(tokens):
            break
        if attempt == MOST_FIELDS:
            parsed.context.give_up(f"after {MOST_FIELDS:,} data fields", tokens.row_place(row))
            break
        later = int(starts[index]) if (index := starts.searchsorted(row + 2)) < len(starts) else len(tokens)
        type_row = _type_row(parsed, tokens, words, row)
        if type_row is None:
            row = later
            continue
        name_row = 2 * row + 1 - type_row
        type, first = int(tokens.raw(tokens.offsets[type_row])[:9]), row + 2
        block = blocks.get(type)
        last = _end_of(tokens, words, first, block.count, counts) if block else None
        row = later if last is None else last
        place = tokens.row_place(name_row)
        values = tokens.between(first, row)
        field = DataField(parsed.text.data[place.start : place.end].decode(errors="replace"), place, type, values)
        parsed.name_section(f"data/{len(fields)}", place.start, values.item_at)
        fields.append(field)
        all_numbers = check_numbers(parsed, values, flaws[tokens.offsets[first] : tokens.offsets[row]])
        if block is None and mesh_is_sure:
            message = (
                f"the field {quote(field.name)} is for {plural(noun_of(type))} (type {type}), but the network has none"
            )
            parsed.context.report(
                FIELD_TYPE,
                Finding(
                    message,
                    tokens.row_place(type_row),
                    hint="correct the type on the line after the name, or remove the field; type 0 is for vertices",
                ),
            )
        elif block and block.count_is_sure and all_numbers and values.size != block.count:
            message = (
                f"the field {quote(field.name)} has {amount(values.size, 'value')} "
                f"for {amount(block.count, block.noun)}"
            )
            ends = values.place(min(block.count, values.size - 1)) if values.size else tokens.row_place(type_row)
            remark = "its values end here" if values.size < block.count else "the first one too many is here"
            parsed.context.report(
                FIELD_LENGTH,
                Finding(
                    message,
                    place,
                    [(remark, ends), listed_here(block.count, block.noun, block.count_place)],
                    hint="give one value for each, or correct the type on the line after the name",
                    values=(values.size, block.count),
                ),
            )
    return fields


def _is_type(tokens: Tokens, row: int) -> bool:
    return bool(row < len(tokens) and tokens.widths[row] == 1 and tokens.are_unsigned(tokens.offsets[row]))


def _type_row(parsed: ParsedFile, tokens: Tokens, words: Mask, row: int) -> int | None:
    if _is_type(tokens, row + 1):
        return row + 1
    if _is_type(tokens, row) and row + 1 < len(tokens) and words[tokens.offsets[row + 1]]:
        hint = "the specification shows this order for a second field, but DisPerSE wants the name first"
        parsed.context.report(
            SYNTAX, Finding("the type of a field comes after its name", tokens.row_place(row), hint=hint)
        )
        return row
    found = tokens.row_place(min(row + 1, len(tokens) - 1))
    message = "a field starts with a line for its name, then a line with just its simplex type"
    parsed.context.report(
        SYNTAX,
        Finding(
            message,
            found,
            [("this is taken as the name", tokens.row_place(row))],
            hint="write the type alone on the next line: 0 for vertices, 1 for edges, 2 for triangles",
        ),
    )
    return None


def _end_of(tokens: Tokens, words: Mask, first: int, count: int, counts: dict[int, int]) -> int | None:
    """The row after `count` values, if a field or the file starts or ends there."""
    item = min(int(tokens.offsets[first]) + count, tokens.size + 1)
    row = int(tokens.offsets.searchsorted(np.int32(item)))
    if item > tokens.size or tokens.offsets[row] != item:
        return None
    type_first = _is_type(tokens, row) and item + 1 < tokens.size and words[item + 1] and not _is_type(tokens, row + 2)
    return row if row == len(tokens) or words[item] or type_first or _is_field(tokens, words, row, counts) else None


def _is_field(tokens: Tokens, words: Mask, row: int, counts: dict[int, int]) -> bool:
    """Whether fields whose names are numbers lead from this row to a word or the end. `counts` is by type."""
    while _is_type(tokens, row + 1) and tokens.widths[row] == 1:
        count = counts.get(int(tokens.raw(tokens.offsets[row + 1])[:9]))
        if not count or (item := int(tokens.offsets[row + 2]) + count) > tokens.size:
            return False
        if item == tokens.size or words[item]:
            return True
        row = int(tokens.offsets.searchsorted(np.int32(item)))
    return False
