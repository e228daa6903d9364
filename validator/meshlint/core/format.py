"""The interface through which every format, built in or not, plugs into the engine."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol

from meshlint.core.finding import Finding
from meshlint.core.limits import CHECK_ENDED, Limits
from meshlint.core.place import Place
from meshlint.core.raw import RawBytes
from meshlint.core.rule import Rule
from meshlint.core.source import Source
from meshlint.core.wording import quote


class KnownShapes(Protocol):
    """The meshes whose shape was checked earlier in the run."""

    def is_known(self, digest: str, rules: Sequence[str]) -> bool: ...

    def remember(self, *, is_sound: bool) -> None:
        """Record the verdict on the mesh that was last asked about."""


class Skipped(Exception):
    """A reader has found the file to be of a kind that is not checked."""

    def __init__(self, match: "Match") -> None:
        self.match = match


CURRENT: "ContextVar[Context | None]" = ContextVar("context", default=None)
"""That of the file whose rules are running. The checks that formats share know nothing else of a document."""


@dataclass
class Context:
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
    blocked_by: dict[Rule, list[Rule] | None] = field(default_factory=dict)
    """The rules whose findings kept others from running, each with those others; None stands for any."""
    also_read: list[Path] = field(default_factory=list)
    """The other files that this one names, and that were read with it."""
    is_shown: Callable[[Rule], bool] = lambda _: True
    """Whether the user will see a rule's findings. A note that is not shown is not worked out."""

    own_rules: Mapping[str, Rule] = field(default_factory=dict)
    """The format's rule for each shared check, by the shared name."""
    folders: Sequence[Path] = ()
    """Where the files that this one names may lie, beside its own folder."""
    members: list[Path] = field(default_factory=list)
    """The files that this set names, and that the run is to check."""
    has_all_members: bool = True
    outlines: Mapping[Path, Any] = field(default_factory=dict)
    """The `Outline` of each member, once the run has checked them."""
    traits: dict[str, Any] = field(default_factory=dict)
    """What a set that names this file is to know about it, such as its `kind`."""
    diverged: set[str] = field(default_factory=set)
    """The quoted names of the fields that stop being finite in this run."""
    observers: list[Callable[[Any, Callable[[Finding], Finding]], None]] = field(default_factory=list)
    """Each is given every checked data set, and a function that counts a finding's items through the file."""
    shapes: "KnownShapes | None" = None
    skips_shapes: bool = False

    @property
    def gates(self) -> dict[Rule, list[Rule] | None]:
        """The name of `blocked_by` in earlier releases."""
        return self.blocked_by

    def report(self, rule: Rule, findings: Finding | Iterable[Finding]) -> None:
        """A shared check is reported as the format's own rule for it."""
        for finding in [findings] if isinstance(findings, Finding) else findings:
            own = CHECK_ENDED if finding.is_cap else self.own_rules.get(rule.id, rule)
            self.found.setdefault(own, []).append(finding)

    def reported(self, rule: Rule) -> Sequence[Finding]:
        return self.found.get(self.own_rules.get(rule.id, rule), ())

    def has_errors(self) -> bool:
        return any(rule.severity == "error" for rule in self.found)

    def withdraw(self, rule: Rule, places: Container[Place] | None = None) -> None:
        """Take back a rule's findings at these places, or all, because a better diagnosis has been found."""
        findings = self.found.pop(rule, [])
        self.report(rule, [one for one in findings if places is not None and one.place not in places])

    def give_up(self, reason: str, place: Place) -> None:
        """Say that a check ends at a cap, so that what it leaves unchecked does not look sound."""
        hint = "fix the faults that are reported, or split the file, and check it again"
        self.report(CHECK_ENDED, Finding(f"the check ends here, {reason}", place, hint=hint))
        self.blocked_by[CHECK_ENDED] = None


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
class Sample:
    """What a format is shown of a file, to tell whether it is its own."""

    head: bytes
    """The first bytes, as they are."""
    text: bytes
    """The same bytes, decoded to UTF-8."""
    size: int | None = None
    """That of the whole file; None if it is not known yet, as in a long pipe."""
    name: str = ""
    """In lower case, and without the extension of an archive."""


class Match(NamedTuple):
    """What a format makes of a sample."""

    verdict: Literal["ours", "unread", "near-miss", "advice"] = "ours"
    """Ours to check; of this format, but a kind that is not read; nearly of it; or of it only if the user says so."""
    message: str = ""
    hint: str = ""
    may_have: tuple[str, ...] = ()
    """Extensions, in lower case, that promise another format but are no fault on this file."""


