"""Describes rules from their declarations: for `explain`, for SARIF and for `docs/rules/`."""

import sys
import textwrap
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from meshlint.core.rule import Rule
from meshlint.formats import registry

_GENERATED = "Generated from the rules' declarations by `python -m meshlint.reports.reference docs/rules`.\n"


def _traits(rule: Rule) -> str:
    return f"{rule.severity}, {rule.category}{', fixable' * rule.fixable}"


def as_text(rule: Rule) -> str:
    sections = {
        "What it checks": textwrap.fill(rule.summary, 96),
        "Why it matters": textwrap.fill(rule.why, 96),
        "Bad": rule.bad,
        "Good": rule.good,
    }
    if rule.shared_rule not in (None, rule.id):
        sections["In every format"] = f"{rule.shared_rule} selects this check."
    body = "".join(f"\n{title}\n{textwrap.indent(text, '    ')}\n" for title, text in sections.items())
    return f"{rule.id} ({_traits(rule)})\n{body}"


def as_markdown(rule: Rule) -> str:
    prose = textwrap.fill(f"*{_traits(rule)}.* {rule.summary} {rule.why}", 120, break_on_hyphens=False)
    bad, good = (text.replace("\n", "\n      ") for text in (rule.bad, rule.good))
    return f"### {rule.id}\n\n{prose}\n\n```text\nbad:  {bad}\ngood: {good}\n```\n"


def _by_family(rules: Iterable[Rule]) -> dict[str, list[Rule]]:
    return {family: list(members) for family, members in groupby(rules, lambda rule: rule.family)}


def reference(rules: Iterable[Rule]) -> str:
    """All these rules in one document."""
    families = _by_family(rules)
    parts = ["# Rules\n", " · ".join(f"[{family}](#{family})" for family in families) + "\n"]
    for family, members in families.items():
        parts += [f"## {family}\n", *map(as_markdown, members)]
    return "\n".join(parts)


def _severities(shared: Rule, rules: list[Rule]) -> str:
    """A table of the formats' own rules for a shared check."""
    own = [rule for rule in rules if rule.shared_rule == shared.id and rule is not shared]
    alike: dict[tuple[str, str], list[str]] = {}
    for rule in own:
        alike.setdefault((rule.severity, "" if rule.why == shared.why else rule.why), []).append(f"`{rule.id}`")
    rows = [f"| {', '.join(ids)} | {severity} | {why} |\n" for (severity, why), ids in alike.items()]
    return "\n| Reported as | Severity | Why, in that format |\n|---|---|---|\n" + "".join(rows) if rows else ""


def pages(rules: Iterable[Rule]) -> dict[str, str]:
    """The reference by file name: a page for each family, on which a shared check is only a link to its one entry."""
    rules = list(rules)
    families = _by_family(rules)
    links = "".join(f"- [{family}]({family}.md): {len(members)}\n" for family, members in families.items())
    found = {"README.md": f"# Rules\n\n{_GENERATED}\nThe families, each with its number of rules:\n\n{links}"}
    for family, members in families.items():
        borrowed = [rule for rule in members if rule.shared_rule not in (None, rule.id)]
        parts = [f"# The `{family}` rules\n\n{_GENERATED}"]
        parts += [as_markdown(rule) + _severities(rule, rules) for rule in members if rule not in borrowed]
        if borrowed:
            anchors = (f"[`{rule.id}`](mesh.md#{(rule.shared_rule or '').replace('/', '')})" for rule in borrowed)
            parts += ["## Shared checks\n", "".join(f"- {anchor}\n" for anchor in anchors)]
        found[f"{family}.md"] = "\n".join(parts)
    return found


if __name__ == "__main__":
    for name, text in pages(registry.rules().values()).items():
        Path(sys.argv[1], name).write_bytes(text.encode())
