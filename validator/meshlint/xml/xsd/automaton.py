"""Runs a row of children through a content model.

A state is the expression that the remaining children must match. Stepping takes its derivative by a child's name, and
each step is remembered, so a long row costs one look-up for each run of like children.
"""

from collections.abc import Iterable, Sequence
from threading import Lock
from typing import Any, NamedTuple

from meshlint.xml.xsd.plan import UNBOUNDED, ElementType, Particle, Wildcard

Expression = tuple[Any, ...]
"""`("names", names)`, `("any", wildcard)`, `("sequence", parts)`, `("choice", set of parts)`, `("all", repeats)` or
`("repeat", part, fewest, most)`."""
Row = Sequence[tuple[str, int]]
"""Runs of like children: an expanded name, and how many."""

_DONE: Expression = ("sequence", ())
_FAILED: Expression = ("choice", frozenset())


class Objection(NamedTuple):
    """Where a row of children stops fitting."""

    position: int
    """The child that does not fit, or the number of children if the row ends too early."""
    expected: list[str | Wildcard]


class Automaton:
    def __init__(self, type: ElementType) -> None:
        self._order = [*type.children, *type.wildcards]
        self._states = [_FAILED, _expression(type.model or ["sequence", [], 1, 1], type.wildcards)]
        self._numbers: dict[Expression, int] = {
            state: number for number, state in reversed(list(enumerate(self._states)))
        }
        self._steps: dict[tuple[int, str], int] = {}
        self._may_end: dict[int, bool] = {}
        self._lock = Lock()

    def objection(self, row: Row) -> Objection | None:
        state, position = 1, 0
        for name, count in row:
            for done in range(count):
                following = self._steps.get((state, name)) or self._step(state, name)
                if not following:
                    return Objection(position + done, self._expected(state))
                if following == state:
                    break
                state = following
            position += count
        if state not in self._may_end:
            self._may_end[state] = _may_be_empty(self._states[state])
        return None if self._may_end[state] else Objection(position, self._expected(state, only_needed=True))

    def _step(self, state: int, name: str) -> int:
        following = _derivative(self._states[state], name)
        with self._lock:
            if following not in self._numbers:
                self._numbers[following] = len(self._states)
                self._states.append(following)
        self._steps[state, name] = self._numbers[following]
        return self._numbers[following]

    def _expected(self, state: int, *, only_needed: bool = False) -> list[str | Wildcard]:
        firsts = set(_firsts(self._states[state], only_needed))
        return [one for one in self._order if one in firsts]


def _expression(particle: Particle, wildcards: Sequence[Wildcard]) -> Expression:
    kind, content, fewest, most = particle
    if kind == "names":
        return _repeat(("names", frozenset(content)), fewest, most)
    if kind == "any":
        wildcard = wildcards[content]
        return _repeat(("any", wildcard), fewest, most)
    parts = [_expression(part, wildcards) for part in content]
    group = ("all", tuple(parts)) if kind == "all" else _choice(parts) if kind == "choice" else _sequence(parts)
    return _repeat(group if parts else _DONE, fewest, most)


def _repeat(part: Expression, fewest: int, most: int) -> Expression:
    return _DONE if most == 0 else part if fewest == most == 1 else ("repeat", part, fewest, most)


def _sequence(parts: Iterable[Expression]) -> Expression:
    flat = tuple(inner for part in parts for inner in (part[1] if part[0] == "sequence" else (part,)))
    return _FAILED if _FAILED in flat else flat[0] if len(flat) == 1 else ("sequence", flat)


def _choice(parts: Iterable[Expression]) -> Expression:
    flat = frozenset(inner for part in parts for inner in (part[1] if part[0] == "choice" else (part,)))
    return next(iter(flat)) if len(flat) == 1 else ("choice", flat)


def _may_be_empty(expression: Expression) -> bool:
    kind = expression[0]
    if kind == "repeat":
        return expression[2] == 0 or _may_be_empty(expression[1])
    if kind == "choice":
        return any(map(_may_be_empty, expression[1]))
    return kind in ("sequence", "all") and all(map(_may_be_empty, expression[1]))


def _derivative(expression: Expression, name: str) -> Expression:
    """What must follow if a child of this name comes first."""
    kind, content = expression[:2]
    if kind in ("names", "any"):
        return _DONE if (name in content if kind == "names" else content.matches(name)) else _FAILED
    if kind == "repeat":
        fewest, most = expression[2:]
        rest = _repeat(content, max(fewest - 1, 0), most if most == UNBOUNDED else most - 1)
        return _sequence([_derivative(content, name), rest])
    if kind == "choice":
        return _choice(_derivative(part, name) for part in content)
    options = []
    for index, part in enumerate(content):
        after = _derivative(part, name)
        if kind == "all":
            options += [("all", (*content[:index], after, *content[index + 1 :]))] if after != _FAILED else []
            continue
        options.append(_sequence([after, *content[index + 1 :]]))
        if not _may_be_empty(part):
            break
    return _choice(options)


def _firsts(expression: Expression, only_needed: bool) -> Iterable[str | Wildcard]:
    """What may come first. With `only_needed`, parts that may be left out are."""
    kind, content = expression[:2]
    if only_needed and _may_be_empty(expression):
        return
    if kind in ("names", "any"):
        yield from content if kind == "names" else [content]
        return
    for part in [content] if kind == "repeat" else content:
        yield from _firsts(part, only_needed)
        if kind == "sequence" and not _may_be_empty(part):
            break
