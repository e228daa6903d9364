"""DisPerSE skeleton: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.skeleton import filaments, points, tables
from meshlint.formats.disperse.skeleton.model import read
from meshlint.formats.disperse.skeleton.rules import links, pairing, ranges

__all__ = ["RULES", "read"]

RULES = (box.BOX_SIZE, box.BOX_EXTENT, *rules_in(shared_rules, points, filaments, tables, ranges, links, pairing))
