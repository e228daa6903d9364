"""Which findings are shown, and how severe they are."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from meshlint.config import Config
from meshlint.core.file_rules import FATAL, NOT_CHECKED
from meshlint.core.rule import Rule, Severity

_NO_MATCH, _EXACT = -1, 3


@dataclass(frozen=True, eq=False, repr=False)
class Policy:
    config: Config
    path: Path | None
    format: str | None
    silenced: Iterable[str] = ()

    def shows(self, rule: Rule) -> bool:
        config = self.config
        may_be_shown = (
            config.show_notes
            or config.severity
            or not {rule.id, rule.shared_rule}.isdisjoint(config.select)
            or rule is NOT_CHECKED
        )
        return bool(rule.severity != "note" or may_be_shown) and self.severity(rule) is not None

    def severity(self, rule: Rule, *, is_note: bool = False) -> Severity | None:
        """None if the rule's findings are not shown. `is_note` is for a finding that the rule itself takes lightly."""
        config = self.config
        if rule.id in FATAL:
            return "error"
        selected = self._closeness(rule, config.select)
        ignored = self._closeness(rule, config.ignore)
        # Formats and categories overlap, so between them `ignore` wins.
        if selected == _NO_MATCH or ignored >= selected or (ignored > 0 and selected < _EXACT):
            return None
        if self._closeness(rule, [*self.silenced, *self._ignored_here]) != _NO_MATCH:
            return None
        closeness, severity = max(
            ((self._closeness(rule, [selector]), level) for selector, level in config.severity.items()),
            default=(_NO_MATCH, rule.severity),
        )
        if closeness == _NO_MATCH or (is_note and closeness < _EXACT):
            severity = "note" if is_note else rule.severity
        asked_for = config.show_notes or selected >= _EXACT or rule is NOT_CHECKED
        return severity if severity != "note" or asked_for else None

    @cached_property
    def _ignored_here(self) -> list[str]:
        """The selectors of `per-file-ignores`. As in ruff, `!pattern` applies to the files that it does not match."""
        selectors: list[str] = []
        for pattern, rules in self.config.per_file_ignores.items():
            if self.path and self.config.matches((pattern.removeprefix("!"),), self.path) != pattern.startswith("!"):
                selectors += rules
        return selectors

    def _closeness(self, rule: Rule, selectors: Iterable[str]) -> int:
        ranks = {
            "ALL": 0,
            self.format: 1,
            rule.family: 1,
            rule.category: 2,
            rule.shared_rule: _EXACT,
            rule.id: _EXACT + 1,
        }
        return max((ranks.get(selector, _NO_MATCH) for selector in selectors), default=_NO_MATCH)
