"""The options of `meshlint check`."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import click

from meshlint.cli.output import RENDERERS, STATISTICS
from meshlint.formats import registry


@dataclass(frozen=True, eq=False, repr=False)
class Arguments:
    paths: tuple[str, ...]
    stdin_filename: str | None
    format: str | None
    skip_unknown: bool
    exclude: tuple[str, ...]
    respect_gitignore: bool | None
    show_files: bool
    strict: bool
    exit_zero: bool
    show_notes: bool
    select: tuple[str, ...]
    extend_select: tuple[str, ...]
    ignore: tuple[str, ...]
    config: Path | None
    isolated: bool
    output_format: str
    output_file: Path | None
    statistics: bool
    quiet: bool
    verbose: bool
    fix: bool
    diff: bool
    show_fixes: bool
    baseline: Path | None
    write_baseline: Path | None
    export_faults: Path | None
    jobs: int | None

    @property
    def reads_input(self) -> bool:
        return "-" in self.paths or self.stdin_filename is not None

    def refuse_conflicts(self) -> None:
        conflicts = {
            "--statistics needs the full, concise or json output": self.statistics
            and self.output_format not in STATISTICS,
            "--fix and --diff work on files, not on standard input": (self.fix or self.diff) and self.reads_input,
            "--config and --isolated exclude each other": self.config and self.isolated,
            "--diff and --write-baseline exclude each other": self.diff and self.write_baseline,
            "--quiet and --verbose exclude each other": self.quiet and self.verbose,
        }
        for message in filter(conflicts.get, conflicts):
            raise click.UsageError(message)


class CommandOnFiles(click.Command):
    """Takes an argument that names an existing file for that file, even if it starts with a dash.

    A hook or a shell's `*` may pass `-oops.vtk`, which would otherwise mean `-o ops.vtk`.
    """

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        options = [one for one in self.get_params(ctx) if isinstance(one, click.Option)]
        takes_value = {name: not one.is_flag for one in options for name in (*one.opts, *one.secondary_opts)}
        end = args.index("--") if "--" in args else len(args)
        others: list[str] = []
        files: list[str] = []
        for before, word in pairwise(["", *args[:end]]):
            is_like_option = word.startswith("-") and word != "-" and word not in takes_value
            is_file = is_like_option and not takes_value.get(before) and os.path.lexists(word)
            (files if is_file else others).append(word)
        return super().parse_args(ctx, [*others, "--", *files, *args[end + 1 :]] if files else args)


def completing(names: Callable[[], Iterable[str]]) -> Callable[[click.Context, click.Parameter, str], list[str]]:
    """Shell completion from a list of names, which is made only when a shell asks."""
    return lambda _context, _parameter, typed: sorted(name for name in names() if name.startswith(typed))


def _selectors(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word for value in values for word in value.replace(",", " ").split())


def _patterns(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(pattern for value in values for pattern in value.split(",") if pattern)


def _flag(*names: str, help: str) -> click.Option:
    return click.Option(names, is_flag=True, help=help)


def _file(*names: str, help: str) -> click.Option:
    return click.Option(names, type=click.Path(dir_okay=False, readable=False, path_type=Path), help=help)


def _rules(name: str, help: str) -> click.Option:
    complete = completing(registry.selectors)
    return click.Option([name], multiple=True, metavar="RULES", callback=_selectors, shell_complete=complete, help=help)


def parameters() -> list[click.Parameter]:
    """One for each field of `Arguments`, and then those that the installed formats bring."""
    return [
        click.Argument(["paths"], nargs=-1, type=click.Path(readable=False)),
        click.Option(["--stdin-filename"], metavar="PATH", help="Check standard input as if it were this file."),
        click.Option(
            ["--format"],
            metavar="NAME",
            shell_complete=completing(registry.formats),
            help="Read every file as this format; `meshlint formats` lists them.",
        ),
        _flag("--skip-unknown", help="Skip named files of no known format."),
        click.Option(
            ["--exclude", "--extend-exclude"],
            multiple=True,
            metavar="PATTERNS",
            callback=_patterns,
            help="Also skip what these patterns match, even if it is named.",
        ),
        click.Option(
            ["--respect-gitignore/--no-respect-gitignore"],
            default=None,
            help="Whether to skip what git ignores in a folder. Default: yes.",
        ),
        _flag("--show-files", help="List the files that would be checked, and check none."),
        _flag("--strict", help="Exit with 1 on warnings too."),
        _flag("-e", "--exit-zero", help="Exit with 0 whatever is found in the files."),
        _flag("--show-notes", help="Also show advice that sound files may get."),
        _rules("--select", "Show only these rule ids, formats or categories, separated by commas."),
        _rules("--extend-select", "Show these as well as what the configuration selects."),
        _rules("--ignore", "Do not show these rule ids, formats or categories."),
        _file("--config", help="Use this configuration file for every path."),
        _flag("--isolated", help="Use no configuration file."),
        click.Option(["--output-format"], type=click.Choice(list(RENDERERS)), default="full", help="Default: full."),
        _file("-o", "--output-file", help="Write the report to this file. `-` is standard output."),
        _flag("--statistics", help="Show the number of hits of each rule in place of the diagnostics."),
        _flag("-q", "--quiet", help="Print the diagnostics, and nothing else."),
        _flag("-v", "--verbose", help="Name each file that is skipped or ignored, and say why."),
        _flag("--fix", help="Make the repairs that cannot change a file's meaning."),
        _flag("--diff", help="Show those repairs and write nothing. Exit with 1 if there are any."),
        _flag("--show-fixes", help="With --fix or --diff, list the repairs by file and rule."),
        _file("--baseline", help="Report only what this baseline does not hold."),
        _file("--write-baseline", help="Record the present diagnostics in this file, and exit with 0."),
        click.Option(
            ["--export-faults"],
            type=click.Path(file_okay=False, path_type=Path),
            metavar="FOLDER",
            help="Write the cells with faults of shape or quality here, as a .vtu for each mesh.",
        ),
        click.Option(
            ["-j", "--jobs"], type=click.IntRange(min=1), metavar="N", help="Most workers. Default: the cores."
        ),
        *(_file(f"--{option.name}", help=option.help) for option in registry.options().values()),
    ]
