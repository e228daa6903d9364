"""Applies safe fixes, one at a time, linting the result of each."""

from collections.abc import Callable
from typing import NamedTuple

from meshlint.core.file_rules import INTERNAL_ERROR
from meshlint.core.format import Reading
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.run.policy import Policy
from meshlint.text.decoding import decode

_MOST_PASSES = 60


class Fixes(NamedTuple):
    """The fixes of one file."""

    rules: tuple[str, ...] = ()
    """The id of the rule of each."""
    diff: str = ""
    source: Source | None = None
    """The repaired text, if it was asked for."""


NO_FIXES = Fixes()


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
        source = decode(wanted.encoded())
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
