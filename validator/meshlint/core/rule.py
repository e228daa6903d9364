"""Declaring rules. Listing, `explain`, the reference and SARIF metadata all come from these declarations."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import wraps
from types import ModuleType
from typing import Any, Literal, TypeVar

from meshlint.core.finding import Finding
from meshlint.core.lifetime import after_check

Severity = Literal["error", "warning", "note"]
Category = Literal[
    "syntax", "schema", "count", "index", "reference", "value", "topology", "geometry", "compat", "limit"
]
Check = Callable[[Any], Iterable[Finding]]
_Document = TypeVar("_Document")
_Result = TypeVar("_Result")


@dataclass(frozen=True, eq=False)
class Rule:
    """A rule. One without a `check` is reported by the format's reader, which meets the fault on its way."""

    id: str
    severity: Severity
    category: Category
    summary: str
    why: str
    bad: str
    good: str
    fixable: bool = False
    check: Check | None = None
    after: tuple["Rule", ...] = ()
    holds_back: bool = False
    """Whether its findings make later rules skip whole lists, although those do not name it in `after`."""
    shared_rule: str | None = None
    """For a check that several formats share, its one name, such as `mesh/flat-cell`."""

    @property
    def family(self) -> str:
        return self.id.partition("/")[0]


def rule(
    id: str,
    severity: Severity,
    category: Category,
    *,
    bad: str,
    good: str,
    fixable: bool = False,
    after: Iterable[Rule] = (),
    shared_rule: str | None = None,
) -> Callable[[Check], Rule]:
    """Declare a function from a document to findings as a rule.

    The docstring's first paragraph says what is checked, and the rest why it matters. The check does not run on a
    file in which a rule named in `after` found something or was itself held back.
    """

    def declare(check: Check) -> Rule:
        summary, _, why = (inspect.getdoc(check) or "").partition("\n\n")
        declared = Rule(id, severity, category, " ".join(summary.split()), " ".join(why.split()), bad, good, fixable)
        return replace(declared, check=check, after=tuple(after), shared_rule=shared_rule)

    return declare


def once_per_document(function: Callable[[_Document], _Result]) -> Callable[[_Document], _Result]:
    """For work that several rules share. Like `cached_property`, it keeps the result on the document."""

    @wraps(function)
    def cached(document: _Document) -> _Result:
        results = vars(document).setdefault("_shared_work", {})
        if function not in results:
            after_check(results.clear)
            results[function] = function(document)
        result: _Result = results[function]
        return result

    return cached


def forget_shared_work(document: object) -> None:
    vars(document).get("_shared_work", {}).clear()


def rules_in(*holders: ModuleType | object) -> tuple[Rule, ...]:
    """The rules that these modules or objects hold, in order of declaration."""
    values = (value for holder in holders for value in vars(holder).values())
    return tuple(dict.fromkeys(value for value in values if isinstance(value, Rule)))
