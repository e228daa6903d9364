"""Holds the tokens of a section to the grammar's idea of a number."""

import re
from collections.abc import Callable

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.spans import find_all
from meshlint.arrays.types import Indices, Integers, Mask
from meshlint.core.finding import Finding, Fix, fold, overwriting
from meshlint.core.wording import number_hint, quote
from meshlint.formats.disperse.parsing import ParsedFile
from meshlint.formats.disperse.shared_rules import FORTRAN_EXPONENT, NOT_A_NUMBER
from meshlint.text.scanner import OTHER, SIGNED
from meshlint.text.tokens import Tokens

FORTRAN, WORD = 1, 2
_FORTRAN = re.compile(rb"[-+]?(\d+\.?\d*|\.\d+)[dD][-+]?\d+")


def flaws_of(parsed: ParsedFile, tokens: Tokens) -> Integers:
    """For each token, 0 if it is a number, else FORTRAN or WORD."""
    flaws = np.zeros(tokens.size, np.int8)
    if len(odd := indices_of(tokens.kinds == OTHER)):
        is_number = parsed.grammar.matcher("number")
        flaws[odd] = tokens.by_pattern(
            odd, lambda pattern: 0 if is_number(pattern) else FORTRAN if _FORTRAN.fullmatch(pattern) else WORD
        )
    return flaws


def check_numbers(parsed: ParsedFile, tokens: Tokens, flaws: Integers | None = None) -> bool:
    """Report the tokens that are no numbers. False if there are words among them: one may hide several, or none."""
    if tokens.widest_kind < OTHER:
        return True
    flaws = flaws_of(parsed, tokens) if flaws is None else flaws
    words, fortran = flaws == WORD, indices_of(flaws == FORTRAN)

    def describe(item: int) -> Finding:
        message = f"{quote(tokens.word(item))} has a Fortran exponent, which DisPerSE misreads"
        return Finding(
            message, tokens.place(item), hint="write `e` in place of `D`", fix=_exponents_with_e(tokens, fortran)
        )

    parsed.context.report(FORTRAN_EXPONENT, fold(fortran, describe))
    parsed.context.report(NOT_A_NUMBER, fold(words, _is_not(tokens, "a number")))
    return not words.any()


def check_whole(parsed: ParsedFile, tokens: Tokens, what: str, is_refused: Mask | bool = True) -> Tokens | None:
    """Report the numbers that are not whole; `check_numbers` reports words. Gives the integers, if all are.

    is_refused: (tokens,) whether the grammar refuses each one's row. It may allow `2.0` for an index.
    """
    wrong = (tokens.kinds > SIGNED) & is_refused
    if not wrong.any():
        return tokens.as_integers()
    hits = wrong & (flaws_of(parsed, tokens) != WORD)
    parsed.context.report(NOT_A_NUMBER, fold(hits, _is_not(tokens, f"a whole number, as {what} must be")))
    return None


def check_indices(parsed: ParsedFile, rule: str, rows: Tokens) -> Tokens | None:
    """`check_whole` for rows of indices that a rule of the grammar describes."""
    is_refused = rows.widest_kind > SIGNED and rows.spread(parsed.refused(rule, rows))
    return check_whole(parsed, rows, "an index", is_refused) if rows.widest_kind > SIGNED else rows


def _is_not(tokens: Tokens, wanted: str) -> Callable[[int], Finding]:
    def describe(item: int) -> Finding:
        word = tokens.word(item)
        hint = "remove the comment, which is not allowed here" if word.startswith("#") else number_hint(word)
        hint = hint or "write the value that is meant in digits, or remove what is no value"
        return Finding(f"{quote(word)} is not {wanted}", tokens.place(item), hint=hint)

    return describe


def _exponents_with_e(tokens: Tokens, items: Indices) -> Fix:
    def offsets() -> Indices:
        starts = tokens.starts[items]
        letters = find_all(tokens.text.data, b"dD", int(starts[0]))
        found: Indices = letters[letters.searchsorted(starts)]
        return found

    return overwriting(offsets, b"e")
