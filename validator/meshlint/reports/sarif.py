"""SARIF 2.1.0, as GitHub code scanning takes it."""

import json
import os
from pathlib import Path
from typing import Any
from urllib.parse import quote

from meshlint.core.rule import Rule
from meshlint.formats import registry
from meshlint.models import Diagnostic, Location, Report
from meshlint.reports.reference import as_markdown, as_text
from meshlint.reports.terminal import counted_message
from meshlint.version import VERSION

Json = dict[str, Any]


def sarif(report: Report) -> str:
    found = [(file.path, diagnostic) for file in report.files for diagnostic in file.diagnostics]
    ids = sorted({diagnostic.rule for _, diagnostic in found})
    rules = [_rule(registry.rules()[id]) if id in registry.rules() else {"id": id} for id in ids]
    run = {
        "tool": {"driver": {"name": "meshlint", "version": VERSION, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [_result(path, diagnostic, ids.index(diagnostic.rule)) for path, diagnostic in found],
    }
    log = {"$schema": "https://json.schemastore.org/sarif-2.1.0.json", "version": "2.1.0", "runs": [run]}
    return json.dumps(log, indent=2) + "\n"


def _rule(rule: Rule) -> Json:
    return {
        "id": rule.id,
        "shortDescription": {"text": rule.summary},
        "fullDescription": {"text": f"{rule.summary} {rule.why}"},
        "help": {"text": as_text(rule), "markdown": as_markdown(rule)},
        "defaultConfiguration": {"level": rule.severity},
        "properties": {"tags": sorted({rule.family, rule.category})},
    }


def _message(text: str) -> Json:
    """SARIF reads `[text](target)` as a link, which text from a file must not become."""
    return {"text": text.replace("](", "] (")}


def _result(path: str, diagnostic: Diagnostic, rule_index: int) -> Json:
    related = (
        {"id": number, "message": _message(one.message), **_location(path, one.location)}
        for number, one in enumerate(diagnostic.related, 1)
    )
    return {
        "ruleId": diagnostic.rule,
        "ruleIndex": rule_index,
        "level": diagnostic.severity,
        "message": _message(counted_message(diagnostic) + (f"\nhint: {diagnostic.hint}" if diagnostic.hint else "")),
        "locations": [_location(path, diagnostic.location)],
        "relatedLocations": list(related),
        "occurrenceCount": diagnostic.count,
    }


def _location(path: str, at: Location) -> Json:
    region = {"startLine": at.line, "startColumn": at.column, "endLine": at.end_line, "endColumn": at.end_column}
    uri = quote(Path(os.path.relpath(path or ".")).as_posix())
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}
