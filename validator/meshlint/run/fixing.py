"""Applies safe fixes, one at a time, linting the result of each."""

from collections.abc import Callable
from numbers import Integral
from typing import NamedTuple

from meshlint.arrays.spans import visible_end
from meshlint.core.file_rules import INTERNAL_ERROR
from meshlint.core.finding import Finding
from meshlint.core.format import Reading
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


def has_fixes(reading: Reading) -> bool:
    return any(finding.fix for findings in reading.found.values() for finding in findings)


def ends_early(reading: Reading) -> bool:
    """Whether an error shows that the end of the file is missing: it says so, or lies at the very last token."""
    end = visible_end(reading.source.data)

    def shows_it(rule: Rule, finding: Finding) -> bool:
        numbers = [value for value in finding.values if isinstance(value, Integral)]
        is_surplus = len(numbers) == 2 and numbers[1] < numbers[0]
        places = (finding.place, *(place for _, place in finding.related))
        if finding.ends_early or (rule.category == "syntax" and finding.place.start >= end):
            return True
        return rule.category == "count" and not is_surplus and any(place.end >= end for place in places)

    errors = ((rule, one) for rule, findings in reading.found.items() if rule.severity == "error" for one in findings)
    return any(shows_it(rule, finding) for rule, finding in errors)


def repair(reading: Reading, read: Callable[[Source], Reading], policy: Policy) -> tuple[Reading, tuple[str, ...]]:
    """The reading of the repaired file, and the id of the rule of each fix that was made."""
    refused: set[Rule] = set()
    fixed: tuple[str, ...] = ()
    for _ in range(_MOST_PASSES):
        fixes = (
            (rule, finding.fix)
            for rule, findings in reading.found.items()
            for finding in findings
            if finding.fix and rule not in refused and policy.severity(rule)
        )
        rule, fix = next(fixes, (None, None))
        if not rule or not fix:
            break
        wanted = fix(reading.source)
        source = decode_start(encoded := wanted.encoded(), len(encoded) - wanted.binary_length)
        after = read(source)
        if source.stored == wanted.stored and _is_better(rule, reading, after):
            reading, fixed = after, (*fixed, rule.id)
        else:
            refused.add(rule)
    return reading, fixed


def _is_better(rule: Rule, before: Reading, after: Reading) -> bool:
    def hits(reading: Reading) -> int:
        return sum(finding.count for finding in reading.found.get(rule, ()))

    # The fix of an error may let checks run that it held back, and those may find errors. That of a warning may not.
    new_errors = [new for new in after.found if new.severity == "error" and new not in before.found]
    return (
        hits(after) < hits(before)
        and INTERNAL_ERROR not in after.found
        and (rule.severity == "error" or not new_errors)
    )
