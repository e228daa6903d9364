"""The interface through which every format, built in or not, plugs into the engine."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from meshlint.core.finding import Finding
from meshlint.core.limits import Limits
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

    def report(self, rule: Rule, findings: Finding | Iterable[Finding]) -> None:
        for finding in [findings] if isinstance(findings, Finding) else findings:
            self.found.setdefault(rule, []).append(finding)


@dataclass(frozen=True)
class FileOption:
    """A file that a format can be given, as `--NAME FILE` or under `[options]` in the configuration."""

    name: str
    help: str
    load: Callable[[Path], object]
    """Called before any file is checked. Raises ValueError, with a message for the user, if the file is unusable."""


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

    def check(self, reading: Reading) -> None:
        """Read the file and run every rule. Selection comes later, so ignoring a rule never lifts its gate."""
        document = self.read(reading)
        if document is None:
            return
        held_back: set[Rule] = set()
        for rule in self.rules:
            if any(earlier in reading.found or earlier in held_back for earlier in rule.after):
                held_back.add(rule)
            elif rule.check:
                reading.report(rule, rule.check(document))
