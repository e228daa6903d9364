"""Converts tokens that the scanner has already recognised as numbers."""

import numpy as np

from meshlint.arrays.blocks import FEW, blockwise, for_each_block
from meshlint.arrays.spans import as_array, gather, intern, words_at
from meshlint.arrays.types import Indices, Integers, Reals
from meshlint.text import decimals
from meshlint.text.decimals import digits_value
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
    return digits_value(words_at(data, starts), lengths).view(np.int64)


def _texts(data: bytes, starts: Indices, lengths: Integers) -> list[bytes]:
    return [data[start : start + length] for start, length in zip(starts.tolist(), lengths.tolist(), strict=True)]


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
    if small and len(starts) <= FEW:
        tokens = zip(_texts(data, starts, lengths), kinds.tolist(), strict=True)
        return np.array([int(text) if kind <= SIGNED else 0 for text, kind in tokens], np.int32)
    return blockwise(convert, np.int32 if small else np.int64, starts, lengths, kinds)


def reals(data: bytes, starts: Indices, lengths: Integers, kinds: Integers, out: Reals | None = None) -> Reals:
    """The value of each token, and NaN for one that is no number. They are put into out: (tokens,), if given."""
    values = np.empty(len(starts)) if out is None else out
    if len(starts) <= 4 * FEW and kinds.max(initial=0) <= EXPONENT:
        values[:] = list(map(float, _texts(data, starts, lengths)))
        return values

    def fill(block: slice) -> None:
        first, sizes, is_word = starts[block], lengths[block], kinds[block] > EXPONENT
        found, is_right = decimals.convert(data, first, sizes, kinds[block] == EXPONENT)
        if len(hard := np.flatnonzero(~is_right & ~is_word)):
            found[hard] = np.fromstring(gather(data, first[hard], first[hard] + sizes[hard])[0].tobytes(), sep=" ")
        if len(words := np.flatnonzero(is_word)):
            codes, texts = intern(data, first[words], first[words] + sizes[words])
            found[words] = np.array([parse_real(text) for text in texts])[codes]
        values[block] = found

    for_each_block(fill, len(starts))
    return values


def possibly_huge(data: bytes, starts: Indices, lengths: Integers, kinds: Integers) -> Indices:
    """The indices of the tokens whose spelling does not show them to be finite and below 1e38."""
    suspects = np.flatnonzero((kinds >= EXPONENT) | (lengths > 27))
    ends = starts[suspects] + lengths[suspects]
    tens, before = as_array(data)[ends - 2], as_array(data)[ends - 3]
    one_digit = (tens - np.uint8(48) > 9) | ((tens == ord("0")) & (before - np.uint8(48) > 9))
    small = (kinds[suspects] == EXPONENT) & (lengths[suspects] <= 27) & (one_digit | (before == ord("-")))
    return np.compress(~small, suspects)
