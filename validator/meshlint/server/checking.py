"""Checks and repairs a buffer as the command would the saved file."""

import io
import re
from dataclasses import replace
from pathlib import Path

from lsprotocol import types
from pygls.uris import to_fs_path

from meshlint.formats import registry
from meshlint.models import Diagnostic
from meshlint.reports.terminal import counted_message
from meshlint.run.checking import Job, check_stream
from meshlint.run.running import check_with_members
from meshlint.run.settings import ConfigFinder
from meshlint.server.buffers import Buffer

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
NAMED_FILES: dict[str, set[Path]] = {}
"""By URI, the files that each open buffer named when it was last checked."""
_NOT_PLAIN_TEXT = re.compile(rb"[^\t\n\r -~]")


def _job(buffer: Buffer, workspace: Path) -> Job | None:
    """None for an excluded file. One without a name gets the workspace's configuration. Raises `ConfigError`."""
    finder = ConfigFinder()  # a new one each time, since the configuration may have been edited
    name = to_fs_path(buffer.uri) if buffer.uri.startswith("file:") else None
    path = Path(name) if name else workspace / "untitled"
    if name and finder.excludes(path, is_folder=False):
        return None
    return Job(str(path), path, finder.for_folder(path.parent), must_be_known=False, folders=(workspace,))


def marks_of(buffer: Buffer, workspace: Path) -> list[types.Diagnostic]:
    """What the editor is to show. Raises `ConfigError`."""
    job, saved = _job(buffer, workspace), buffer.as_saved()
    if not job:
        return []
    own, *members = check_with_members([], ConfigFinder(), checked=[(job, check_stream(job, io.BytesIO(saved)))])
    NAMED_FILES[buffer.uri] = {path for outcome in (own, *members) for path in (*outcome.members, *outcome.also_read)}
    if (report := own.report).skipped:
        return []
    format = registry.formats(job.config.format_files).get(report.format or "")
    if format and _NOT_PLAIN_TEXT.search(saved, format.text_length(saved)):
        return []  # an editor changes binary data as it decodes it
    return [_mark(buffer, diagnostic) for diagnostic in report.diagnostics]


def _mark(buffer: Buffer, diagnostic: Diagnostic) -> types.Diagnostic:
    related = [
        types.DiagnosticRelatedInformation(types.Location(buffer.uri, buffer.range_of(one.location)), one.message)
        for one in diagnostic.related
    ]
    return types.Diagnostic(
        range=buffer.range_of(diagnostic.location),
        message=counted_message(diagnostic) + (f"\nhint: {diagnostic.hint}" if diagnostic.hint else ""),
        severity=_SEVERITIES[diagnostic.severity],
        code=diagnostic.rule,
        source="meshlint",
        related_information=related,
        data={"fixable": diagnostic.fixable},
    )


def repair_of(buffer: Buffer, workspace: Path, rule: str | None) -> types.TextEdit | None:
    """The edit that makes the safe fixes of one rule, or of all. Raises `ConfigError`."""
    job = _job(buffer, workspace)
    if not job:
        return None
    config = job.config.model_copy(update={"select": (rule,), "ignore": ()}) if rule else job.config
    repaired = check_stream(replace(job, config=config, fix="keep"), io.BytesIO(buffer.as_saved())).fixes.source
    return buffer.edit_to(repaired) if repaired else None
