"""Holds the tokens of a section to the grammar's idea of a number."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from meshlint.engine.arrays import Array
from meshlint.engine.findings import Finding, Fix, fold, overwriting
from meshlint.engine.scanner import OTHER, SIGNED
from meshlint.engine.spans import find_all
from meshlint.engine.tokens import Tokens
from meshlint.engine.wording import number_hint, quote
from meshlint.formats.disperse.shared_rules import FORTRAN_EXPONENT, NOT_A_NUMBER
from meshlint.formats.disperse.sheet import Sheet

_FORTRAN = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+")


def words_among(sheet: Sheet, tokens: Tokens) -> Array:
    """A mask of the tokens that are no numbers, not even in Fortran."""
    found: Array = tokens.kinds == OTHER
    if found.any():
        is_number = sheet.grammar.matcher("NUMBER")
        odd = np.flatnonzero(found)
        found[odd] = ~tokens.accepted(odd, lambda token: is_number(token) or _FORTRAN.fullmatch(token) is not None)
    return found


def check_numbers(sheet: Sheet, tokens: Tokens, *, words: Array | None = None, where: Array | bool = True) -> bool:
    """Report the tokens that are no numbers. False if there are any: they may hide several, or none."""
    words = (words_among(sheet, tokens) if words is None else words) & where
    numbers = np.flatnonzero((tokens.kinds == OTHER) & ~words & where)
    fortran = numbers[tokens.accepted(numbers, lambda token: _FORTRAN.fullmatch(token) is not None)]

    def describe(item: int) -> Finding:
        message = f"{quote(tokens.word(item))} has a Fortran exponent, which DisPerSE misreads"
        return Finding(
            message, tokens.place(item), hint="write `e` in place of `D`", fix=_exponents_with_e(tokens, fortran)
        )

    sheet.reading.report(FORTRAN_EXPONENT, fold(fortran, describe))
    sheet.reading.report(NOT_A_NUMBER, fold(words, _is_not(tokens, "a number")))
    return not words.any()


def check_whole(sheet: Sheet, tokens: Tokens, what: str) -> Array:
    """Report the numbers that are not whole; `check_numbers` reports words. Gives a mask of the whole ones."""
    whole: Array = tokens.kinds <= SIGNED
    if not whole.all():
        hits = ~whole & ~words_among(sheet, tokens)
        sheet.reading.report(NOT_A_NUMBER, fold(hits, _is_not(tokens, f"a whole number, as {what} must be")))
    return whole


def _is_not(tokens: Tokens, wanted: str) -> Callable[[int], Finding]:
    def describe(item: int) -> Finding:
        finding = Finding(f"{quote(tokens.word(item))} is not {wanted}", tokens.place(item))
        return replace(
            finding,
            hint="a comment is not allowed here" if tokens.raw(item)[:1] == b"#" else number_hint(tokens.word(item)),
        )

    return describe


def _exponents_with_e(tokens: Tokens, items: Array) -> Fix:
    def offsets() -> Array:
        starts = tokens.starts[items]
        letters = find_all(tokens.text.data, b"dD", int(starts[0]))
        found: Array = letters[letters.searchsorted(starts)]
        return found

    return overwriting(offsets, b"e")
