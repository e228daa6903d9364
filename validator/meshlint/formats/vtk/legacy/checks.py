"""Legacy VTK: the reader, and the rules in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.vtk.legacy import faults
from meshlint.formats.vtk.legacy.data_sets import read
from meshlint.formats.vtk.rules import SHARED_RULES

__all__ = ["RULES", "read"]

RULES = (*rules_in(faults), *SHARED_RULES)
