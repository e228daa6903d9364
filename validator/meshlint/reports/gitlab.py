"""GitLab's Code Quality report."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from meshlint.models import FileReport, Report
from meshlint.reports.terminal import INCOMPLETE, counted_message

_SEVERITIES = {"error": "major", "warning": "minor", "note": "info"}


def gitlab(report: Report) -> str:
    return json.dumps([issue for file in report.files for issue in _issues(file)], indent=2) + "\n"


def _project_path(name: str) -> str:
    """GitLab links a path only if it is relative to the project, and has no `./`."""
    path, project = Path(os.path.abspath(name)), Path(os.path.abspath(os.environ.get("CI_PROJECT_DIR", ".")))
    return (path.relative_to(project) if path.is_relative_to(project) else Path(name)).as_posix()


def _issues(file: FileReport) -> Iterator[dict[str, Any]]:
    path = _project_path(file.path)
    seen: Counter[tuple[str, ...]] = Counter()

    def issue(rule: str, severity: str, text: str, lines: dict[str, int], words: tuple[str, ...]) -> dict[str, Any]:
        # GitLab compares branches by fingerprint, and shows only one of the issues that share one.
        identity = (path, rule, *words)
        seen[identity] += 1
        digest = hashlib.sha256(json.dumps([*identity, seen[identity]]).encode()).hexdigest()
        return {
            "check_name": rule,
            "description": text,
            "severity": _SEVERITIES[severity],
            "fingerprint": digest[:32],
            "location": {"path": path, "lines": lines},
        }

    if file.incomplete:
        yield issue("meshlint", "note", f"This file is {INCOMPLETE}.", {"begin": 1, "end": 1}, ())
    for one in file.diagnostics:
        text = f"{one.rule}: {counted_message(one)}" + (f" (hint: {one.hint})" if one.hint else "")
        lines = {"begin": one.location.line, "end": one.location.end_line or one.location.line}
        yield issue(one.rule, one.severity, text, lines, one.fingerprints[:1])