OURS = Match()


@dataclass(frozen=True)
class Format:
    name: str
    title: str
    detect: Callable[[bytes], bool]
    """Whether the first bytes of a file, decoded to UTF-8, are of this format."""
    read: Callable[[Context], object | None]
    """Builds the document that the rules check, or reports why it cannot and gives None."""
    rules: Sequence[Rule]
    extensions: Sequence[str] = ()
    """Extensions that promise this format: a file that has one and is something else is an error."""
    skip: Callable[[bytes], str | None] = lambda _: None
    """For the raw first bytes of a relative that cannot be checked, advice on how to convert it."""
    options: Sequence[FileOption] = ()
    member: str | None = None
    """A pattern, if a file of this format may be a zip archive whose matching members are each checked."""
    near_miss: Callable[[bytes], str | None] = lambda _: None
    """For the first bytes of a file of no known format, why it is not of this one although it looks so."""
    advice: Callable[[bytes], str | None] = lambda _: None
    """For the first bytes of a named file of no known format, how to have it checked as this one, if it looks so."""
    unread_kind: Callable[[bytes], str | None] = lambda _: None
    """For the first bytes of a file of this format, the kind of data that it holds, if that kind is not checked."""
    text_length: Callable[[bytes], int] = len
    """How many of a file's bytes are text. Binary data follows them, and reaches the reader undecoded."""
    sniff: Callable[[Sample], Match | None] | None = None
    """Tells the format's files from their raw start and size, in place of `detect` and the four hooks after it."""
    held_length: Callable[[RawBytes], int] | None = None
    """How many bytes at a file's start to hold in memory. The reader gets the others on demand, as `source.rest`."""
    bulk_spans: Callable[[RawBytes], Iterable[tuple[int, int]]] | None = None
    """The ascending ranges of a large file not to hold. The reader gets them on demand, as `source.gaps`."""
    usual_extensions: Sequence[str] = ()
    """Extensions that its files have, but those of other programs too."""
    set_extensions: Sequence[str] = ()
    """Those of its files that name members, in lower case. A run checks such files first."""

    def match(self, sample: Sample) -> Match | None:
        if self.sniff:
            return self.sniff(sample)
        if advice := self.skip(sample.head):
            return Match("unread", f"this is a binary {self.title}", advice)
        if kind := self.unread_kind(sample.text):
            return unread_kind(self.title, kind)
        if self.detect(sample.text):
            return OURS
        if cause := self.near_miss(sample.text):
            return Match("near-miss", cause)
        return Match("advice", hint=advice) if (advice := self.advice(sample.text)) else None

    @cached_property
    def _own_rules(self) -> dict[str, Rule]:
        return {rule.shared_rule: rule for rule in reversed(self.rules) if rule.shared_rule}

    @cached_property
    def _premises(self) -> set[Rule]:
        return {earlier for rule in self.rules for earlier in rule.after}

    @cached_property
    def _steps(self) -> list[Rule]:
        """The rules that have a check, or hand on what holds them back."""
        return [rule for rule in self.rules if rule.check or rule.after]

    def check(self, context: Context) -> None:
        """Read the file and run the rules. Selection comes later, so ignoring a rule never lifts its gate."""
        context.own_rules = self._own_rules
        document = self.read(context)
        # What a reader refuses, every later rule skips.
        refusals = [rule for rule in context.found if rule.severity == "error" or rule.holds_back]
        context.blocked_by |= dict.fromkeys(refusals if document is not None else refusals or context.found)
        if document is None:
            return
        token = CURRENT.set(context)
        try:
            self._run_rules(context, document)
        finally:
            CURRENT.reset(token)

    def _run_rules(self, context: Context, document: object) -> None:
        causes: dict[Rule, set[Rule]] = {}
        for rule in self._steps:
            if rule.after and context.found:
                found_before = {earlier for earlier in rule.after if earlier in context.found}
                causes[rule] = found_before.union(*(causes.get(earlier, ()) for earlier in rule.after))
            for cause in causes.get(rule, ()):
                if (held_back := context.blocked_by.setdefault(cause, [])) is not None:
                    held_back.append(rule)
            is_needed = rule.severity != "note" or rule in self._premises or context.is_shown(rule)
            if rule.check and is_needed and not causes.get(rule):
                context.report(rule, rule.check(document))
                if rule.holds_back and rule in context.found:
                    context.blocked_by[rule] = None


def unread_kind(title: str, kind: str) -> Match:
    return Match(
        "unread", f"meshlint does not check {title} of the kind {quote(kind)}", "open it in the format's own program"
    )
