"""Splits content in the data language into items, and boils each down to its pattern, such as `{0,0,0}`."""

import re
from dataclasses import dataclass

import numpy as np

from meshlint.arrays.blocks import LONGEST_BLOCK, blocks, indices_of
from meshlint.arrays.grouping import run_starts
from meshlint.arrays.indexing import offsets_of, ranges
from meshlint.arrays.spans import as_array, find_all
from meshlint.arrays.types import Indices
from meshlint.text.scanner import BLANKS
from meshlint.text.tokens import Tokens

PUNCTUATION = b"{}(),;:*"
_STRING = re.compile(rb'"(?:[^"\\]|\\.)*+"', re.DOTALL)
_KEPT = bytes(byte in BLANKS + PUNCTUATION for byte in range(256))
_PLAIN = bytes.maketrans(b"123456789\t\r\n", b"000000000   ")
_HEX = bytes.maketrans(b"123456789abcdefABCDEF\t\r\n", b"0" * 21 + b"   ")


@dataclass(frozen=True)
class Patterns:
    """The content with each numeral cut to `0` and each string's text made of `x`. It is still valid, or still not."""

    data: bytes
    origin: Indices
    """For each byte, its offset in the file's text."""
    starts: Indices
    """Where each item starts in `data`."""
    value_ends: Indices
    """Its `*`, or its end."""
    ends: Indices
    offsets: Indices
    """Each span's first item."""


def patterns_of(atoms: Tokens, starts: Indices, ends: Indices, numerals: int) -> Patterns:
    """`numerals` is the widest kind of token that counts as one; 0 is for hexadecimal, where length matters."""
    source = atoms.text.data
    first, last = int(starts[0]), int(ends[-1]) + 1
    inside = (
        np.repeat(np.arange(2 * len(starts) - 1) % 2 == 0, np.diff(np.stack([starts, ends + 1], axis=1).ravel()))
        if len(starts) > 1
        else True
    )
    keep = np.ones(last - first, bool)
    if numerals:
        for block in blocks(len(keep), LONGEST_BLOCK):
            keep[block] = np.frombuffer(source[first + block.start : first + block.stop].translate(_KEPT), bool)
        words = atoms.kinds > numerals
        keep[atoms.starts - first] = keep[ranges(atoms.starts[words] - first, atoms.lengths[words])] = keep[
            ends - first
        ] = True
    keep &= inside
    strings = _strings(source, starts, ends)
    in_strings = ranges(strings[:, 0] + 1, strings[:, 1] - strings[:, 0] - 2)
    keep[in_strings - first] = True
    keep[
        [
            escape.start() - first
            for start, end in strings.tolist()
            for escape in re.compile(rb'\\"(?=.)', re.DOTALL).finditer(source, start, end)
        ]
    ] = False
    origin = indices_of(keep)
    origin += first
    del keep

    buffer = as_array(source)[origin]
    if numerals:  # a numeral's first byte may be a sign or a point
        odd = atoms.starts[(atoms.kinds <= numerals) & (as_array(source)[atoms.starts] < ord("0"))]
        buffer[origin.searchsorted(odd)] = ord("0")
    buffer[origin.searchsorted(in_strings)] = ord("x")
    stops = origin.searchsorted(ends)
    buffer[stops] = ord(" ")
    data = buffer.tobytes().translate(_PLAIN if numerals else _HEX)
    return _split(data, origin, stops)


def _strings(source: bytes, starts: Indices, ends: Indices) -> Indices:
    quotes = find_all(source, b'"', int(starts[0]), int(ends[-1]))
    spans = np.flatnonzero(quotes.searchsorted(starts) < quotes.searchsorted(ends)).tolist()
    return np.array(
        [match.span() for span in spans for match in _STRING.finditer(source, starts[span], ends[span])], np.int32
    ).reshape(-1, 2)


def _split(data: bytes, origin: Indices, stops: Indices) -> Patterns:
    buffer = as_array(data)
    blank = buffer == ord(" ")
    gap_starts = indices_of(blank[1:] & ~blank[:-1]) + np.int32(1)
    run_firsts = indices_of(~blank & np.append(True, blank[:-1]))
    brackets = find_all(data, b"{}()")
    depth = offsets_of(np.where(np.isin(buffer[brackets], list(b"{(")), np.int8(1), np.int8(-1)))
    span = stops.searchsorted(gap_starts)
    depth_before_span = depth[brackets.searchsorted(np.append(0, stops[:-1]))]
    is_end = (depth[brackets.searchsorted(gap_starts)] <= depth_before_span[span]) & (
        buffer[gap_starts - 1] != ord("*")
    )
    is_end[run_starts(span) - 1] = True  # a bracket that is left open ends with its span
    starts, ends = run_firsts[np.roll(is_end, 1)], gap_starts[is_end]
    stars = np.append(find_all(data, b"*"), np.int32(len(data)))
    value_ends = np.minimum(stars[stars.searchsorted(starts)], ends)
    return Patterns(data, origin, starts, value_ends, ends, np.append(0, starts.searchsorted(stops)))
