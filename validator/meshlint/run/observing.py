"""What watches a file's data sets on request: requirements, statistics and the export of faults.

Each imports its code only when it is asked for, so that a plain check starts sooner.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.rule import Rule
from meshlint.data.requirements.model import Requirement
from meshlint.data.requirements.rules import UNCHECKED
from meshlint.run.policy import Policy

if TYPE_CHECKING:
    from meshlint.data.requirements.checking import Inspection


def inspect(context: Context, tables: Sequence[Requirement], *, is_block: bool) -> "Inspection | None":
    if not tables:
        return None
    from meshlint.data.requirements.checking import Inspection

    context.observers.append(inspection := Inspection(context, tables, is_block=is_block))
    return inspection


def unchecked_requirements(tables: Sequence[Requirement]) -> dict[Rule, list[Finding]]:
    """For a mesh that is skipped."""
    if not (keys := [key for table in tables for key in table.keys]):
        return {}
    from meshlint.data.requirements.checking import unchecked

    return {UNCHECKED: [unchecked(keys, "the file is skipped")]}


def collect_statistics(context: Context) -> None:
    from meshlint.data.statistics import Statistics

    context.skips_shapes = True
    context.observers.append(Statistics())


def statistics_of(context: Context) -> dict[str, Any] | None:
    from meshlint.data.statistics import Statistics

    return next((one.entry() for one in context.observers if isinstance(one, Statistics) and one.has_data), None)


def fault_cells_of(context: Context, policy: Policy) -> bytes:
    from meshlint.data.fault_cells import fault_cells

    of_shape = (
        rule for rule in context.found if rule.category in ("topology", "geometry") or rule.id == "require/cell-types"
    )
    return fault_cells(
        {
            rule.id: [one for one in context.found[rule] if policy.severity(rule, is_note=one.is_note)]
            for rule in of_shape
        }
    )
