"""What a format plug-in builds on. The tutorial is `docs/plugins.md`."""

from meshlint.constraints.counts import count_mismatch
from meshlint.constraints.indices import index_range
from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Format, Reading
from meshlint.core.place import Place
from meshlint.core.rule import Rule, rule
from meshlint.text.grammar import Grammar, Refused
from meshlint.text.lines import Lines
from meshlint.text.origin import Text
from meshlint.text.tokens import Tokens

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
