"""SARIF 2.1.0, as GitHub code scanning takes it."""

import hashlib
import json
import re
from collections import Counter
from typing import Any
from urllib.parse import quote

from meshlint.core.paths import repository_path
from meshlint.core.rule import Rule
from meshlint.core.wording import printable
from meshlint.formats import registry
from meshlint.models import Diagnostic, Location, Report
from meshlint.reports.reference import as_markdown, as_text
from meshlint.reports.terminal import INCOMPLETE, counted_message
from meshlint.version import VERSION

Json = dict[str, Any]


def sarif(report: Report) -> str:
    paths = {file.path: repository_path(file.path, "GITHUB_WORKSPACE") for file in report.files if file.diagnostics}
    found = [(paths[file.path], diagnostic) for file in report.files for diagnostic in file.diagnostics]
    seen: Counter[tuple[str, ...]] = Counter()
    ids = sorted({diagnostic.rule for _, diagnostic in found})
    rules = [_rule(rule) if (rule := registry.rule_with(id)) else {"id": id} for id in ids]
    run: Json = {
        "tool": {"driver": {"name": "meshlint", "version": VERSION, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(path, diagnostic, ids.index(diagnostic.rule), seen) for path, diagnostic in found],
    }
    if incomplete := [file.path for file in report.files if file.incomplete]:
        notices = [
            {"level": "warning", "message": {"text": _literal(f"{printable(path)} is {INCOMPLETE}")}}
            for path in incomplete
        ]
        run["invocations"] = [{"executionSuccessful": True, "toolExecutionNotifications": notices}]
    log = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2) + "\n"


def _rule(rule: Rule) -> Json:
    return {
        "id": rule.id,
        "shortDescription": {"text": _literal(rule.summary)},
        "fullDescription": {"text": _literal(f"{rule.summary} {rule.why}")},
        "help": {"text": _literal(as_text(rule)), "markdown": _literal(as_markdown(rule))},
        "defaultConfiguration": {"level": rule.severity},
        "properties": {"tags": sorted({rule.family, rule.category})},
    }


def _literal(text: str) -> str:
    """Text escaped for SARIF, which reads `{0}` as a placeholder and `[text](target)` as a link."""
    return text.replace("{", "{{").replace("}", "}}").replace("](", "] (")


def _message(diagnostic: Diagnostic) -> Json:
    """A message with links to its related places, without which GitHub does not show them."""
    lines = [_literal(counted_message(diagnostic))]
    for number, related in enumerate(diagnostic.related, 1):
        label = re.sub(r"[\\\[\]]", r"\\\g<0>", _literal(related.message))
        lines.append(f"[{label}]({number})")
    lines += [_literal(f"hint: {diagnostic.hint}")] if diagnostic.hint else []
    return {"text": "\n".join(lines)}


def _result(path: str, diagnostic: Diagnostic, rule_index: int, seen: Counter[tuple[str, ...]]) -> Json:
    """`seen` counts the results so far by their fingerprint, so that like ones in one file still differ."""
    identity = (diagnostic.rule, *diagnostic.fingerprints[:1])
    seen[path, *identity] += 1
    fingerprint = f"{hashlib.sha256(' '.join(identity).encode()).hexdigest()[:16]}:{seen[path, *identity]}"
    related = (
        {"id": number, "message": {"text": _literal(one.message)}, **_location(path, one.location)}
        for number, one in enumerate(diagnostic.related, 1)
    )
    return {
        "ruleId": diagnostic.rule,
        "ruleIndex": rule_index,
        "level": diagnostic.severity,
        "message": _message(diagnostic),
        "locations": [_location(path, diagnostic.location)],
        "relatedLocations": list(related),
        "occurrenceCount": diagnostic.count,
        "partialFingerprints": {"primaryLocationLineHash": fingerprint},
    }


def _location(path: str, at: Location) -> Json:
    region = {"startLine": at.line, "startColumn": at.column, "endLine": at.end_line, "endColumn": at.end_column}
    uri = quote(path)
    if not at.has_line:
        logical = [{"fullyQualifiedName": at.pointer}] if at.pointer else []
        return {"physicalLocation": {"artifactLocation": {"uri": uri}}, "logicalLocations": logical}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
