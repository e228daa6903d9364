"""What the three formats of surfaces have in common: their severities, and how their rows of numbers are checked."""

import re
from collections.abc import Mapping
from dataclasses import replace
from operator import attrgetter

import numpy as np

from meshlint.arrays.blocks import indices_of
from meshlint.arrays.spans import find_all
from meshlint.arrays.types import Indices, Mask
from meshlint.core.finding import Fix, fold, overwriting
from meshlint.core.rule import Rule
from meshlint.data.faults import BAD_NUMBER, FaultLog
from meshlint.data.rules import RuleOverride, dataset_rules
from meshlint.data.text_array import number_advice
from meshlint.mesh.rules.table import LISTED_FACE_RULES, SOLID_RULES
from meshlint.text.rows import RowRule
from meshlint.text.scanner import DECIMAL, OTHER
from meshlint.text.tokens import Tokens

NAMES = {"NUMBER": "a number", "INDEX": "a whole number", "COUNT": "a whole number", "_NL": "the end of the line"}
_WITH_COMMA = re.compile(rb"[-+]?\d+,\d+([eE][-+]?\d+)?")
_OVERRIDES = {
    "bad-number": RuleOverride("error", fixable=True),
    **dict.fromkeys(
        ("repeated-vertex", "duplicate-face", "zero-area-face", "self-crossing-face", "folded-cell", "zero-normal"),
        RuleOverride("note", "Many scanned and exported surfaces have this, and are drawn and printed all the same."),
    ),
}
_INAPPLICABLE = (*LISTED_FACE_RULES, *SOLID_RULES, "cell-type", "offsets", "polyhedron-faces", "duplicate-id")


def surface_rules(family: str, overrides: Mapping[str, RuleOverride], *without: str) -> tuple[Rule, ...]:
    """The shared checks, for a document that has `datasets`."""
    return dataset_rules(
        family, attrgetter("datasets"), {**_OVERRIDES, **overrides}, without=(*_INAPPLICABLE, *without)
    )


def encoding_rule(family: str, why: str) -> Rule:
    summary, bad, good = "Text has no byte order mark, and is not UTF-16.", "<UTF-8 with a mark>", "<plain UTF-8>"
    return Rule(f"{family}/encoding", "warning", "compat", summary, why, bad, good, fixable=True)


def check_rows(faults: FaultLog, syntax: Rule, rule: RowRule, rows: Tokens) -> Mask:
    """Report the rows that a rule of the grammar refuses. Gives (rows,) a mask of them."""
    refused = rule.refused(rows)
    if not refused.any():
        return refused
    has_word = rows.rows_with(rows.words())
    fix = _decimal_points(rows)
    for chosen, as_rule in (refused & has_word, BAD_NUMBER), (refused & ~has_word, syntax):
        findings = fold(chosen, lambda row: rule.finding(rows, row, number_advice))
        faults.add(as_rule, (replace(one, fix=fix) if as_rule is BAD_NUMBER else one for one in findings))
    return refused


def _decimal_points(rows: Tokens) -> Fix | None:
    """The fix for decimal commas, if all words are such and no number has a point: else a comma may part numbers."""
    words = indices_of(rows.kinds == OTHER)
    if not len(words) or not rows.width or (rows.kinds == DECIMAL).any():
        return None
    if not rows.by_pattern(words, lambda pattern: _WITH_COMMA.fullmatch(pattern) is not None).all():
        return None

    def offsets() -> Indices:
        commas = find_all(rows.text.data, b",")
        return np.asarray(commas[commas.searchsorted(rows.starts[words])])

    return overwriting(offsets, b".")
