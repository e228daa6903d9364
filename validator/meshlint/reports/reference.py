"""Describes rules from their declarations: for `explain`, for SARIF and for `docs/rules.md`."""

import textwrap
from collections.abc import Iterable
from itertools import groupby

from meshlint.core.rule import Rule


def _traits(rule: Rule) -> str:
    return f"{rule.severity}, {rule.category}{', fixable' * rule.fixable}"


def as_text(rule: Rule) -> str:
    sections = {
        "What it checks": textwrap.fill(rule.summary, 96),
        "Why it matters": textwrap.fill(rule.why, 96),
        "Bad": rule.bad,
        "Good": rule.good,
    }
    body = "".join(f"\n{title}\n{textwrap.indent(text, '    ')}\n" for title, text in sections.items())
    return f"{rule.id} ({_traits(rule)})\n{body}"


def as_markdown(rule: Rule) -> str:
    prose = textwrap.fill(f"*{_traits(rule)}.* {rule.summary} {rule.why}", 120, break_on_hyphens=False)
    bad, good = (text.replace("\n", "\n      ") for text in (rule.bad, rule.good))
    return f"### {rule.id}\n\n{prose}\n\n```text\nbad:  {bad}\ngood: {good}\n```\n"


def reference(rules: Iterable[Rule]) -> str:
    families = {family: list(members) for family, members in groupby(rules, lambda rule: rule.family)}
    parts = [
        "# Rules\n\nGenerated from the rules' declarations by `meshlint rules --output-format markdown`.\n",
        " · ".join(f"[{family}](#{family})" for family in families) + "\n",
    ]
    for family, members in families.items():
        parts += [f"## {family}\n", *map(as_markdown, members)]
    return "\n".join(parts)
