"""`meshlint check`."""

import os
import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

import click

from meshlint.cli.output import RENDERERS, STATISTICS, emit, emit_diff, save, show
from meshlint.config import Config, check_selectors
from meshlint.core.file_rules import FATAL
from meshlint.core.wording import amount, printable
from meshlint.formats import registry
from meshlint.models import Report, report_of
from meshlint.reports import terminal
from meshlint.run.baseline import baseline_of, read_baseline, without_known
from meshlint.run.checking import Job, Outcome, check_stream
from meshlint.run.settings import ConfigFinder
from meshlint.run.walking import jobs_for
from meshlint.run.workers import check_all

_HELP = """Check files and folders (default: the current folder). `-` is standard input.

Formats are told by content, and gzip and one-member zip files are opened. A file of no known format is skipped in a
folder, and is an error when it is named.

Exit status: 0 no errors, 1 errors (or warnings, under --strict), 2 bad usage, bad configuration, an unreadable path or
a crash."""


def _selectors(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    selectors = tuple(word for value in values for word in value.replace(",", " ").split())
    try:
        check_selectors(selectors)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return selectors


def check_command() -> click.Command:
    """Built at run time, because the installed formats bring options of their own."""

    def flag(name: str, help: str) -> click.Option:
        return click.Option([name], is_flag=True, help=help)

    def file(*names: str, help: str) -> click.Option:
        return click.Option(names, type=click.Path(dir_okay=False, readable=False, path_type=Path), help=help)

    def rules(name: str, help: str) -> click.Option:
        return click.Option([name], multiple=True, metavar="RULES", callback=_selectors, help=help)

    parameters = [
        click.Argument(["paths"], nargs=-1),
        click.Option(["--format"], type=click.Choice(list(registry.formats())), help="Read every file as this format."),
        flag("--skip-unknown", "Skip named files of no known format."),
        flag("--strict", "Exit with 1 on warnings too."),
        flag("--show-notes", "Also show advice that sound files may get."),
        rules("--select", "Show only these rule ids, formats or categories, separated by commas."),
        rules("--ignore", "Do not show these rule ids, formats or categories."),
        file("--config", help="Use this configuration file for every path."),
        flag("--isolated", "Use no configuration file."),
        click.Option(["--output-format"], type=click.Choice(list(RENDERERS)), default="full", help="Default: full."),
        file("-o", "--output-file", help="Write the report to this file."),
        flag("--statistics", "Show the number of hits of each rule in place of the diagnostics."),
        flag("--fix", "Make the repairs that cannot change a file's meaning."),
        flag("--diff", "Show those repairs and write nothing. Exit with 1 if there are any."),
        file("--baseline", help="Report only what this baseline does not hold."),
        file("--write-baseline", help="Record the present diagnostics in this file, and exit with 0."),
        click.Option(
            ["-j", "--jobs"], type=click.IntRange(min=1), metavar="N", help="Most workers. Default: the cores."
        ),
        *(file(f"--{option.name}", help=option.help) for option in registry.options().values()),
    ]
    return click.Command("check", params=parameters, callback=_check, help=_HELP, short_help="Check files and folders.")


@dataclass(frozen=True)
class _Arguments:
    paths: tuple[str, ...]
    format: str | None
    skip_unknown: bool
    strict: bool
    show_notes: bool
    select: tuple[str, ...]
    ignore: tuple[str, ...]
    config: Path | None
    isolated: bool
    output_format: str
    output_file: Path | None
    statistics: bool
    fix: bool
    diff: bool
    baseline: Path | None
    write_baseline: Path | None
    jobs: int | None


def _check(**values: Any) -> int:
    options = {name: path.absolute() for name in registry.options() if (path := values.pop(name.replace("-", "_")))}
    arguments = _Arguments(**values)
    _refuse_conflicts(arguments)
    overrides = {name: values[name] for name in ("select", "ignore", "strict", "show_notes") if values[name]}
    fixed = Config.load(arguments.config) if arguments.config else Config() if arguments.isolated else None
    known = arguments.baseline and read_baseline(arguments.baseline)
    target = arguments.write_baseline
    earlier = read_baseline(target) if target and target.is_file() and target.stat().st_size else None

    outcomes = _outcomes(arguments, ConfigFinder(fixed, overrides | {"options": options}))
    report = report_of(outcome.report for outcome in outcomes)
    fatal = _only_fatal(report)
    if target:
        save(target, baseline_of(report, target, earlier).model_dump_json(indent=1) + "\n")
        recorded = sum(len(file.diagnostics) for file in report.files) - fatal.summary.errors
        show(
            f"{terminal.full(fatal)}Recorded {amount(recorded, 'diagnostic')} in {printable(str(target))}.\n", err=True
        )
        failed = False
    elif arguments.diff:
        diff = "".join(outcome.diff for outcome in outcomes)
        emit_diff(diff, arguments.output_file)
        show(f"{terminal.full(fatal)}Would fix {amount(report.summary.fixed, 'finding')}.\n", err=True)
        failed = bool(diff)
    else:
        if known and arguments.baseline:
            report = without_known(report, known, arguments.baseline)
        emit(report, arguments.output_format, arguments.output_file, statistics=arguments.statistics)
        failed = not report.ok
    return 2 if fatal.summary.errors else int(failed)


def _refuse_conflicts(arguments: _Arguments) -> None:
    target = arguments.output_file
    conflicts = {
        "--statistics needs the full, concise or json output": arguments.statistics
        and arguments.output_format not in STATISTICS,
        "--fix and --diff work on files, not on standard input": (arguments.fix or arguments.diff)
        and "-" in arguments.paths,
        "--config and --isolated exclude each other": arguments.config and arguments.isolated,
        "--diff and --write-baseline exclude each other": arguments.diff and arguments.write_baseline,
        "--output-file names a file that is to be checked": target
        and os.path.realpath(target) in map(os.path.realpath, arguments.paths),
    }
    for message in filter(conflicts.get, conflicts):
        raise click.UsageError(message)


def _outcomes(arguments: _Arguments, finder: ConfigFinder) -> list[Outcome]:
    fix: Literal["write", "diff"] | None = "diff" if arguments.diff else "write" if arguments.fix else None

    def as_asked(job: Job) -> Job:
        return replace(job, format=arguments.format, sketches=arguments.output_format == "html", fix=fix)

    names = [name for name in arguments.paths or (".",) if name != "-"]
    jobs = [as_asked(job) for job in jobs_for(names, finder, skip_unknown=arguments.skip_unknown)]
    outcomes = check_all(jobs, arguments.jobs)
    if "-" in arguments.paths:
        job = Job("<stdin>", None, finder.for_folder(Path.cwd()), must_be_known=not arguments.skip_unknown)
        outcomes.insert(0, check_stream(as_asked(job), sys.stdin.buffer))
    return outcomes


def _only_fatal(report: Report) -> Report:
    return report_of(
        file.model_copy(update={"diagnostics": tuple(one for one in file.diagnostics if one.rule in FATAL)})
        for file in report.files
    )
