"""The interface through which every format, built in or not, plugs into the engine."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from meshlint.core.finding import Finding
from meshlint.core.limits import CHECK_ENDED, Limits
from meshlint.core.place import Place
from meshlint.core.rule import Rule
from meshlint.core.source import Source


@dataclass
class Reading:
    """What a format's reader is given: the decoded file, the settings, and somewhere to report."""

    source: Source
    limits: Limits = field(default_factory=Limits)
    path: Path | None = None
    options: Mapping[str, Path] = field(default_factory=dict)
    found: dict[Rule, list[Finding]] = field(default_factory=dict)
    silenced: set[str] = field(default_factory=set)
    """Selectors of the rules that the file itself switches off."""
    silencers: list[tuple[str, Callable[[int, int], Place]]] = field(default_factory=list)
    """What follows `meshlint: ignore` in each such comment, and a function from a byte range of it to its place."""
    gates: dict[Rule, list[Rule] | None] = field(default_factory=dict)
    """The rules whose findings kept others from running, each with those others; None stands for any."""
    also_read: list[Path] = field(default_factory=list)
    """The other files that this one names, and that were read with it."""
    is_shown: Callable[[Rule], bool] = lambda _: True
    """Whether the user will see a rule's findings. A note that is not shown is not worked out."""

    def report(self, rule: Rule, findings: Finding | Iterable[Finding]) -> None:
        for finding in [findings] if isinstance(findings, Finding) else findings:
            self.found.setdefault(rule, []).append(finding)

    def give_up(self, reason: str, place: Place) -> None:
        """Say that a check ends at a cap, so that what it leaves unjudged does not look sound."""
        hint = "mend the faults that are reported, or split the file, and check it again"
        self.report(CHECK_ENDED, Finding(f"the check ends here, {reason}", place, hint=hint))
        self.gates[CHECK_ENDED] = None


@dataclass(frozen=True)
class FileOption:
    """A file that a format can be given, as `--NAME FILE` or under `[options]` in the configuration."""

    name: str
    help: str
    load: Callable[[Path], object]
    """Called before any file is checked. Raises ValueError, with a message for the user, if the file is unusable."""
    claims: Callable[[Path, str, bytes], bool] | None = None
    """If set, the option makes every named file one of its format, which cannot be used without it.

    Given the option's file, and the name and first bytes of a file in a folder, it says whether that one is too.
    """


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    detect: Callable[[bytes], bool]
    """Whether the first bytes of a file, decoded to UTF-8, are of this format."""
    read: Callable[[Reading], object | None]
    """Builds the document that the rules check, or reports why it cannot and gives None."""
    rules: Sequence[Rule]
    extensions: Sequence[str] = ()
    """Extensions that promise this format: a file that has one and is something else is an error."""
    skip: Callable[[bytes], str | None] = lambda _: None
    """For the raw first bytes of a relative that cannot be checked, advice on how to convert it."""
    options: Sequence[FileOption] = ()
    member: str | None = None
    """A pattern, if a file of this format may be a zip archive whose matching members are each judged."""
    near_miss: Callable[[bytes], str | None] = lambda _: None
    """For the first bytes of a file of no known format, why it is not of this one although it looks so."""
    advice: Callable[[bytes], str | None] = lambda _: None
    """For the first bytes of a named file of no known format, how to have it checked as this one, if it looks so."""
    unread_kind: Callable[[bytes], str | None] = lambda _: None
    """For the first bytes of a file of this format, the kind of data that it holds, if that kind is not checked."""
    text_length: Callable[[bytes], int] = len
    """How many of a file's bytes are text. Binary data follows them, and reaches the reader undecoded."""

    @cached_property
    def _premises(self) -> set[Rule]:
        return {earlier for rule in self.rules for earlier in rule.after}

    @cached_property
    def _steps(self) -> list[Rule]:
        """The rules that have a check, or hand on what holds them back."""
        return [rule for rule in self.rules if rule.check or rule.after]

    def check(self, reading: Reading) -> None:
        """Read the file and run the rules. Selection comes later, so ignoring a rule never lifts its gate."""
        document = self.read(reading)
        # What a reader refuses, every later rule passes over.
        refusals = [rule for rule in reading.found if rule.severity == "error" or rule.id.endswith("/unknown-element")]
        reading.gates |= dict.fromkeys(refusals if document is not None else refusals or reading.found)
        if document is None:
            return
        causes: dict[Rule, set[Rule]] = {}
        for rule in self._steps:
            if rule.after and reading.found:
                found_before = {earlier for earlier in rule.after if earlier in reading.found}
                causes[rule] = found_before.union(*(causes.get(earlier, ()) for earlier in rule.after))
            for cause in causes.get(rule, ()):
                if (held_back := reading.gates.setdefault(cause, [])) is not None:
                    held_back.append(rule)
            is_needed = rule.severity != "note" or rule in self._premises or reading.is_shown(rule)
            if rule.check and is_needed and not causes.get(rule):
                reading.report(rule, rule.check(document))
                if rule.holds_back and rule in reading.found:
                    reading.gates[rule] = None
