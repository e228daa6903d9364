"""`meshlint stats`."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from meshlint.cli.output import send, show
from meshlint.config import Config
from meshlint.core.file_rules import FATAL
from meshlint.core.wording import printable
from meshlint.reports import stats as writer
from meshlint.run.checking import Outcome
from meshlint.run.running import check_with_members
from meshlint.run.settings import ConfigFinder
from meshlint.run.walking import jobs_for
from meshlint.run.workers import check_all


@click.command(short_help="Show what meshes hold.")
@click.argument("paths", nargs=-1)
@click.option("--output-format", type=click.Choice(["text", "json"]), default="text", help="Default: text.")
@click.option("--config", type=click.Path(path_type=Path), help="Use this configuration file.")
@click.option("--isolated", is_flag=True, help="Use no configuration file.")
def stats(paths: tuple[str, ...], output_format: str, config: Path | None, isolated: bool) -> int:
    """Show the points, cells, bounds, parts, groups, fields and quality of meshes, and for a run each step's ranges.

    Exit status: 0, or 1 if a file has an error, or 2 if a path cannot be read.
    """
    finder = ConfigFinder(Config.load(config) if config else Config() if isolated else None)
    folders = (Path.cwd(), *(Path(name).absolute() for name in paths if Path(name).is_dir()))
    jobs = [replace(job, collects="statistics", folders=folders) for job in jobs_for(paths or ["."], finder)]
    outcomes = check_with_members(jobs, finder, partial(check_all, wanted_workers=None))
    fatal = [(one.report.path, found) for one in outcomes for found in one.report.diagnostics if found.rule in FATAL]
    for path, diagnostic in fatal:
        show(printable(f"meshlint: {path}: {diagnostic.message}") + "\n", err=True)
    by_path = {Path(one.report.path).resolve(): one for one in outcomes}
    listed = (
        one
        for one in outcomes
        if (one.report.diagnostics or not one.report.skipped) and one.report.path not in dict(fatal)
    )
    entries = [_entry(outcome, by_path) for outcome in listed]
    if output_format == "json":
        send(writer.as_json(entries), None)
    else:
        show(writer.as_text(entries))
    return 2 if fatal else int(any(entry["errors"] for entry in entries))


def _entry(outcome: Outcome, by_path: dict[Path, Outcome]) -> dict[str, Any]:
    report = outcome.report
    errors = sum(one.severity == "error" for one in report.diagnostics)
    entry = {"path": report.path, "format": report.format, "errors": errors, **(outcome.statistics or {})}
    if not outcome.members:
        return entry
    steps = outcome.outline.traits.get("steps") if outcome.outline else None
    parts = [_together(paths, by_path) for _, paths in steps or [(None, outcome.members)]]
    entry |= parts[0] | {"members": len(set(outcome.members)), "fields": _together(outcome.members, by_path)["fields"]}
    if steps:
        times = [time for time, _ in steps]
        rows = [
            {"time": time, "files": part["files"], "fields": part["fields"]}
            for time, part in zip(times, parts, strict=True)
        ]
        entry["steps"] = rows if None in times else sorted(rows, key=lambda row: row["time"])
    entry["groups"] = outcome.outline.traits.get("groups", {}) if outcome.outline else {}
    del entry["files"]
    return entry


def _together(paths: Any, by_path: dict[Path, Outcome]) -> dict[str, Any]:
    """The sums over these files, and over all that they name."""
    from meshlint.data.statistics import merge_field

    pending, files = list(paths), {}
    while pending:
        if (path := pending.pop(0)) in by_path and path not in files:
            files[path] = by_path[path]
            pending += by_path[path].members
    leaves = [one.statistics for one in files.values() if one.statistics]
    fields: dict[object, Any] = {}
    cells: dict[str, int] = {}
    for leaf in leaves:
        cells |= {name: cells.get(name, 0) + count for name, count in leaf["cells"].items()}
        for field in leaf["fields"]:
            merge_field(fields, field)
    boxes = [leaf["bounds"] for leaf in leaves if leaf["bounds"]]
    dimension = max((leaf["dimension"] or 0 for leaf in leaves), default=0)
    return {
        "files": [one.report.path for one in files.values()],
        "points": sum(leaf["points"] for leaf in leaves),
        "cells": cells,
        "bounds": [[min(box[axis][0] for box in boxes), max(box[axis][1] for box in boxes)] for axis in range(3)]
        if boxes
        else None,
        "dimension": dimension,
        "measure": sum(leaf["measure"] or 0 for leaf in leaves if leaf["dimension"] == dimension)
        if dimension
        else None,
        "fields": list(fields.values()),
        "quality": {},
    }
