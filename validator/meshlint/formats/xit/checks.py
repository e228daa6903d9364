"""IJK isosurface table: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.xit.model import read
from meshlint.formats.xit.rules import agreement, claims, compat, constraints, indices, polytope, proof
from meshlint.formats.xit.schema import DECLARED, SCHEMA

__all__ = ["RULES", "read"]

RULES = (
    *SCHEMA.rules,
    *DECLARED.values(),
    *rules_in(constraints, indices, polytope, proof, agreement, claims, compat),
)
