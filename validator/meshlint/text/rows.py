"""Holds rows of tokens to a rule of a grammar, at the scanner's speed.

Lark reads 1 MB/s, so it cannot see every row. But all that it would learn of a token is which terminals match it. So
each token becomes one letter that stands for those terminals, the rule becomes a regular expression over such letters,
and only a row whose letters do not fit is given to Lark, which has the last word.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import product

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.grouping import distinct
from meshlint.arrays.spans import intern
from meshlint.arrays.types import Bytes, Mask
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.wording import number_hint, quote
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.scanner import DECIMAL, DIGITS, EXPONENT, OTHER, SIGNED
from meshlint.text.tokens import Tokens

_MOST_QUESTIONS = 200
"""So many different rows are given to Lark. Further ones that do not fit are refused without it."""
_MOST_TOKENS = 2000
"""Lark sees no more of a row than this."""


def _spellings(kind: int, digit_runs: Sequence[str]) -> list[bytes]:
    """Numbers in every form that the scanner counts as this kind."""
    decimals = ["{0}.", ".{0}", "{0}.{0}"]
    parts = {
        DIGITS: (["{0}"],),
        SIGNED: ("+-", ["{0}"]),
        DECIMAL: (["", "+", "-"], decimals),
        EXPONENT: (["", "+", "-"], ["{0}", *decimals], "eE", ["", "+", "-"], ["{0}"]),
    }[kind]
    return ["".join(form).format(run).encode() for form in product(*parts) for run in digit_runs]


class RowRule:
    """A rule that describes one row. `keywords` are the words with which the rule starts, and the rows do not."""

    def __init__(self, grammar: Grammar, name: str, keywords: bytes = b"") -> None:
        self._grammar, self._name, self._keywords = grammar, name, keywords.split()
        self._productions, self._terminals = grammar.productions(name)

    def _matching(self, token: bytes) -> frozenset[str]:
        return frozenset(name for name, pattern in self._terminals.items() if pattern.fullmatch(token))

    @cached_property
    def _by_kind(self) -> dict[int, tuple[frozenset[str], bool]]:
        """For each kind of number, the terminals that match all its spellings, and whether no other matches any."""
        named = re.findall(r"\d+", " ".join(str(pattern.pattern) for pattern in self._terminals.values()))
        digit_runs = list(dict.fromkeys([*"059", "00", "1234567890" * 5, *named]))
        found = {}
        for kind in range(DIGITS, OTHER):
            verdicts = {self._matching(spelling) for spelling in _spellings(kind, digit_runs)}
            found[kind] = frozenset.intersection(*verdicts), len(verdicts) == 1
        return found

    def _expression(self, letters: Sequence[frozenset[str]]) -> Callable[[bytes], bool]:
        """Tells whether a row fits, given a byte for each token: its position in `letters`."""
        letters = [*letters, *map(self._matching, self._keywords)]

        def translated(symbol: str, within: tuple[str, ...]) -> bytes:
            if symbol in self._terminals:
                fitting = bytes(index for index, terminals in enumerate(letters) if symbol in terminals)
                return b"[%s]" % re.escape(fitting) if fitting else b"(?!)"
            if symbol in within:  # brackets within brackets are for Lark
                return b"(?!)"
            starts: list[bytes] = []
            repeats: list[bytes] = []
            for expansion in self._productions[symbol]:
                is_repeat = expansion[:1] == [symbol]  # this is how Lark spells `+` and `*`
                parts = (translated(part, (*within, symbol)) for part in expansion[is_repeat:])
                (repeats if is_repeat else starts).append(b"".join(parts))
            return b"(?:%s)" % b"|".join(starts) + (b"(?:%s)*" % b"|".join(repeats) if repeats else b"")

        pattern = re.compile(translated(self._name, ()))
        lead = bytes(range(len(letters) - len(self._keywords), len(letters)))
        return lambda row: pattern.fullmatch(lead + row) is not None

    def _for_all_up_to(self, kind: int) -> frozenset[str]:
        return frozenset.intersection(*(self._by_kind[lower][0] for lower in range(DIGITS, kind + 1)))

    def takes(self, kind: int, widths: Sequence[int] = (1,)) -> bool:
        """Whether rows of these widths fit, whatever numbers up to this kind they hold."""
        fits = self._expression([self._for_all_up_to(kind)])
        return all(fits(bytes(width)) for width in widths)

    def _letters(self, tokens: Tokens) -> tuple[Bytes, list[frozenset[str]]]:
        """(tokens,) each token's letter, and the terminals that each letter stands for."""
        letters: dict[frozenset[str], int] = {}

        def letter(terminals: frozenset[str]) -> int:
            return letters.setdefault(terminals, len(letters))

        of_kind = np.array([0, *(letter(terminals) for terminals, _ in self._by_kind.values()), 0], np.uint8)
        found = of_kind[tokens.kinds]
        for kind in (kind for kind, (_, is_uniform) in self._by_kind.items() if not is_uniform):
            chosen = indices_of(tokens.kinds == kind)
            codes, texts = intern(
                tokens.text.data, tokens.starts[chosen], tokens.starts[chosen] + tokens.lengths[chosen]
            )
            found[chosen] = np.array([letter(self._matching(text)) for text in texts], np.uint8)[codes]
        words = indices_of(tokens.kinds == OTHER)
        found[words] = tokens.by_pattern(words, lambda pattern: letter(self._matching(pattern)))
        return found, list(letters)

    def refused(self, tokens: Tokens) -> Mask:
        """(rows,) whether the rule refuses each row."""
        widths = [tokens.width] if tokens.width else distinct(tokens.widths).tolist()
        if not len(tokens) or (tokens.widest_kind < OTHER and self.takes(tokens.widest_kind, widths)):
            return np.zeros(len(tokens), bool)
        found, letters = self._letters(tokens)
        fits = self._expression(letters)
        # With no zero among the letters, rows of different lengths have different hashes.
        codes, signatures = intern((found + 1).tobytes(), tokens.offsets[:-1], tokens.offsets[1:])
        is_refused = np.array([not fits(bytes(letter - 1 for letter in row)) for row in signatures], bool)
        for code in np.flatnonzero(is_refused)[:_MOST_QUESTIONS]:
            row = int(np.argmax(codes == code))
            is_refused[code] = tokens.widths[row] > _MOST_TOKENS or self._refusal(tokens, row) is not None
        refused: Mask = is_refused[codes]
        return refused

    def _words(self, tokens: Tokens, row: int) -> list[bytes]:
        items = range(tokens.offsets[row], tokens.offsets[row + 1])[:_MOST_TOKENS]
        return [*self._keywords, *map(tokens.raw, items)]

    def _refusal(self, tokens: Tokens, row: int) -> Refused | None:
        return self._grammar.refusal(b" ".join(self._words(tokens, row)), self._name)

    def finding(self, tokens: Tokens, row: int, advice: Callable[[str], str | None] = number_hint) -> Finding:
        """What is wrong with a row that is refused. `advice` gives the hint for a word."""
        refusal, noun = self._refusal(tokens, row), self._name.replace("_", " ")
        first, width = int(tokens.offsets[row]), int(tokens.widths[row])
        if not refusal or not width:
            place = tokens.row_place(row) if width else tokens.place(max(first - 1, 0)) if tokens.size else None
            return Finding(f"this is no {noun}", place or tokens.text.place(0), hint="correct the row, or remove it")
        expected = refusal.expected.replace("the end of the file", "the end of the row")
        if not refusal.found:
            message = f"expected {expected} in this {noun}, but found the end of the row"
            return Finding(message, tokens.row_place(row), hint="restore what the row has lost", values=(width,))
        position = b" ".join(self._words(tokens, row)).count(b" ", 0, refusal.start) - len(self._keywords)
        item = first + max(position, 0)
        is_surplus = expected == "the end of the row"
        hint = "remove the surplus, or restore a lost line end" if is_surplus else advice(tokens.word(item))
        message = f"expected {expected} in this {noun}, but found {quote(tokens.word(item))}"
        return Finding(message, tokens.place(item), hint=hint or refusal.guess or "correct it, or remove it")

    def findings(self, tokens: Tokens, advice: Callable[[str], str | None] = number_hint) -> Findings:
        return fold(self.refused(tokens), lambda row: self.finding(tokens, row, advice))


def row_rule(grammar: Grammar, name: str, keywords: bytes = b"") -> RowRule:
    """The `RowRule`, which is built once."""
    if (name, keywords) not in grammar.derived:
        grammar.derived[name, keywords] = RowRule(grammar, name, keywords)
    found: RowRule = grammar.derived[name, keywords]
    return found
