"""`meshlint check`."""

import os
import sys
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from meshlint.cli.options import Arguments, CommandOnFiles, parameters
from meshlint.cli.output import emit, emit_diff, send, show
from meshlint.config import Config, check_patterns, check_selectors
from meshlint.core.file_rules import FATAL
from meshlint.core.wording import amount, printable
from meshlint.formats import registry
from meshlint.models import Diagnostic, FileReport, Report, report_of
from meshlint.reports import terminal
from meshlint.run.baseline import Baseline, baseline_of, read_baseline, without_known
from meshlint.run.checking import Job, Outcome, check_stream, unreadable
from meshlint.run.running import check_with_members
from meshlint.run.settings import EXCLUDED, ConfigFinder, check_format
from meshlint.run.walking import jobs_for
from meshlint.run.workers import check_all
from meshlint.run.writing import why_not_replace

_HELP = """Check files and folders (default: the current folder). `-` is standard input.

Formats are told by content, and gzip, xz, bzip2 and one-member zip files are opened. A file of no known format is
skipped in a folder, and is an error when it is named.

Exit status: 0 no errors, 1 errors (or warnings, under --strict), 2 bad usage, bad configuration, an unreadable path or
a crash."""


def check_command() -> click.Command:
    """Built at run time, because the installed formats bring options of their own."""
    short_help = "Check files and folders."
    return CommandOnFiles("check", params=parameters(), callback=_check, help=_HELP, short_help=short_help)


def _check(**values: Any) -> int:
    options = {name: path.absolute() for name in registry.options() if (path := values.pop(name.replace("-", "_")))}
    values["output_file"] = _unless_dash(values["output_file"])
    arguments = Arguments(**values)
    arguments.refuse_conflicts()
    finder = _finder(arguments, options)
    known = read_baseline(arguments.baseline) if arguments.baseline else None
    input_jobs, file_jobs = _jobs(arguments, finder)
    _check_selectors(arguments, finder)
    settings = [(path, "part of the configuration") for path in (*finder.files_read, arguments.config) if path]
    named = [(Path(name), "a file that is to be checked") for name in arguments.paths]
    _protect(arguments, [*settings, *named], finder)
    target = _unless_dash(arguments.write_baseline)
    earlier = read_baseline(target) if target and target.is_file() and target.stat().st_size else None

    run = partial(check_all, wanted_workers=arguments.jobs, progress=not arguments.quiet)
    outcomes = check_with_members(file_jobs, finder, run, [(job, _check_input(job)) for job in input_jobs])
    checked = [Path(outcome.report.path) for outcome in outcomes if not outcome.report.skipped]
    included = [path for outcome in outcomes for path in outcome.also_read]
    _protect(arguments, [(path, "a file that this run checks") for path in (*checked, *included)], finder)
    if arguments.export_faults:
        from meshlint.run.exporting import export_faults

        written = export_faults(outcomes, arguments.export_faults)
        news = f"Exported the faults of {amount(written, 'mesh')} to {printable(str(arguments.export_faults))}.\n"
        show("" if arguments.quiet else news if written else "No cell has a fault to export.\n", err=True)
    if arguments.verbose:
        skipped = [(outcome.report.path, outcome.why_skipped) for outcome in outcomes if outcome.report.skipped]
        show(terminal.reasons("Skipped", finder.passed_over) + terminal.reasons("Skipped", skipped), err=True)
    if arguments.show_fixes and not arguments.quiet:
        fixes = [(outcome.report.path, outcome.fixes.rules) for outcome in outcomes]
        shares_output = arguments.output_format in ("full", "concise") and not (arguments.diff or arguments.output_file)
        show(terminal.fixes(fixes, "Would fix" if arguments.diff else "Fixed"), err=not shares_output)
    fatal = _only_fatal(outcomes)
    failed = _present(arguments, outcomes, fatal, known, earlier, len(finder.ignored_meshes))
    return 2 if fatal.summary.errors else int(failed and not arguments.exit_zero)


def _present(
    arguments: Arguments,
    outcomes: list[Outcome],
    fatal: Report,
    known: Baseline | None,
    earlier: Baseline | None,
    ignored: int,
) -> bool:
    """Write what was asked for, and say whether the run has failed.

    `known` is the baseline to apply, and `earlier` the one that is about to be written over. `ignored` is the
    number of meshes that git ignores.
    """

    def conclude(sentence: str) -> None:
        show(terminal.full(fatal) + ("" if arguments.quiet else sentence), err=True)

    report = report_of((outcome.report for outcome in outcomes), ignored)
    if arguments.show_files:
        listed = (file.path for file in report.files if not file.skipped and not _only_fatal_of(file))
        send("".join(f"{printable(path)}\n" for path in listed), arguments.output_file)
        conclude("")
        return False
    if arguments.write_baseline:
        send(baseline_of(outcomes, arguments.write_baseline, earlier).as_text(), _unless_dash(arguments.write_baseline))
        recorded = amount(sum(len(file.diagnostics) for file in report.files) - fatal.summary.errors, "diagnostic")
        conclude(f"Recorded {recorded} in {printable(str(arguments.write_baseline))}.\n")
        return False
    if arguments.diff:
        diff = "".join(outcome.fixes.diff for outcome in outcomes)
        emit_diff(diff, arguments.output_file)
        conclude(f"Would fix {amount(report.summary.fixed, 'finding')}.\n")
        return bool(diff)
    if known and arguments.baseline:
        report = report_of((without_known(outcome, known, arguments.baseline) for outcome in outcomes), ignored)
    emit(report, arguments.output_format, arguments.output_file, statistics=arguments.statistics, quiet=arguments.quiet)
    return not report.ok


