"""The group `Steps`, which says where in each dataset a time step starts."""

import numpy as np

from meshlint.arrays.types import Integers, Reals
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.limits import Unreadable
from meshlint.core.rule import Rule
from meshlint.core.wording import amount
from meshlint.data.steps import REPEATED_STEP, repeated_times
from meshlint.formats.vtk.hdf.groups import Group

STEP_COUNT = Rule(
    "vtkhdf/step-count", "error", "count",
    "Each dataset of `Steps` has a row for each of the `NSteps` steps.",
    "With too many steps VTK keeps the data of the step before. With too few it drops steps, or shows several at once.",
    "NSteps: 4\nValues: 0 0.5 1", "NSteps: 3\nValues: 0 0.5 1",
)  # fmt: skip
TIME_ORDER = Rule(
    "vtkhdf/time-order", "warning", "value",
    "The times of the steps rise, and all blocks that have steps have the same times.",
    "VTK looks a time up as if they did, and silently gives another step's data.",
    "Values: 0 1 0.5", "Values: 0 0.5 1",
)  # fmt: skip


class Steps:
    """A block without the group has one step, which starts at 0 everywhere."""

    def __init__(self, context: Context, block: Group) -> None:
        self.group = group = block.group("Steps")
        self.exists, self.count = group.exists, group.integers("NSteps", 1)[0] if group.exists else 1
        self.times: Reals = np.zeros(1)
        self._columns: dict[str, Integers] = {}
        if not group.exists:
            return
        values = group.array("Values")
        if values.size != self.count:
            message = f"`NSteps` is {self.count:,}, but `Values` has {amount(values.size, 'time')}"
            hint = "write the number of steps; update it each time that a step is added"
            raise Unreadable(STEP_COUNT, Finding(message, group.place_of("@NSteps"), hint=hint))
        self.times = values.reals(self.count)
        places = [(time, values.place(step)) for step, time in enumerate(self.times.tolist())]
        context.report(REPEATED_STEP, repeated_times(places, "so VTK gives one step's data for both in `Values`"))
        for step in np.flatnonzero(~(np.diff(self.times) >= 0))[:1] + 1:
            message = f"in `Values`, the time {self.times[step]:g} follows {self.times[step - 1]:g}"
            context.report(TIME_ORDER, Finding(message, values.place(step), hint="write the steps in order of time"))

    def has(self, name: str) -> bool:
        holder, _, last = name.rpartition("/")
        return self.exists and last in (self.group.group(holder) if holder else self.group).names

    def column(self, name: str, width: int = 1) -> Integers:
        """(steps, width) a dataset of the group."""
        if not self.exists:
            return np.zeros((1, width), int)
        if name not in self._columns:
            values = self.group.counts(name)
            if len(values) < self.count * width:
                message = f"`NSteps` is {self.count:,}, but `{name}` has {amount(len(values) // width, 'row')}"
                hint = f"give it a row of {amount(width, 'value')} for each step"
                raise Unreadable(STEP_COUNT, Finding(message, self.group.place_of(name), hint=hint))
            self._columns[name] = values[: self.count * width].reshape(-1, width)
        return self._columns[name]
