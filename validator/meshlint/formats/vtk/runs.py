"""A run whose time steps are files, as in a .pvd or a .series."""

import re
from collections.abc import Sequence

from meshlint.core.finding import Finding, fold
from meshlint.core.format import Context
from meshlint.data.members import Member, together
from meshlint.data.steps import REPEATED_STEP, Step, check_steps
from meshlint.formats.vtk.faults import MEMBER_KIND


def check_run(context: Context, steps: Sequence[tuple[float | None, list[Member]]]) -> None:
    """Each step is its time, and the files of its parts."""
    if len(steps) > 1:
        context.traits["steps"] = [(time, [one.path for one in parts]) for time, parts in steps]
    leaders = [parts[0] for _, parts in steps]
    # One part may well stay the same, such as the walls.
    firsts: dict[object, int] = {}
    first_of = [
        firsts.setdefault(tuple(one.path or one.name for one in parts), at) for at, (_, parts) in enumerate(steps)
    ]

    def repeated(step: int) -> Finding:
        message = f"{leaders[step].title} is named for two times, so one of the steps shows the other's data"
        hint = "give each step a file of its own; after a restart, go on counting"
        return Finding(message, leaders[step].place, [("first here", leaders[first_of[step]].place)], hint)

    context.report(REPEATED_STEP, fold([step for step, first in enumerate(first_of) if first != step], repeated))
    kinds = {
        step: re.sub("^P(?=[A-Z])", "", parts[0].sound_outline.traits["kind"])  # a step may be in pieces or not
        for step, (_, parts) in enumerate(steps)
        if len(parts) == 1 and parts[0].sound_outline and "kind" in parts[0].sound_outline.traits
    }
    first = next(iter(kinds), 0)

    def other_kind(step: int) -> Finding:
        message = f"{leaders[step].title} holds `{kinds[step]}`, but the run starts with `{kinds[first]}`"
        hint = "write every step as the same kind of data set; ParaView shows nothing at this time"
        return Finding(message, leaders[step].place, [("the first step is here", leaders[first].place)], hint)

    context.report(MEMBER_KIND, fold([step for step, kind in kinds.items() if kind != kinds[first]], other_kind))
    check_steps(context, [Step(parts[0].title, time, parts[0].place, together(parts)) for time, parts in steps])
