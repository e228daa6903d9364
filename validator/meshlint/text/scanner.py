"""Splits bytes into tokens and tells numbers from the rest, without converting any.

Only bytes that are not digits are looked at. Each becomes a three-bit symbol, and the last five symbols before a
separator decide, through one table, what kind of token ends there.
"""

import re
from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from meshlint.arrays.blocks import BLOCK, FEW, LONG_BLOCK, LONGEST_BLOCK, Collector, blocks
from meshlint.arrays.indexing import steps
from meshlint.arrays.spans import gather
from meshlint.arrays.threads import in_threads
from meshlint.arrays.types import Bytes, Indices, Integers

BLANKS = b" \t\r\n"

# Each kind includes those before it: `kinds <= SIGNED` are the integers, `kinds <= EXPONENT` the numbers.
DIGITS, SIGNED, DECIMAL, EXPONENT, OTHER = range(1, 6)

_SEPARATOR, _SIGN, _POINT, _DIGITS_POINT, _E, _DIGITS_E, _JUNK = range(7)
_LONGEST = 65_535


@cache
def _symbol_table(separators: bytes) -> Indices:
    """Indexed by a byte, plus 256 if digits come just before it."""
    table = np.full((2, 256), _JUNK, np.uint16)
    table[:, list(b"+-")] = [[_SIGN], [_JUNK]]
    table[:, list(b".")] = [[_POINT], [_DIGITS_POINT]]
    table[:, list(b"eE")] = [[_E], [_DIGITS_E]]
    table[:, list(separators)] = _SEPARATOR
    return table.ravel()


@cache
def _kind_table() -> Bytes:
    """Indexed by five symbols and by whether digits end the token. Zero means that no token ends here."""
    table: Any = np.full((8, 8, 8, 8, 8, 2), OTHER, np.uint8)
    table[..., _SEPARATOR, 0] = 0
    # A mantissa's symbols, and whether digits follow the last of them.
    mantissas = [((), 1), ((_POINT,), 1), ((_DIGITS_POINT,), 0), ((_DIGITS_POINT,), 1)]
    for sign, (point, digits) in product([(), (_SIGN,)], mantissas):
        start = (_SEPARATOR, *sign, *point)
        table[..., *start, digits] = DECIMAL if point else SIGNED if sign else DIGITS
        for exponent_sign in (), (_SIGN,):
            table[..., *start, _DIGITS_E if digits else _E, *exponent_sign, 1] = EXPONENT
    return np.ravel(table)


def _scan_buffer(buffer: Bytes, separators: bytes) -> tuple[Indices, Indices, Bytes]:
    """The starts, lengths and kinds of the tokens in a buffer that ends with a separator."""
    events = ((buffer - np.uint8(48)) > 9).nonzero()[0]
    after_digits = np.empty(len(events), np.uint16)
    after_digits[0] = events[0] > 0
    np.greater(events[1:] - events[:-1], 1, out=after_digits[1:], casting="unsafe")
    symbols = _symbol_table(separators).take(buffer.take(events) | (after_digits << 8))
    history = after_digits
    for back in range(1, 6):
        history[back:] |= symbols[:-back] << (3 * back - 2)
    if symbols.any():
        stops = (symbols == _SEPARATOR).nonzero()[0]
        events, history = events.take(stops), history.take(stops)
    kinds = _kind_table().take(history)
    ends = events.astype(np.int32)
    starts = np.empty_like(ends)
    starts[0] = 0
    np.add(ends[:-1], 1, out=starts[1:])
    if not kinds.all():
        real = np.flatnonzero(kinds != 0)
        starts, ends, kinds = starts.take(real), ends.take(real), kinds.take(real)
    return starts, np.minimum(ends - starts, _LONGEST).astype(np.uint16), kinds


