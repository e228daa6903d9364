"""DisPerSE field: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.field.model import read
from meshlint.formats.disperse.field.rules import compat, counts, points

__all__ = ["RULES", "read"]

RULES = (*rules_in(shared_rules, box, counts, compat), *points.RULES)
