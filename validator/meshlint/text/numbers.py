"""Converts tokens that the scanner has already recognised as numbers."""

import numpy as np

from meshlint.arrays.blocks import blocks, blockwise
from meshlint.arrays.spans import as_array, gather, intern, words_at
from meshlint.arrays.types import Indices, Integers, Reals
from meshlint.text.scanner import DIGITS, EXPONENT, SIGNED

HUGE = 1 << 61
"""Larger integers are clamped to this, which leaves room to add and subtract them."""


def parse_int(text: str | bytes) -> int:
    """Like `int` on a valid integer of any length, but clamped."""
    digits = (text.decode() if isinstance(text, bytes) else text).strip()
    magnitude = digits.lstrip("+-").lstrip("0")
    value = HUGE if len(magnitude) > 18 else int(magnitude or 0)
    return -value if digits.startswith("-") else value


def parse_real(text: bytes) -> float:
    """Like C's strtod on a whole token; NaN for what is no number."""
    try:
        return float.fromhex(text.decode()) if b"x" in text.lower() else float(text.lower().replace(b"d", b"e"))
    except (ValueError, OverflowError):
        return float("nan")


def _up_to_eight_digits(data: bytes, starts: Indices, lengths: Integers) -> Integers:
    """Eight digits fit one machine word, in which three multiplications add them up in pairs."""
    words = words_at(data, starts)
    words <<= ((8 - lengths) * 8).astype(np.uint64)
    for mask, factor, bits in (0x0F0F0F0F0F0F0F0F, 10, 8), (0x00FF00FF00FF00FF, 100, 16), (0xFFFF0000FFFF, 10_000, 32):
        words &= np.uint64(mask)
        words *= np.uint64((factor << bits) + 1)
        words >>= np.uint64(bits)
    return words.view(np.int64)


def integers(data: bytes, starts: Indices, lengths: Integers, kinds: Integers) -> Integers:
    """The value of each integer token, and 0 for every other token."""

    def convert(starts: Indices, lengths: Integers, kinds: Integers) -> Integers:
        if kinds.max() == DIGITS and lengths.max() <= 8:
            return _up_to_eight_digits(data, starts, lengths)
        signed = kinds == SIGNED
        first, digits = starts + signed, np.where(kinds <= SIGNED, lengths - signed, 0).astype(np.int32)
        low = np.minimum(digits, 8)
        values = _up_to_eight_digits(data, first + digits - low, low)
        long = np.flatnonzero(digits > 8)
        values[long] += _up_to_eight_digits(data, first[long], np.minimum(digits[long] - 8, 8)) * 10**8
        for index in long[digits[long] > 16]:
            values[index] = parse_int(data[first[index] : first[index] + digits[index]])
        return np.where(as_array(data)[starts] == ord("-"), -values, values)

    small = not len(lengths) or lengths.max() <= 9 or not ((lengths > 9) & (kinds <= SIGNED)).any()
    return blockwise(convert, np.int32 if small else np.int64, starts, lengths, kinds)


def reals(data: bytes, starts: Indices, lengths: Integers, kinds: Integers) -> Reals:
    """The value of each token, and NaN for one that is no number."""
    values = np.empty(len(starts))
    for block in blocks(len(starts)):
        first, last, plain = starts[block], starts[block] + lengths[block], kinds[block] <= EXPONENT
        if plain.any():
            values[block][plain] = np.fromstring(gather(data, first[plain], last[plain])[0].tobytes(), sep=" ")
        if not plain.all():
            codes, texts = intern(data, first[~plain], last[~plain])
            values[block][~plain] = np.array([parse_real(text) for text in texts])[codes]
    return values


def possibly_huge(data: bytes, starts: Indices, lengths: Integers, kinds: Integers) -> Indices:
    """The indices of the tokens whose spelling does not show them to be finite and below 1e38."""
    suspects = np.flatnonzero((kinds >= EXPONENT) | (lengths > 27))
    ends = starts[suspects] + lengths[suspects]
    tens, before = as_array(data)[ends - 2], as_array(data)[ends - 3]
    one_digit = (tens - np.uint8(48) > 9) | ((tens == ord("0")) & (before - np.uint8(48) > 9))
    small = (kinds[suspects] == EXPONENT) & (lengths[suspects] <= 27) & (one_digit | (before == ord("-")))
    return np.compress(~small, suspects)
