"""Persistence pairs: the reader and the rules."""

from dataclasses import dataclass

import numpy as np

from meshlint.arrays.indexing import flagged
from meshlint.arrays.records import follow_counts, nearest_first
from meshlint.arrays.types import Mask, Reals
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Context
from meshlint.core.rule import once_per_document, rule, rules_in
from meshlint.core.wording import amount
from meshlint.data.counts import count_mismatch
from meshlint.formats.disperse import shared_rules
from meshlint.formats.disperse.parsing import ParsedFile, Word, grammar, parse
from meshlint.formats.disperse.values import check_numbers
from meshlint.text.scanner import OTHER
from meshlint.text.tokens import Tokens

GRAMMAR = grammar("ndpairs")


@dataclass(frozen=True)
class Pairs:
    parsed: ParsedFile
    dimensions: Word
    tokens: Tokens
    heads: list[int]
    """The rows that start a block, and the number of rows."""
    all_numbers: bool
    refused: Mask
    """(rows,) whether a row is no head, and the grammar does not allow it as a pair."""

    def head(self, block: int) -> tuple[int, int]:
        """The items that give a block's count and type."""
        first = int(self.tokens.offsets[self.heads[block]])
        return first, first + 1


def read(context: Context) -> Pairs | None:
    parsed = parse(context, GRAMMAR)
    dimensions = parsed and parsed.dimensions()
    if not parsed or not dimensions:
        return None
    tokens = parsed.rows(dimensions.line + 1)
    parsed.name_section("pairs", int(parsed.lines.ends[dimensions.line]))
    refused = parsed.refused("pair", tokens)
    all_numbers = check_numbers(parsed, tokens.take(np.flatnonzero(refused)))
    firsts = tokens.offsets[:-1]
    shaped = (tokens.widths >= 2) & tokens.are_unsigned(firsts) & tokens.are_unsigned(firsts + 1)
    wider = np.flatnonzero(shaped & (tokens.widths > 2))
    shaped[wider] = ~parsed.refused("block_head", tokens.take(wider))
    if len(tokens) and not shaped[0]:
        if all_numbers:
            finding = Finding(
                "expected a block's count and type, two whole numbers",
                tokens.row_place(0),
                hint="write, say, `100 0` for 100 pairs of type 0; or raise the count of the block before",
            )
            context.report(shared_rules.SYNTAX, finding)
        return None
    heads = _find_heads(tokens, shaped, dimensions.value)
    is_head = flagged(len(tokens), np.array(heads[:-1], int))
    refused &= ~is_head
    misspelt = np.flatnonzero(refused & (tokens.widths == 2))  # `row_width` reports the others
    parsed.hold_to_grammar(
        lambda: [("block_head", tokens.take(np.flatnonzero(is_head))), ("pair", tokens.take(misspelt))]
    )
    return Pairs(parsed, dimensions, tokens, heads, all_numbers, refused)


def _find_heads(tokens: Tokens, shaped: Mask, dimensions: int) -> list[int]:
    """The row that starts each block, and then the number of rows.

    shaped: (rows,) whether a row is two whole numbers. Where a count leads astray, the nearest such row that has the
    next type is taken as the next head.
    """
    counts, types = (tokens.integers.take(tokens.offsets[:-1] + column, mode="clip") for column in (0, 1))
    end = len(tokens)

    def leads_to_end(row: int, blocks: int) -> bool:
        return follow_counts(lambda at: int(counts[at]) if shaped[at] else -1, row, end, most=blocks).reached == end

    heads = [0]
    while heads[-1] < end and len(heads) <= dimensions + 1:
        row, next_type = heads[-1], len(heads)
        blocks_left = dimensions - next_type
        expected = row + 1 + int(counts[row])
        has_next_type = expected < end and shaped[expected] and types[expected] == next_type
        is_next_head = has_next_type and (blocks_left > 0 or leads_to_end(expected, end))
        if not (is_next_head or leads_to_end(expected, blocks_left)):
            could_be_next = shaped[row + 1 :] & (types[row + 1 :] == next_type) & (blocks_left > 0)
            nearby = nearest_first(row + 1 + np.flatnonzero(could_be_next), min(expected, end))
            expected = next((one for one in nearby if leads_to_end(one, blocks_left)), nearby[0] if nearby else end)
        heads.append(expected)
    return heads


@rule("ndpairs/row-width", "error", "count", bad="0.13 0.48 0.5", good="0.13 0.48")
def row_width(pairs: Pairs) -> Findings:
    """Every pair is a line of two values.

    A reader that takes the values in turn gets every later pair wrong.
    """
    tokens = pairs.tokens
    hits = pairs.refused & (tokens.widths != 2) & pairs.all_numbers
    return fold(
        hits,
        lambda row: Finding(
            f"a pair has 2 values, but this line has {tokens.widths[row]:,}",
            tokens.row_place(row),
            hint="put the two values of each pair on a line of their own",
            values=(tokens.widths[row], 2),
        ),
    )


