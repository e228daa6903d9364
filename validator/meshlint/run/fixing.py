"""Applies safe fixes, one at a time, linting the result of each."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

from meshlint.arrays.spans import visible_end
from meshlint.core.file_rules import INTERNAL_ERROR
from meshlint.core.finding import Finding
from meshlint.core.format import Context
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.run.policy import Policy
from meshlint.text.decoding import decode_start

_MOST_PASSES = 60


class Fixes(NamedTuple):
    """The fixes of one file."""

    rules: tuple[str, ...] = ()
    """The id of the rule of each."""
    diff: str = ""
    source: Source | None = None
    """The repaired text, if it was asked for."""


NO_FIXES = Fixes()


def has_fixes(context: Context) -> bool:
    return any(finding.fix for findings in context.found.values() for finding in findings)


def ends_early(context: Context) -> bool:
    """Whether an error shows that the end of the file is missing: it says so, or lies at the very last token."""
    end = visible_end(context.source.data)

    def shows_it(rule: Rule, finding: Finding) -> bool:
        numbers = [value for value in finding.values if isinstance(value, Integral)]
        is_surplus = len(numbers) == 2 and numbers[1] < numbers[0]
        places = (finding.place, *(place for _, place in finding.related))
        if finding.ends_early or context.source.rest.size:
            return finding.ends_early
        if rule.category == "syntax" and finding.place.start >= end:
            return True
        return rule.category == "count" and not is_surplus and any(place.end >= end for place in places)

    errors = ((rule, one) for rule, findings in context.found.items() if rule.severity == "error" for one in findings)
    return any(shows_it(rule, finding) for rule, finding in errors)


def repair(context: Context, read: Callable[[Source], Context], policy: Policy) -> tuple[Context, tuple[str, ...]]:
    """The reading of the repaired file, and the id of the rule of each fix that was made."""
    refused: set[Rule] = set()
    fixed: tuple[str, ...] = ()
    for _ in range(_MOST_PASSES):
        fixes = (
            (rule, finding.fix)
            for rule, findings in context.found.items()
            for finding in findings
            if finding.fix and rule not in refused and policy.severity(rule)
        )
        rule, fix = next(fixes, (None, None))
        if not rule or not fix:
            break
        wanted = fix(context.source)
        encoded = wanted.encoded_text()
        source = replace(decode_start(encoded, len(encoded) - wanted.binary_length), rest=wanted.rest)
        after = read(source)
        if source.stored == wanted.stored and _is_better(rule, context, after):
            context, fixed = after, (*fixed, rule.id)
        else:
            refused.add(rule)
    return context, fixed


def _is_better(rule: Rule, before: Context, after: Context) -> bool:
    def hits(context: Context) -> int:
        return sum(finding.count for finding in context.found.get(rule, ()))

    # The fix of an error may let checks run that it held back, and those may find errors. That of a warning may not.
    new_errors = [new for new in after.found if new.severity == "error" and new not in before.found]
    return (
        hits(after) < hits(before)
        and INTERNAL_ERROR not in after.found
        and (rule.severity == "error" or not new_errors)
    )
