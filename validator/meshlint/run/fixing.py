"""Applies safe fixes, one at a time, linting the result of each."""

import difflib
import re
from collections.abc import Callable
from pathlib import Path

from meshlint.core.file_rules import INTERNAL_ERROR
from meshlint.core.format import Reading
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.core.wording import printable
from meshlint.run.policy import Policy
from meshlint.run.writing import write_atomically
from meshlint.text.decoding import decode

_MOST_PASSES = 60
_MOST_LINES_COMPARED = 2000
_CONTEXT = 3
_KEPT_FOR_PATCH = re.compile(r"(\t|\r?\n|(?<=^.)\ufeff)")


def repair(reading: Reading, read: Callable[[Source], Reading], policy: Policy) -> tuple[Reading, int]:
    """The reading of the repaired file, and the number of fixes made."""
    refused: set[Rule] = set()
    fixed = 0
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
            reading, fixed = after, fixed + 1
        else:
            refused.add(rule)
    return reading, fixed


def _is_better(rule: Rule, before: Reading, after: Reading) -> bool:
    def hits(reading: Reading) -> int:
        return sum(finding.count for finding in reading.found.get(rule, ()))

    # Mending an error may uncover those that it held back. Mending a warning must not bring any.
    new_errors = [new for new in after.found if new.severity == "error" and new not in before.found]
    return (
        hits(after) < hits(before)
        and INTERNAL_ERROR not in after.found
        and (rule.severity == "error" or not new_errors)
    )


def replace_file(path: Path, old: bytes, new: bytes) -> str | None:
    """Gives the reason if the file was left as it is."""
    try:
        if not path.is_file() or path.read_bytes() != old:
            return "the file changed while it was being checked"
        write_atomically(path, new)
    except OSError as error:
        return error.strerror or str(error)
    return None


def unified_diff(name: str, old: Source, new: Source) -> str:
    """Control characters are escaped, but for the tabs, line ends and byte order mark that `patch` needs."""
    before, after = (_lines(source) for source in (old, new))
    same = next(
        (n for n, (a, b) in enumerate(zip(before, after, strict=False)) if a != b), min(len(before), len(after))
    )
    first = max(0, same - _CONTEXT)
    ends = enumerate(zip(reversed(before[same:]), reversed(after[same:]), strict=False))
    spare = max(0, next((n for n, (a, b) in ends if a != b), min(len(before), len(after)) - same) - _CONTEXT)
    if len(before) - spare - first <= _MOST_LINES_COMPARED and first <= _MOST_LINES_COMPARED:
        hunks = [*difflib.unified_diff(before[: len(before) - spare], after[: len(after) - spare])][2:]
    else:  # difflib takes quadratic time, so a long stretch is one hunk
        removed, added = before[first : len(before) - spare], after[first : len(after) - spare]
        hunks = [f"@@ -{first + 1},{len(removed)} +{first + 1},{len(added)} @@\n", *_one_hunk(removed, added)]
    lines = [f"--- {printable(name)}\n", f"+++ {printable(name)}\n", *hunks]
    return "".join(map(_shown, lines))


def _one_hunk(removed: list[str], added: list[str]) -> list[str]:
    if len(removed) == len(added):
        pairs = zip(removed, added, strict=True)
        return [line for old, new in pairs for line in ([f" {old}"] if old == new else [f"-{old}", f"+{new}"])]
    return [*(f"-{line}" for line in removed), *(f"+{line}" for line in added)]


def _lines(source: Source) -> list[str]:
    *whole, last = ("\ufeff" * bool(source.bom) + source.stored.decode()).split("\n")
    return [f"{line}\n" for line in whole] + [last] * bool(last)


def _shown(line: str) -> str:
    parts = _KEPT_FOR_PATCH.split(line)
    parts[::2] = map(printable, parts[::2])
    return "".join(parts) + ("" if line.endswith("\n") else "\n\\ No newline at end of file\n")