@rule(
    "ndpairs/pair-count",
    "error",
    "count",
    bad="2 0\n0.13 0.48",
    good="1 0\n0.13 0.48",
    after=[row_width, shared_rules.NOT_A_NUMBER],
)
def pair_count(pairs: Pairs) -> Findings:
    """Each block has as many pairs as its first line declares.

    DisPerSE's Yorick script fails on a count that is too high, and takes a pair for the next head after a low one.
    """
    tokens = pairs.tokens
    for block, (head, following) in enumerate(zip(pairs.heads, pairs.heads[1:], strict=False)):
        count = pairs.head(block)[0]
        if tokens.integers[count] != following - head - 1:
            ends = (
                tokens.row_place(following) if following < len(tokens) else pairs.parsed.after(len(pairs.parsed.lines))
            )
            yield count_mismatch(int(tokens.integers[count]), following - head - 1, "pair", tokens.place(count), ends)


@rule(
    "ndpairs/block-order",
    "error",
    "count",
    bad="2 0\n...\n3 0",
    good="2 0\n...\n3 1",
    after=[pair_count],
)
def block_order(pairs: Pairs) -> Findings:
    """There is one block for each type from 0 to the dimension less one, in order. An empty one is `0 type`.

    DisPerSE's Yorick script goes by position alone, and fails on a missing block.
    """
    tokens, found, wanted = pairs.tokens, len(pairs.heads) - 1, pairs.dimensions.value
    if found != wanted:
        ends = tokens.row_place(pairs.heads[wanted]) if found > wanted else pairs.parsed.after(len(pairs.parsed.lines))
        message = (
            f"there must be one block for each of {amount(wanted, 'dimension')}, "
            f"but the file has {amount(found, 'block')}"
        )
        yield Finding(
            message,
            pairs.dimensions.place,
            [("the blocks end here" if found < wanted else "this one is too many", ends)],
            hint="correct the dimension, or the blocks; one without pairs is still written, as `0` and its type",
            values=(found, wanted),
        )
        return

    def describe(block: int) -> Finding:
        item = pairs.head(block)[1]
        return Finding(
            f"block {block} has the type {tokens.integers[item]}, but must have the type {block}",
            tokens.place(item),
            hint="write the blocks by type, from 0 up, each starting with its count and then its type",
            values=(block,),
        )

    yield from fold([block for block in range(found) if tokens.integers[pairs.head(block)[1]] != block], describe)


@once_per_document
def _values(pairs: Pairs) -> Reals:
    """(rows, 2) the first two values of each row."""
    tokens = pairs.tokens
    if tokens.width == 2:
        return tokens.reals().reshape(-1, 2)
    return tokens.reals(np.minimum(tokens.offsets[:-1, None] + [0, 1], tokens.offsets[1:, None] - 1))


@rule("ndpairs/nan-value", "warning", "value", bad="0.13 nan", good="0.13 0.48", after=[pair_count])
def nan_value(pairs: Pairs) -> Findings:
    """No value of a pair is NaN.

    Such a pair has no persistence, and drops out of every diagram and threshold without a word.
    """
    tokens = pairs.tokens
    if tokens.widest_kind < OTHER:
        return iter(())
    message, hint = "this pair has a value that is NaN", "look for NaN in the field that mse was given"
    return fold(
        np.flatnonzero(np.isnan(_values(pairs)).any(axis=1)),
        lambda row: Finding(message, tokens.row_place(row), hint=hint),
    )


@rule("ndpairs/reversed-pair", "error", "value", bad="0.48 0.13", good="0.13 0.48", after=[pair_count])
def reversed_pair(pairs: Pairs) -> Findings:
    """The first value of a pair is no greater than the second.

    Otherwise its persistence is negative. DisPerSE's Yorick script accepts it silently.
    """
    values = _values(pairs)
    hits = values[:, 0] > values[:, 1]
    hits[pairs.heads[:-1]] = False

    def describe(row: int) -> Finding:
        first, second = (pairs.tokens.word(pairs.tokens.offsets[row] + column)[:24] for column in (0, 1))
        return Finding(
            f"the first value, {first}, is greater than the second, {second}",
            pairs.tokens.row_place(row),
            hint="swap the two values",
        )

    return fold(hits, describe)


RULES = (*rules_in(shared_rules), row_width, pair_count, block_order, nan_value, reversed_pair)
