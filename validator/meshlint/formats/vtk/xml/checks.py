"""VTK XML: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.data import members, steps
from meshlint.formats.vtk.rules import SHARED_RULES
from meshlint.formats.vtk.xml import faults
from meshlint.formats.vtk.xml.reader import read
from meshlint.formats.vtk.xml.schema import DECLARED, SCHEMA

__all__ = ["RULES", "read"]

RULES = (*SCHEMA.rules, *DECLARED.values(), *rules_in(faults, members, steps), *SHARED_RULES)
