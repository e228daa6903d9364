"""Converts decimal numerals in bulk, to the very doubles that `float` gives.

A numeral is a whole number times a power of ten. If both are exact in some floating type, one multiplication or
division rounds correctly. Numerals for which that does not hold are left to the caller.
"""

import numpy as np

from meshlint.arrays.spans import as_array, words_at
from meshlint.arrays.types import Indices, Integers, Keys, Mask, Reals

_MOST_DIGITS = 19  # in 64 bits
_EXACT_POWERS, _EXACT_LONG_POWERS = 22, 27
_HAS_LONG_DOUBLES = np.finfo(np.longdouble).nmant == 63
_WHOLE_POWERS = 10 ** np.arange(_MOST_DIGITS + 1, dtype=np.uint64)
_POWERS = np.array([float(10**exponent) for exponent in range(_EXACT_POWERS + 1)])
_LONG_POWERS = np.cumprod([1, *[10] * _EXACT_LONG_POWERS], dtype=np.longdouble)
_DIGIT_BITS = np.uint64(0x1010101010101010)  # set in every digit, and in no sign, point or `e`


def digits_value(words: Keys, counts: Integers) -> Keys:
    """The number that the first counts: (n,) bytes, at most 8, of each of words: (n,) spell. Overwrites `words`.

    Three multiplications add up neighbouring digits, then pairs, then fours.
    """
    words <<= ((8 - counts) * 8).astype(np.uint64)
    for mask, factor, bits in (0x0F0F0F0F0F0F0F0F, 10, 8), (0x00FF00FF00FF00FF, 100, 16), (0xFFFF0000FFFF, 10_000, 32):
        words &= np.uint64(mask)
        words *= np.uint64((factor << bits) + 1)
        words >>= np.uint64(bits)
    return words


def convert(data: bytes, starts: Indices, lengths: Integers, has_exponent: Mask) -> tuple[Reals, Mask]:
    """For well-formed numerals starts, lengths: (n,), gives (n,) their values, and (n,) which of those are right."""
    leading = as_array(data).take(starts)
    is_signed = (leading == ord("-")) | (leading == ord("+"))
    first, ends = starts + is_signed, starts + lengths
    scales, is_known = np.zeros(len(starts), np.int32), np.ones(len(starts), bool)
    if len(marked := np.flatnonzero(has_exponent)):
        scales[marked], ends[marked], is_known[marked] = _exponents(data, ends[marked])

    words = words_at(data, first)
    other_bytes = ~words & _DIGIT_BITS
    digits_at_start = np.bitwise_count((other_bytes - np.uint64(1)) & ~other_bytes) >> 3
    whole_digits = np.minimum(digits_at_start, ends - first)
    mantissas = digits_value(words, whole_digits)
    position = first + whole_digits + 1
    fraction_digits = np.maximum(ends - position, 0)
    is_known &= (whole_digits < 8) | (ends - first == 8)
    is_known &= whole_digits * (mantissas > 0) + fraction_digits <= _MOST_DIGITS
    for done in range(0, min(int(fraction_digits.max(initial=0)), _MOST_DIGITS), 8):
        counts = np.clip(fraction_digits - done, 0, 8)
        mantissas *= _WHOLE_POWERS.take(counts)
        mantissas += digits_value(words_at(data, np.minimum(position + done, ends)), counts)

    values, is_rounded_rightly = _scaled(mantissas, scales - fraction_digits)
    values *= 1 - 2 * (leading == ord("-")).view(np.int8)
    return values, is_known & is_rounded_rightly


def _exponents(data: bytes, ends: Indices) -> tuple[Integers, Indices, Mask]:
    """For numerals that end at ends: (n,), gives (n,) the exponent, the offset of its `e`, and whether it was found."""
    buffer, marks = as_array(data), ends - 2
    for _ in range(3):  # a sign and three digits at most
        marks -= buffer.take(marks) | 32 != ord("e")
    sign = buffer.take(marks + 1)
    first = marks + 1 + (sign < ord("0"))
    magnitudes = digits_value(words_at(data, first), ends - first).astype(np.int32)
    return np.where(sign == ord("-"), -magnitudes, magnitudes), marks, buffer.take(marks) | 32 == ord("e")


def _scaled(mantissas: Keys, scales: Integers) -> tuple[Reals, Mask]:
    """Gives (n,) mantissas times ten to the `scales`, and (n,) where that is the nearest double."""
    values = mantissas.astype(np.float64)
    values /= _POWERS.take(-scales, mode="clip")
    if scales.max(initial=0) > 0:
        values *= _POWERS.take(scales, mode="clip")
    is_right = (mantissas <= 1 << 53) & (np.abs(scales) <= _EXACT_POWERS)
    if _HAS_LONG_DOUBLES and not is_right.all():
        rest = np.flatnonzero(~is_right & (np.abs(scales) <= _EXACT_LONG_POWERS))
        precise = mantissas[rest].astype(np.longdouble) / _LONG_POWERS.take(-scales[rest], mode="clip")
        precise *= _LONG_POWERS.take(scales[rest], mode="clip")
        values[rest] = precise
        # Rounding twice goes wrong only if the first result lies just half-way between two doubles.
        lowest_bits = precise.view(np.uint16)[:: precise.itemsize // 2] & 0x7FF
        is_right[rest] = lowest_bits != 0x400
    return values, is_right
