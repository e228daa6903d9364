"""Holds every row of a file to a rule of its grammar.

Lark reads 1 MB/s, so a reader checks rows with the scanner, which the tests prove to agree with the shipped grammar.
That proof says nothing about an edited grammar, to which each distinct row is put here.
"""

import numpy as np

from meshlint.arrays.spans import gather, intern
from meshlint.arrays.types import Indices
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.wording import quote
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.tokens import Tokens

_HINT = "correct the row, or the grammar if it should allow it"


def refused_rows(grammar: Grammar, rule: str, tokens: Tokens) -> Findings:
    """The rows of `tokens` that the grammar's `rule` refuses. It sees a row with single blanks between tokens."""
    if not grammar.is_edited or not tokens.size:
        return iter(())
    rows = np.flatnonzero(tokens.widths)
    buffer, stops = gather(tokens.text.data, tokens.starts, tokens.starts + tokens.lengths)
    starts = stops - tokens.lengths
    row_starts = starts[tokens.offsets[rows]]
    codes, texts = intern(buffer.tobytes(), row_starts, stops[tokens.offsets[rows + 1] - 1])
    refusals = [grammar.refusal(text, rule) for text in texts]

    def describe(hit: int) -> Finding:
        refusal: Refused | None = refusals[codes[hit]]
        assert refusal
        item = int(starts.searchsorted(row_starts[hit] + refusal.start, "right")) - 1
        found = quote(tokens.word(item)) if refusal.found else "the end of the row"
        expected = refusal.expected.replace("the end of the file", "the end of the row")
        message = f"expected {expected} in this {rule.replace('_', ' ')}, but found {found}"
        return Finding(message, tokens.place(item), hint=_HINT)

    return fold(np.array([refusal is not None for refusal in refusals])[codes], describe)


def refused_spans(grammar: Grammar, rule: str, tokens: Tokens, starts: Indices, ends: Indices) -> Findings:
    """Like `refused_rows`, for the byte ranges starts, ends: (n,) of the text of `tokens`, each as it is written."""
    lengths = ends - starts
    whole = Tokens(np.arange(len(starts) + 1), tokens.text, starts, lengths, np.zeros(len(starts), np.uint8))
    return refused_rows(grammar, rule, whole)
