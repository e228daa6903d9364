"""JavaView geometry: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.jvx import mesh
from meshlint.formats.jvx.model import read
from meshlint.formats.jvx.rules import colors, correspondence, counts, markup, needs, neighbours, numbers
from meshlint.formats.jvx.schema import DECLARED, SCHEMA

__all__ = ["RULES", "read"]

RULES = (
    *SCHEMA.rules,
    *DECLARED.values(),
    *rules_in(counts, correspondence, colors, neighbours, needs, markup, numbers),
    *mesh.RULES,
)
