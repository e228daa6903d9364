"""POSC Exchange File, XML: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.pef.exchange import read
from meshlint.formats.pef.rules import axes, conformance, entities, envelope, frames, references, topology, values
from meshlint.formats.pef.schema import DECLARED, SCHEMA

__all__ = ["RULES", "read"]

RULES = (
    *SCHEMA.rules,
    *DECLARED.values(),
    *rules_in(envelope, entities, references, values, frames, axes, topology, conformance),
)