def _chunks(data: bytes, starts: Indices, ends: Indices, separators: bytes) -> Iterator[tuple[int, Indices, Indices]]:
    """Runs of spans that fit the cache, each with its first row. A long span is cut at separators."""
    separator = re.compile(b"[" + re.escape(separators) + b"]")
    filled = (ends - starts + 1).cumsum(dtype=np.int32)
    row = 0
    while row < len(starts):
        stop = int(filled.searchsorted(np.int32(LONG_BLOCK + (filled[row - 1] if row else 0))))
        if stop > row:
            yield row, starts[row:stop], ends[row:stop]
            row = stop
            continue
        start, end = int(starts[row]), int(ends[row])
        while start < end:
            match = separator.search(data, min(start + LONG_BLOCK, end), end)
            cut = match.start() if match else end
            # A token this long is over any limit, so its start is all that is needed.
            yield row, np.array([start]), np.array([min(cut, start + LONG_BLOCK + _LONGEST)])
            start = cut
        row += 1


@cache
def _token_pattern(separators: bytes) -> re.Pattern[bytes]:
    """The number of the group that matches is the token's kind."""
    other = b"[^" + re.escape(separators) + b"]"
    decimal = rb"[-+]?(?:\d++\.?\d*+|\.\d++)"
    numbers = rb"(\d+)|([-+]\d+)|(%s)|(%s[eE][-+]?\d+)" % (decimal, decimal)
    return re.compile(rb"(?:%s)(?!%s)|(%s+)" % (numbers, other, other))


def _scan_few(
    data: bytes, starts: Indices, ends: Indices, separators: bytes
) -> tuple[Indices, Integers, Bytes, Indices]:
    pattern, offsets = _token_pattern(separators), [0]
    found: list[re.Match[bytes]] = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        found += pattern.finditer(data, start, end)
        offsets.append(len(found))
    return (
        np.array([token.start() for token in found], np.int32),
        np.array([len(token[0]) for token in found], np.uint16),
        np.array([token.lastindex for token in found], np.uint8),
        np.array(offsets, np.int32),
    )


def scan(
    data: bytes, starts: Indices, ends: Indices, separators: bytes = BLANKS
) -> tuple[Indices, Integers, Bytes, Indices]:
    """Split each of the spans starts, ends: (n,) into tokens.

    Gives (tokens,) each token's offset, length and kind, and (n + 1,) the first token of each span.
    """

    if len(starts) <= FEW and (ends - starts).sum() <= 8 * FEW:
        return _scan_few(data, starts, ends, separators)

    def scan_chunk(chunk: tuple[int, Indices, Indices]) -> tuple[int, Integers, Indices, Integers, Bytes]:
        row, chunk_starts, chunk_ends = chunk
        buffer, stops = gather(data, chunk_starts, chunk_ends)
        token_starts, lengths, kinds = _scan_buffer(buffer, separators)
        counts = token_starts.searchsorted(stops.astype(np.int32))
        counts[1:] = steps(counts)
        shifts = (chunk_ends - stops).astype(np.int32)
        token_starts += shifts.repeat(counts) if np.count_nonzero(shifts != shifts[0]) else shifts[0]
        return row, counts, token_starts, lengths, kinds

    offsets = np.zeros(len(starts) + 1, np.int32)
    all_starts, all_lengths, all_kinds = Collector(np.int32), Collector(np.uint16), Collector(np.uint8)
    for block in blocks(len(starts), LONGEST_BLOCK):
        widths, chunks = offsets[1:][block], _chunks(data, starts[block], ends[block], separators)
        for row, counts, token_starts, lengths, kinds in in_threads(scan_chunk, chunks):
            widths[row : row + len(counts)] += counts
            all_starts.add(token_starts)
            all_lengths.add(lengths)
            all_kinds.add(kinds)
    lengths = all_lengths.array()
    if len(lengths) > BLOCK and lengths.max() < 128:  # which saves a seventh of the memory
        lengths = lengths.astype(np.uint8)
    return all_starts.array(), lengths, all_kinds.array(), np.add.accumulate(offsets, out=offsets)
