"""The checks on a whole run, whether its time steps are files or parts of one file."""

from collections.abc import Sequence
from typing import NamedTuple

from meshlint.core.finding import Finding, Findings, fold
from meshlint.core.format import Context
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.wording import amount, nearest, quote
from meshlint.data.outline import Outline

CHANGING_FIELD = Rule(
    "set/changing-field", "warning", "reference",
    "A field that one time step has is in every later one, with as many components, on the points or cells as before.",
    "A viewer silently drops the field or changes its shape. A field may appear late, since a start state has fewer.",
    "step 0: pressure\nstep 1: presure", "step 0: pressure\nstep 1: pressure",
)  # fmt: skip
REPEATED_STEP = Rule(
    "set/repeated-step", "warning", "reference",
    "No time and no file comes twice in a run, and no piece twice in a parallel set.",
    "ParaView silently shows only one of two steps, and doubles a piece. A restart, or too few digits, is the cause.",
    "0.1: a.vtu\n0.1: b.vtu", "0.10: a.vtu\n0.12: b.vtu",
)  # fmt: skip
DIVERGENCE = Rule(
    "set/divergence", "warning", "value",
    "A field that is finite at one time step is finite at every later one. NaN at every step is a mask, and passes.",
    "The run has diverged, and all that follows is of no use.",
    "step 0: 1 2 3\nstep 1: 1 nan 3", "step 0: 1 2 3\nstep 1: 1 2.5 3",
)  # fmt: skip


class Step(NamedTuple):
    name: str
    """Such as "step 3" or "`s3.vtu`"."""
    time: float | None
    place: Place
    outline: Outline

    @property
    def title(self) -> str:
        return self.name if self.time is None else f"{self.name} (time {self.time:g})"


def repeated_times(times: Sequence[tuple[float, Place]], consequence: str) -> Findings:
    firsts: dict[float, int] = {}
    later = [step for step, (time, _) in enumerate(times) if firsts.setdefault(time, step) != step]

    def describe(step: int) -> Finding:
        time, place = times[step]
        hint = "remove the steps that a restart has replaced, or write the times with more digits"
        related = [("first here", times[firsts[time]][1])]
        return Finding(f"the time {time:g} comes twice, {consequence}", place, related, hint)

    return fold(later, describe)


def check_steps(context: Context, steps: Sequence[Step]) -> None:
    """Compare the fields of the steps, in the order of time. A broken step is left out."""
    whole = [step for step in steps if step.outline.is_whole and not step.outline.fault]
    if all(step.time is not None for step in whole):
        whole.sort(key=lambda step: step.time or 0)
    holders: dict[tuple[str, str], list[int]] = {}
    for number, step in enumerate(whole):
        for key in step.outline.fields:
            holders.setdefault(key, []).append(number)
    for (on, name), numbers in holders.items():
        context.report(CHANGING_FIELD, _changes(on, name, whole[numbers[0] :]))
        for finding in _divergence(on, name, [whole[number] for number in numbers]):
            context.report(DIVERGENCE, finding)
            context.diverged.add(quote(name))


def _changes(on: str, name: str, steps: Sequence[Step]) -> Findings:
    """`steps` starts with the first that has the field."""
    first = steps[0]
    components = first.outline.fields[on, name].components

    def differs(step: Step) -> bool:
        found = step.outline.fields.get((on, name))
        return found.components != components if found else on in step.outline.filled

    def describe(number: int) -> Finding:
        step, other = steps[number], "cell" if on == "point" else "point"
        hint = "write the same fields at every step"
        if found := step.outline.fields.get((on, name)):
            problem = f"has {amount(found.components, 'component')} in {step.title}, but had {components}"
        elif (other, name) in step.outline.fields.keys() - first.outline.fields.keys():
            problem = f"is on the {other}s in {step.title}, but was on the {on}s"
        else:
            problem = f"is absent from {step.title}"
            guess = nearest(name, (new for _, new in step.outline.fields.keys() - first.outline.fields.keys()))
            hint = f"that step has {quote(guess)}; use one name at every step" if guess else hint
        related = [(f"{first.title} is the first that has it", first.place)]
        return Finding(f"the {on} field {quote(name)} {problem}", step.place, related, hint, values=(name,))

    return fold([number for number, step in enumerate(steps) if differs(step)], describe)


def _divergence(on: str, name: str, steps: Sequence[Step]) -> Findings:
    last_finite = None
    for step in steps:
        if step.outline.fields[on, name].is_finite:
            last_finite = step
        elif last_finite:
            yield Finding(
                f"the {on} field {quote(name)} stops being finite in {step.title}",
                step.place,
                [(f"it is still finite in {last_finite.title}", last_finite.place)],
                "the run has diverged; `meshlint stats` shows how the field grew before",
                values=(name,),
            )
            return
