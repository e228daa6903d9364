"""Sends a report to the terminal or a file, in the form asked for."""

import os
import sys
from importlib import import_module
from pathlib import Path

import click

from meshlint.models import Report
from meshlint.reports import terminal
from meshlint.run.writing import save

# Module and function, imported on use to keep start-up short.
RENDERERS = {
    "full": ("terminal", "full"),
    "concise": ("terminal", "concise"),
    "json": ("machine", "as_json"),
    "sarif": ("sarif", "sarif"),
    "github": ("machine", "github"),
    "gitlab": ("gitlab", "gitlab"),
    "junit": ("machine", "junit"),
    "html": ("html", "html"),
}
STATISTICS = {
    "full": ("terminal", "statistics"),
    "concise": ("terminal", "statistics"),
    "json": ("machine", "json_statistics"),
}
_FOR_PEOPLE = ("full", "concise")


def show(text: str, *, err: bool = False) -> None:
    forced = os.environ.get("FORCE_COLOR", "0") not in ("", "0")
    on_terminal = (sys.stderr if err else sys.stdout).isatty() and os.environ.get("TERM") != "dumb"
    click.echo(text, nl=False, err=err, color=not os.environ.get("NO_COLOR") and (forced or on_terminal))


def send(text: str, target: Path | None) -> None:
    """Write to a file, or to standard output as UTF-8 whatever the console's encoding."""
    if target:
        save(target, text.encode())
    else:
        click.echo(text.encode(), nl=False)


def emit_diff(diff: str, output_file: Path | None) -> None:
    if not output_file and sys.stdout.isatty():
        # A carriage return or a byte order mark may be all that a line loses, and would not be seen.
        show(diff.replace("\r", "\\r").replace("\ufeff", "\\ufeff"))
    else:
        send(diff, output_file)


def emit(report: Report, output_format: str, output_file: Path | None, *, statistics: bool, quiet: bool) -> None:
    module, function = (STATISTICS if statistics else RENDERERS)[output_format]
    text = getattr(import_module(f"meshlint.reports.{module}"), function)(report)
    summary = "" if quiet else terminal.summary_line(report.summary)
    if output_file:
        send(click.unstyle(text + summary) if output_format in _FOR_PEOPLE else text, output_file)
        show(summary, err=True)
    elif output_format in _FOR_PEOPLE:
        show(text + summary)
    else:
        send(text, None)
