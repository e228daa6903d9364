"""`meshlint check`."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import click

from meshlint.cli.output import RENDERERS, STATISTICS, emit, emit_diff, send, show
from meshlint.config import Config, check_selectors
from meshlint.core.file_rules import FATAL
from meshlint.core.wording import amount, printable
from meshlint.formats import registry
from meshlint.models import Report, report_of
from meshlint.reports import terminal
from meshlint.run.baseline import baseline_of, read_baseline, without_known
from meshlint.run.checking import Job, Outcome, check_stream, unreadable
from meshlint.run.settings import ConfigFinder, check_format
from meshlint.run.walking import jobs_for
from meshlint.run.workers import check_all
from meshlint.run.writing import why_not_replace

_HELP = """Check files and folders (default: the current folder). `-` is standard input.

Formats are told by content, and gzip, xz, bzip2 and one-member zip files are opened. A file of no known format is
skipped in a folder, and is an error when it is named.

Exit status: 0 no errors, 1 errors (or warnings, under --strict), 2 bad usage, bad configuration, an unreadable path or
a crash."""


def _selectors(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word for value in values for word in value.replace(",", " ").split())


def _check_selectors(values: dict[str, Any], finder: ConfigFinder) -> None:
    """A selector may name a rule of any format that a configuration of this run declares."""
    for name in ("select", "ignore"):
        for selector in values[name]:
            if not any(selector in registry.selectors([path]) for path in finder.format_files):
                try:
                    check_selectors([selector], finder.format_files[:1])
                except ValueError as error:
                    raise click.BadParameter(str(error), param_hint=f"'--{name}'") from None


def check_command() -> click.Command:
    """Built at run time, because the installed formats bring options of their own."""

    def flag(name: str, help: str) -> click.Option:
        return click.Option([name], is_flag=True, help=help)

    def file(*names: str, help: str) -> click.Option:
        return click.Option(names, type=click.Path(dir_okay=False, readable=False, path_type=Path), help=help)

    def rules(name: str, help: str) -> click.Option:
        return click.Option([name], multiple=True, metavar="RULES", callback=_selectors, help=help)

    parameters = [
        click.Argument(["paths"], nargs=-1, type=click.Path(readable=False)),
        click.Option(
            ["--format"], metavar="NAME", help="Read every file as this format; `meshlint formats` lists them."
        ),
        flag("--skip-unknown", "Skip named files of no known format."),
        flag("--strict", "Exit with 1 on warnings too."),
        flag("--show-notes", "Also show advice that sound files may get."),
        rules("--select", "Show only these rule ids, formats or categories, separated by commas."),
        rules("--ignore", "Do not show these rule ids, formats or categories."),
        file("--config", help="Use this configuration file for every path."),
        flag("--isolated", "Use no configuration file."),
        click.Option(["--output-format"], type=click.Choice(list(RENDERERS)), default="full", help="Default: full."),
        file("-o", "--output-file", help="Write the report to this file. `-` is standard output."),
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
    values["output_file"] = _unless_dash(values["output_file"])
    arguments = _Arguments(**values)
    _refuse_conflicts(arguments)
    overrides = {name: values[name] for name in ("select", "ignore", "strict", "show_notes") if values[name]}
    fixed = Config.load(arguments.config) if arguments.config else Config() if arguments.isolated else None
    finder = ConfigFinder(fixed, overrides | {"options": options})
    known = arguments.baseline and read_baseline(arguments.baseline)
    jobs = _jobs(arguments, finder)
    _check_selectors(values, finder)
    settings = [(path, "part of the configuration") for path in (*finder.files_read, arguments.config) if path]
    named = [(Path(name), "a file that is to be checked") for name in arguments.paths]
    _protect(arguments, [*settings, *named], finder)
    target = _unless_dash(arguments.write_baseline)
    earlier = read_baseline(target) if target and target.is_file() and target.stat().st_size else None

    outcomes = [_check_input(job) for job in jobs if not job.path]
    outcomes += check_all([job for job in jobs if job.path], arguments.jobs)
    checked = [Path(outcome.report.path) for outcome in outcomes if not outcome.report.skipped]
    included = [path for outcome in outcomes for path in outcome.also_read]
    _protect(arguments, [(path, "a file that this run checks") for path in (*checked, *included)], finder)
    report = report_of(outcome.report for outcome in outcomes)
    fatal = _only_fatal(report)
    if arguments.write_baseline:
        send(baseline_of(outcomes, arguments.write_baseline, earlier).as_text(), target)
        recorded = amount(sum(len(file.diagnostics) for file in report.files) - fatal.summary.errors, "diagnostic")
        show(f"{terminal.full(fatal)}Recorded {recorded} in {printable(str(arguments.write_baseline))}.\n", err=True)
        failed = False
    elif arguments.diff:
        diff = "".join(outcome.diff for outcome in outcomes)
        emit_diff(diff, arguments.output_file)
        show(f"{terminal.full(fatal)}Would fix {amount(report.summary.fixed, 'finding')}.\n", err=True)
        failed = bool(diff)
    else:
        if known and arguments.baseline:
            report = report_of(without_known(outcome, known, arguments.baseline) for outcome in outcomes)
        emit(report, arguments.output_format, arguments.output_file, statistics=arguments.statistics)
        failed = not report.ok
    return 2 if fatal.summary.errors else int(failed)


def _unless_dash(path: Path | None) -> Path | None:
    """None stands for standard output."""
    return None if path == Path("-") else path


def _protect(arguments: _Arguments, inputs: list[tuple[Path, str]], finder: ConfigFinder) -> None:
    """Refuse an output that would replace a mesh, or one of `inputs`, which are given with what each is."""
    baselines = [(path, "the baseline") for path in (arguments.baseline, arguments.write_baseline) if path]
    outputs = (
        ("--output-file", arguments.output_file, [*inputs, *baselines]),
        ("--write-baseline", _unless_dash(arguments.write_baseline), inputs),
    )
    for option, target, protected in outputs:
        if target and (reason := why_not_replace(target, protected, finder.for_folder(target.absolute().parent))):
            raise click.UsageError(printable(f"{option} would replace {target}, but {reason}; choose another name"))


def _refuse_conflicts(arguments: _Arguments) -> None:
    conflicts = {
        "--statistics needs the full, concise or json output": arguments.statistics
        and arguments.output_format not in STATISTICS,
        "--fix and --diff work on files, not on standard input": (arguments.fix or arguments.diff)
        and "-" in arguments.paths,
        "--config and --isolated exclude each other": arguments.config and arguments.isolated,
        "--diff and --write-baseline exclude each other": arguments.diff and arguments.write_baseline,
    }
    for message in filter(conflicts.get, conflicts):
        raise click.UsageError(message)


def _jobs(arguments: _Arguments, finder: ConfigFinder) -> list[Job]:
    """The job for standard input, which has no path, comes first."""
    names = [name for name in arguments.paths or (".",) if name != "-"]
    jobs = jobs_for(names, finder, skip_unknown=arguments.skip_unknown)
    if "-" in arguments.paths:
        jobs.insert(0, Job("<stdin>", None, finder.for_folder(Path.cwd()), must_be_known=not arguments.skip_unknown))
    for config in {id(job.config): job.config for job in jobs}.values() if arguments.format else ():
        try:
            check_format(arguments.format or "", config)
        except ValueError as error:
            raise click.UsageError(printable(str(error))) from None
    return [
        replace(
            job,
            format=arguments.format,
            sketches=arguments.output_format == "html",
            fix="diff" if arguments.diff else "write" if arguments.fix else None,
            for_baseline=bool(arguments.baseline or arguments.write_baseline),
        )
        for job in jobs
    ]


def _check_input(job: Job) -> Outcome:
    return check_stream(job, sys.stdin.buffer) if sys.stdin else unreadable(job, "standard input is closed")


def _only_fatal(report: Report) -> Report:
    return report_of(
        file.model_copy(update={"diagnostics": tuple(one for one in file.diagnostics if one.rule in FATAL)})
        for file in report.files
    )
