"""DisPerSE network: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.disperse import box, shared_rules
from meshlint.formats.disperse.network import blocks, data, mesh
from meshlint.formats.disperse.network.model import read
from meshlint.formats.disperse.network.rules import compat, simplices

__all__ = ["RULES", "read"]

RULES = (*rules_in(shared_rules, box, blocks, data, simplices, compat), *mesh.RULES)
