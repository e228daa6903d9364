"""Parses the paths of declared rules: a small subset of XPath on local names, and the step `#`."""

import re
from typing import Literal, NamedTuple

_TOKEN = re.compile(r"""\s*(\.\.|//|not\(|'[^']*'|"[^"]*"|[^\W\d][\w.-]*|\S)""")
_NAME = re.compile(r"[^\W\d][\w.-]*|\*")

Axis = Literal["root", "child", "descendant", "anywhere", "attribute", "parent", "self", "target"]
_SIGNS: dict[str, Axis] = {".": "self", "..": "parent", "#": "target"}


class Condition(NamedTuple):
    path: "NodePath"
    value: str | None = None
    is_negated: bool = False


class Step(NamedTuple):
    axis: Axis
    """`anywhere` is the element itself and all within it, and `target` the element that has a value as its id."""
    name: str = "*"
    conditions: tuple[Condition, ...] = ()


class NodePath(NamedTuple):
    text: str
    alternatives: tuple[tuple[Step, ...], ...]

    @property
    def follows_ids(self) -> bool:
        return any(step.axis == "target" for steps in self.alternatives for step in steps)

    @property
    def last_name(self) -> str:
        """The name of what the path ends at, or `*`."""
        return self.alternatives[0][-1].name


def parse_path(text: str) -> NodePath:
    """Raises ValueError, with a message for the author of the path."""
    parser = _Parser(text)
    path = parser.path()
    parser.expect("")
    return path


class _Parser:
    def __init__(self, text: str) -> None:
        self._text, self._tokens = text, ["", *reversed(_TOKEN.findall(text))]

    def _takes(self, token: str) -> bool:
        is_next = self._tokens[-1] == token
        if is_next and token:
            self._tokens.pop()
        return is_next

    def _refuse(self, wanted: str) -> ValueError:
        found = f"`{self._tokens[-1]}`" if self._tokens[-1] else "its end"
        advice = "; write local names, without a prefix" if found == "`:`" else ""
        return ValueError(f"in the path `{self._text}`, expected {wanted}, but found {found}{advice}")

    def expect(self, token: str) -> None:
        if not self._takes(token):
            raise self._refuse(f"`{token}`" if token else "`/`, `|` or the end")

    def path(self) -> NodePath:
        alternatives = [self._steps()]
        while self._takes("|"):
            alternatives.append(self._steps())
        return NodePath(self._text, tuple(alternatives))

    def _steps(self) -> tuple[Step, ...]:
        if self._takes("//"):
            first = self._step()
            steps = (
                [Step("root"), Step("anywhere", *first[1:])]
                if first.axis == "child"
                else [Step("root"), Step("anywhere"), first]
            )
        elif self._takes("/"):
            steps = [Step("root"), self._step()._replace(axis="self")]
        else:
            steps = [self._step()]
        while (is_deep := self._takes("//")) or self._takes("/"):
            step = self._step()
            if is_deep and step.axis == "child":
                step = step._replace(axis="descendant")
            elif is_deep:
                steps.append(Step("anywhere"))
            steps.append(step)
        return tuple(steps)

    def _step(self) -> Step:
        if self._tokens[-1] in _SIGNS:
            step = Step(_SIGNS[self._tokens.pop()])
        else:
            axis: Axis = "attribute" if self._takes("@") else "child"
            if not _NAME.fullmatch(self._tokens[-1]):
                raise self._refuse("a name, `@name`, `*`, `.`, `..` or `#`")
            step = Step(axis, self._tokens.pop())
        while self._takes("["):
            step = step._replace(conditions=(*step.conditions, self._condition()))
            self.expect("]")
        return step

    def _condition(self) -> Condition:
        if self._takes("not("):
            inner = self._condition()
            self.expect(")")
            return inner._replace(is_negated=not inner.is_negated)
        path = self.path()
        if not self._takes("="):
            return Condition(path)
        if len(self._tokens[-1]) < 2 or self._tokens[-1][0] not in "'\"":
            raise self._refuse("a value in quotes")
        return Condition(path, self._tokens.pop()[1:-1])
