"""Baselines: the known faults of an old archive, so that only new ones are reported."""

import json
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, ValidationError

from meshlint.config import ConfigError, read_settings_file
from meshlint.core.file_rules import FATAL
from meshlint.core.paths import portable_path
from meshlint.formats import registry
from meshlint.models import Diagnostic, FileReport
from meshlint.run.checking import Outcome
from meshlint.run.damage import merge_conflict


class _Known(BaseModel):
    """Known hits of one rule in one file. `count` may exceed the number of those that have a key."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    rule: str
    count: int
    hits: tuple[str, ...] | None = None
    """Keys of the hits' lines and values, and in binary data their items. One entry holds all hits of its rule."""
    fingerprints: tuple[str, ...] | None = None
    """In place of `hits` in an entry of version 1, which stands for one diagnostic: keys of the lines alone."""


class Baseline(BaseModel):
    """Paths are relative to the baseline file, with forward slashes."""

    model_config = ConfigDict(frozen=True, defer_build=True)

    version: Literal[1, 2, 3]
    files: dict[str, tuple[_Known, ...]]

    def as_text(self) -> str:
        return self.model_dump_json(indent=1, exclude_none=True) + "\n"


def read_baseline(path: Path) -> Baseline:
    """Raises `ConfigError`."""
    text = read_settings_file(path, "; `--write-baseline` makes one")
    try:
        return Baseline.model_validate(json.loads(text))
    except json.JSONDecodeError as error:
        place = f":{error.lineno}:{error.colno}"
        cause = f"it is not valid JSON ({error.msg[0].lower()}{error.msg[1:].removesuffix(' at')})"
        if merge_conflict(text.encode()):
            cause = "it holds an unresolved merge conflict"
        elif error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated"):
            cause = "it is cut short"
    except RecursionError:
        place, cause = "", "it is nested too deeply"
    except ValidationError as error:
        problem = error.errors()[0]
        if problem["loc"] == ("version",) and problem["type"] == "literal_error":
            raise ConfigError(f"{path}: has a format version that this meshlint does not know; upgrade") from None
        key = " > ".join(map(str, problem["loc"])) or "the top level"
        place, cause = "", f"at {key}: {problem['msg'][0].lower()}{problem['msg'][1:]}"
    raise ConfigError(f"{path}{place}: is not a baseline: {cause}; restore it, or delete it and write it again")


def baseline_of(outcomes: Iterable[Outcome], path: Path, earlier: Baseline | None) -> Baseline:
    """The present faults, and the earlier entries of all that this run did not look at."""
    files = {name: known for name, known in (earlier.files if earlier else {}).items() if (path.parent / name).exists()}
    for outcome in outcomes:
        if not any(diagnostic.rule in FATAL for diagnostic in outcome.report.diagnostics):
            name, present = _name_in_baseline(outcome.report, path), _entries(outcome)
            kept = [known for known in files.get(name, ()) if known.rule not in present]
            files[name] = (*present.values(), *(known for known in kept if not _was_judged(known.rule, outcome)))
    return Baseline(version=3, files={name: known for name, known in sorted(files.items()) if known})


def _entries(outcome: Outcome) -> dict[str, _Known]:
    counts: Counter[str] = Counter()
    keys: dict[str, list[str]] = {}
    for diagnostic, hit_keys in zip(outcome.report.diagnostics, outcome.hit_keys, strict=True):
        counts[diagnostic.rule] += diagnostic.count
        keys.setdefault(diagnostic.rule, []).extend(hit_keys)
    return {rule: _Known(rule=rule, count=counts[rule], hits=tuple(sorted(keys[rule]))) for rule in sorted(keys)}


def _was_judged(rule_id: str, outcome: Outcome) -> bool:
    """Whether the run would have shown the rule's findings in this file."""
    rule = registry.rule_with(rule_id)
    if rule is None or outcome.report.skipped or not outcome.policy.severity(rule):
        return False
    return not outcome.blocked_by


def without_known(outcome: Outcome, baseline: Baseline, path: Path) -> FileReport:
    """The file's report with only the diagnostics that the baseline does not hold."""
    file = outcome.report
    entries = baseline.files.get(_name_in_baseline(file, path), ())
    hidden = _known_by_lines(file.diagnostics, [known for known in entries if known.fingerprints is not None])
    for known in entries:
        if known.hits is not None:
            hidden |= _known_by_values(outcome, known)
    return file.model_copy(
        update={
            "diagnostics": tuple(one for number, one in enumerate(file.diagnostics) if number not in hidden),
            "baselined": len(hidden),
            "incomplete": file.incomplete
            or any(file.diagnostics[number].rule in outcome.blocked_by for number in hidden),
        }
    )


def _known_by_values(outcome: Outcome, known: _Known) -> set[int]:
    """The numbers of the diagnostics whose hits are all in an entry of version 2 or 3.

    Of a very long run of hits only the first have keys. A hit without a recorded key passes only in place of a
    recorded one that is gone, and only if the total has shrunk by as much.
    """
    own = {number: one for number, one in enumerate(outcome.report.diagnostics) if one.rule == known.rule}
    unused = Counter(known.hits)
    has_items = any("." in key for key in unused)  # version 2 knew a place in binary data only by its header
    without_key = known.count - unused.total()
    mended = max(0, known.count - sum(one.count for one in own.values()))
    hidden = set()
    for number, diagnostic in own.items():
        keys = Counter(key if has_items else key.partition(".")[0] for key in outcome.hit_keys[number])
        strangers = (keys - unused).total()
        needed = strangers + diagnostic.count - keys.total()
        if needed <= without_key and strangers <= mended:
            hidden.add(number)
            unused, without_key, mended = unused - keys, without_key - needed, mended - strangers
    return hidden


def _known_by_lines(diagnostics: tuple[Diagnostic, ...], unused: list[_Known]) -> set[int]:
    """The numbers of the diagnostics that entries of version 1 hide. Each entry serves once."""

    def is_same(known: _Known, one: Diagnostic) -> bool:
        return (known.count, known.fingerprints) == (one.count, one.fingerprints)

    def starts_alike(known: _Known, one: Diagnostic) -> bool:
        return (known.fingerprints or ())[:1] == one.fingerprints[:1]

    def covers(known: _Known, one: Diagnostic) -> bool:
        recorded = known.fingerprints or ()
        strangers = sum(fingerprint not in recorded for fingerprint in one.fingerprints)
        return strangers <= min(known.count - len(recorded), known.count - one.count)

    hidden: set[int] = set()
    for fits in (is_same, starts_alike, covers):  # so that a new fault cannot take the entry of one that is still there
        for number, diagnostic in enumerate(diagnostics):
            fitting = (known for known in unused if known.rule == diagnostic.rule and fits(known, diagnostic))
            if number not in hidden and (known := next(fitting, None)):
                unused.remove(known)
                if covers(known, diagnostic):
                    hidden.add(number)
    return hidden


def _name_in_baseline(file: FileReport, baseline: Path) -> str:
    return portable_path(file.path, baseline.parent)
