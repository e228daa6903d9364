"""What a format plug-in builds on. The tutorial is `docs/plugins.md`."""

from meshlint.engine.constraints import count_mismatch, index_range
from meshlint.engine.findings import Finding, Findings, fold
from meshlint.engine.format import Format, Reading
from meshlint.engine.grammar import Grammar, Refused
from meshlint.engine.lines import Lines
from meshlint.engine.rule import Rule, rule
from meshlint.engine.text import Place, Text
from meshlint.engine.tokens import Tokens

__all__ = [
    "Finding",
    "Findings",
    "Format",
    "Grammar",
    "Lines",
    "Place",
    "Reading",
    "Refused",
    "Rule",
    "Text",
    "Tokens",
    "count_mismatch",
    "fold",
    "index_range",
    "rule",
]
