"""One self-contained page. Text from a checked file is always escaped, and the script only ever reads attributes."""

import base64
import hashlib
from collections import Counter
from collections.abc import Iterable
from html import escape
from importlib.resources import files

from click import unstyle

from meshlint.core.rule import Severity
from meshlint.core.wording import printable
from meshlint.formats import registry
from meshlint.models import Diagnostic, Excerpt, FileReport, Location, Report
from meshlint.reports.terminal import counted_message, summary_line, where

_SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
_MOST_SKETCH_BYTES = 1_000_000
"""A bound for each file, so that its part of the page stays small however much is wrong with it."""


def _text(text: str) -> str:
    return escape(printable(text))


def _prose(text: str) -> str:
    """Text as HTML, with the parts between backticks as code."""
    parts = text.split("`")
    if len(parts) % 2 == 0:
        return _text(text)
    return "".join(f"<code>{_text(part)}</code>" if index % 2 else _text(part) for index, part in enumerate(parts))


def html(report: Report) -> str:
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("report.css", "report.js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    found = [(file, diagnostic) for file in report.files for diagnostic in file.diagnostics]
    severities = Counter(diagnostic.severity for _, diagnostic in found)
    toggles = "".join(
        f'<label class="{name}"><input type="checkbox" name="severity" value="{name}" checked> '
        f"{name}s ({severities[name]})</label>"
        for name in _SEVERITIES
        if severities[name]
    )
    by_rule = _overview("rule", "Rule", ((diagnostic.rule, diagnostic) for _, diagnostic in found))
    by_file = _overview("file", "File", ((file.path, diagnostic) for file, diagnostic in found))
    filters = (
        f'<form id="filters">{toggles}<input type="search" name="text" placeholder="Search" aria-label="Search">'
        '<button type="reset">Show all</button><output></output></form>'
    )
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>meshlint report</title>
<style>{style}</style>
</head>
<body>
<header><h1>meshlint</h1><p>{_text(unstyle(summary_line(report.summary)).strip())}</p></header>
{f'<nav>{filters}<div class="overviews">{by_rule}{by_file}</div></nav>' if found else ""}
<main>{"".join(_file(file) for file in sorted(report.files, key=_urgency) if file.diagnostics)}</main>
<footer>{_quiet_files(report)}</footer>
<script>{script}</script>
</body>
</html>
"""


def _overview(key: str, title: str, pairs: Iterable[tuple[str, Diagnostic]]) -> str:
    counts: dict[str, Counter[str]] = {}
    for name, diagnostic in pairs:
        counts.setdefault(name, Counter())[diagnostic.severity] += 1
    rows = "".join(
        f'<tr><td><button type="button" data-filter="{key}" value="{_text(name)}" aria-pressed="false">'
        f"{_text(name)}</button></td>"
        + "".join(f'<td class="{severity}">{count[severity] or ""}</td>' for severity in _SEVERITIES)
        + "</tr>"
        for name, count in sorted(counts.items())
    )
    head = f"<thead><tr><th>{title}</th><th>Errors</th><th>Warnings</th><th>Notes</th></tr></thead>"
    return f"<div><table>{head}{rows}</table></div>"


def _quiet_files(report: Report) -> str:
    lists = {
        "Without problems": [
            file for file in report.files if not (file.diagnostics or file.skipped or file.incomplete)
        ],
        "Not fully checked": [file for file in report.files if file.incomplete],
        "Skipped": [file for file in report.files if file.skipped],
    }
    return "".join(
        f"<details><summary>{title} "
        f"({len(quiet):,})</summary><ul>{''.join(f'<li>{_text(file.path)}</li>' for file in quiet)}</ul></details>"
        for title, quiet in lists.items()
        if quiet
    )


def _urgency(file: FileReport) -> tuple[bool, ...]:
    severities = {diagnostic.severity for diagnostic in file.diagnostics}
    return file.skipped, "error" not in severities, "warning" not in severities


def _file(file: FileReport) -> str:
    cards, budget = [], _MOST_SKETCH_BYTES
    for diagnostic in file.diagnostics:
        # In single quotes, JSON's double quotes need no escaping, which would triple its size.
        sketch = (
            escape(diagnostic.sketch.model_dump_json(exclude_defaults=True), quote=False).replace("'", "&#39;")
            if diagnostic.sketch
            else ""
        )
        budget -= len(sketch)
        cards.append(
            _card(
                file.path,
                diagnostic,
                f"<div class='sketch' data-sketch='{sketch}'></div>" if sketch and budget > 0 else "",
            )
        )
    return f"<section><h2>{_text(file.path)} <small>{_text(file.format or '')}</small></h2>{''.join(cards)}</section>"


def _excerpt(location: Location, excerpt: Excerpt | None) -> str:
    if excerpt is None:
        return ""
    before, token, after = (
        excerpt.text[: excerpt.start],
        excerpt.text[excerpt.start : excerpt.end],
        excerpt.text[excerpt.end :],
    )
    return f"<pre><span>{location.line}</span>{_text(before)}<mark>{_text(token)}</mark>{_text(after)}</pre>"


def _explanation(rule_id: str) -> str:
    if not (rule := registry.rule_with(rule_id)):
        return ""
    examples = f"<pre><span>bad</span>{escape(rule.bad)}</pre><pre><span>good</span>{escape(rule.good)}</pre>"
    return (
        f"<details><summary>Why this matters</summary><p>{_prose(rule.summary)} "
        f"{_prose(rule.why)}</p>{examples}</details>"
    )


def _card(path: str, diagnostic: Diagnostic, sketch: str) -> str:
    severity, rule = diagnostic.severity, _text(diagnostic.rule)
    related = "".join(
        f'<div class="related"><p>{_prose(one.message)}</p>{_excerpt(one.location, one.excerpt)}</div>'
        for one in diagnostic.related
    )
    pointer = (diagnostic.location.pointer or "") if diagnostic.location.has_line else ""
    hint = f"<p><b>Hint:</b> {_prose(diagnostic.hint)}</p>" if diagnostic.hint else ""
    return (
        f'<article class="{severity}" data-severity="{severity}" data-rule="{rule}" data-file="{_text(path)}"><div>'
        f'<p class="label"><b>{severity}</b> {rule}{" · fixable with --fix" * diagnostic.fixable}</p>'
        f"<h3>{_prose(counted_message(diagnostic))}</h3>"
        f'<p class="place">{_text(where(path, diagnostic.location))} {_text(pointer)}</p>'
        f"{_excerpt(diagnostic.location, diagnostic.excerpt)}{related}{hint}{_explanation(diagnostic.rule)}"
        f"</div>{sketch}</article>\n"
    )
