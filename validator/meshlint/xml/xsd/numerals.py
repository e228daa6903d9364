"""Checks numerals in bulk where that provably gives xmlschema's verdict, and asks it about the rest."""

from collections.abc import Callable

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.spans import judge_distinct
from meshlint.arrays.types import NOTHING, Indices, Mask
from meshlint.text.numbers import HUGE
from meshlint.text.scanner import DIGITS, OTHER, SIGNED
from meshlint.text.tokens import Tokens
from meshlint.xml.xsd.compiled import matches_patterns
from meshlint.xml.xsd.plan import Numbers


def refused_tokens(tokens: Tokens, numbers: Numbers, accepts: Callable[[bytes], bool]) -> Indices:
    """The tokens that are no values of a type. `accepts` asks xmlschema about one token."""
    widest = tokens.widest_kind
    allows_zero = numbers.low is not None and (numbers.low < 0 or (numbers.low == 0 and not numbers.excludes_low))
    needs_no_range = numbers.high is None and (numbers.low is None or (allows_zero and widest <= DIGITS))
    if widest <= numbers.kind and needs_no_range and not numbers.patterns:
        return NOTHING
    wrong = tokens.kinds > numbers.kind
    doubtful = np.zeros(tokens.size, bool)
    if not needs_no_range:
        outside, doubtful = _against_bounds(tokens, numbers)
        doubtful &= ~wrong
        wrong |= outside
    if numbers.patterns:
        fits = tokens.by_pattern(
            np.arange(tokens.size), lambda pattern: matches_patterns(pattern.decode("latin-1"), numbers.patterns)
        )
        wrong |= fits == 0
    if widest == OTHER:
        # The scanner knows every numeral of XSD. What else may be valid is a word, such as NaN, or what Python's `int`
        # and so xmlschema lets through: `1_000`, or digits of another script.
        odd = indices_of(tokens.kinds == OTHER)
        doubtful[odd] = tokens.by_pattern(odd, _may_be_valid).view(bool)
    asked = indices_of(doubtful)
    starts = tokens.starts[asked]
    wrong[asked] = ~judge_distinct(tokens.text.data, starts, starts + tokens.lengths[asked], accepts)
    return indices_of(wrong)


def _may_be_valid(pattern: bytes) -> bool:
    return pattern.lstrip(b"+-").isalpha() or b"_" in pattern or not pattern.isascii()


def _against_bounds(tokens: Tokens, numbers: Numbers) -> tuple[Mask, Mask]:
    """Gives (items,) which are outside the bounds, and which are too close to one for 64 bits to tell."""
    is_whole = numbers.kind == SIGNED
    values = tokens.integers if is_whole else tokens.reals()
    outside = np.zeros(tokens.size, bool)
    doubtful = np.abs(values) >= HUGE if is_whole else ~np.isfinite(values)
    for bound, excluded, beyond in (
        (numbers.low, numbers.excludes_low, np.less),
        (numbers.high, numbers.excludes_high, np.greater),
    ):
        if bound is None:
            continue
        limit = np.int64(max(-HUGE, min(bound, HUGE))) if is_whole else bound
        outside |= beyond(values, limit)
        at_bound = values == limit
        if not is_whole:
            doubtful |= at_bound & (excluded | (tokens.lengths > 15))
        elif excluded:
            outside |= at_bound
    return outside, doubtful
