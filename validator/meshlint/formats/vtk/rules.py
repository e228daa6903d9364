"""The rules that XML and legacy files share, in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.formats.vtk import cell_rules, data_rules, faults, mesh

SHARED_RULES = (*rules_in(faults, cell_rules, data_rules), *mesh.RULES)