def _finder(arguments: Arguments, options: dict[str, Path]) -> ConfigFinder:
    names = ("select", "extend_select", "ignore", "strict", "show_notes")
    overrides = {name: value for name in names if (value := getattr(arguments, name))} | {"options": options}
    if arguments.respect_gitignore is not None:
        overrides["respect_gitignore"] = arguments.respect_gitignore
    fixed = Config.load(arguments.config) if arguments.config else Config() if arguments.isolated else None
    try:
        check_patterns(arguments.exclude)
    except ValueError as error:
        raise click.BadParameter(printable(str(error)), param_hint="'--exclude'") from None
    return ConfigFinder(fixed, overrides, arguments.exclude)


def _check_selectors(arguments: Arguments, finder: ConfigFinder) -> None:
    """A selector may name a rule of any format that a configuration of this run declares."""
    given = {"--select": arguments.select, "--extend-select": arguments.extend_select, "--ignore": arguments.ignore}
    for option, selectors in given.items():
        for selector in selectors:
            if not any(selector in registry.selectors([path]) for path in finder.format_files):
                try:
                    check_selectors([selector], finder.format_files[:1])
                except ValueError as error:
                    raise click.BadParameter(str(error), param_hint=f"'{option}'") from None


def _unless_dash(path: Path | None) -> Path | None:
    """None stands for standard output."""
    return None if path == Path("-") else path


def _protect(arguments: Arguments, inputs: list[tuple[Path, str]], finder: ConfigFinder) -> None:
    """Refuse an output that would replace a mesh, or one of `inputs`, which are given with what each is."""
    baselines = [(path, "the baseline") for path in (arguments.baseline, arguments.write_baseline) if path]
    outputs = (
        ("--output-file", arguments.output_file, [*inputs, *baselines]),
        ("--write-baseline", _unless_dash(arguments.write_baseline), inputs),
    )
    for option, target, protected in outputs:
        if target and (reason := why_not_replace(target, protected, finder.for_folder(target.absolute().parent))):
            raise click.UsageError(printable(f"{option} would replace {target}, but {reason}; choose another name"))


def _jobs(arguments: Arguments, finder: ConfigFinder) -> tuple[list[Job], list[Job]]:
    """The job for standard input, if there is one, and those for files."""
    names = [name for name in arguments.paths if name != "-"]
    if arguments.stdin_filename is not None and names:
        show("warning: only standard input is checked, since --stdin-filename is given\n", err=True)
        names = []
    elif not names and not arguments.reads_input:
        names = ["."]
    input_jobs = _input_jobs(arguments, finder) if arguments.reads_input else []
    file_jobs = jobs_for(names, finder, skip_unknown=arguments.skip_unknown)
    if folder := arguments.export_faults and arguments.export_faults.absolute():  # a walk meets the last export
        file_jobs = [
            job
            for job in file_jobs
            if job.name in names or not job.name.endswith(".faults.vtu") or not (job.path and job.path.parent == folder)
        ]
    for config in (
        {id(job.config): job.config for job in (*input_jobs, *file_jobs)}.values() if arguments.format else ()
    ):
        try:
            check_format(arguments.format or "", config)
        except ValueError as error:
            raise click.UsageError(printable(str(error))) from None

    folders = (Path.cwd(), *(Path(name).absolute() for name in names if Path(name).is_dir()))

    def as_asked(job: Job) -> Job:
        return replace(
            job,
            format=arguments.format,
            folders=folders,
            collects="faults" if arguments.export_faults else None,
            sketches=arguments.output_format == "html",
            fix="diff" if arguments.diff else "write" if arguments.fix else None,
            for_baseline=bool(arguments.baseline or arguments.write_baseline),
            only_detect=arguments.show_files,
        )

    return list(map(as_asked, input_jobs)), list(map(as_asked, file_jobs))


def _input_jobs(arguments: Arguments, finder: ConfigFinder) -> list[Job]:
    name, must_be_known = arguments.stdin_filename, not arguments.skip_unknown
    if not name:
        return [Job("<stdin>", None, finder.for_folder(Path.cwd()), must_be_known)]
    path = Path(os.path.abspath(name))
    if finder.excludes(path, is_folder=False):
        finder.passed_over.append((name, EXCLUDED))
        return []
    return [Job(name, path, finder.for_folder(path.parent), must_be_known)]


def _check_input(job: Job) -> Outcome:
    return check_stream(job, sys.stdin.buffer) if sys.stdin else unreadable(job, "standard input is closed")


def _only_fatal_of(file: FileReport) -> tuple[Diagnostic, ...]:
    return tuple(one for one in file.diagnostics if one.rule in FATAL)


def _only_fatal(outcomes: Iterable[Outcome]) -> Report:
    files = (outcome.report for outcome in outcomes)
    return report_of(
        file.model_copy(update={"diagnostics": fatal}) for file in files if (fatal := _only_fatal_of(file))
    )
