"""The rules that all of VTK's formats share, in the order in which they run."""

from meshlint.core.rule import rules_in
from meshlint.data.rules import RuleOverride, dataset_rules
from meshlint.formats.vtk import cell_rules, data_rules, faults
from meshlint.formats.vtk.model import datasets

_OWN = rules_in(faults, cell_rules, data_rules)
OVERRIDES = {
    "zero-normal": RuleOverride("note", "VTK's own filters write it where a surface has no direction."),
    "zero-area-face": RuleOverride("note", "VTK's own contouring writes such triangles."),
}
INAPPLICABLE = ("open-face", "edge-order", "orphan-face", "unused-face", "row-width", "duplicate-id")
"""No face is listed by edges or has data, and points have neither rows nor ids."""
_DECLARED_HERE = [rule.shared_rule.removeprefix("mesh/") for rule in _OWN if rule.shared_rule]

SHARED_RULES = (*_OWN, *dataset_rules("vtk", datasets, OVERRIDES, without=(*INAPPLICABLE, *_DECLARED_HERE)))
