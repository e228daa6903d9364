"""The command group, and how failures become messages and exit statuses."""

import io
import os
import sys
from typing import Any

import click

from meshlint.cli.catalogue import explain, formats, rules
from meshlint.cli.check import check_command
from meshlint.cli.stats import stats
from meshlint.config import ConfigError
from meshlint.core.wording import printable
from meshlint.formats.registry import PluginError
from meshlint.version import VERSION

_OWN_OPTIONS = ("-h", "--help", "-V", "--version")
_AS_IN_RUFF = ("rule", "help", "version")
INTERRUPTED, PIPE_CLOSED = 130, 141


class _Commands(click.Group):
    """A group whose default command is `check`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] in _AS_IN_RUFF and not os.path.lexists(args[0]):
            args = _translated(*args)
        elif args and args[0] not in (*self.commands, *_OWN_OPTIONS):
            args = ["check", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        # click would turn both into the status 1, which means that errors were found.
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            return INTERRUPTED
        except BrokenPipeError:
            return discard_output()


def _translated(command: str, *rest: str) -> list[str]:
    """Our words for one of ruff's commands."""
    if command == "version":
        return ["--version"]
    if command == "help":
        return [*("explain" if word == "rule" else word for word in rest[:1]), "--help"]
    return ["rules", *(word for word in rest if word != "--all")] if "--all" in rest else ["explain", *rest]


def discard_output() -> int:
    """After the reader of a pipe has gone, keep Python from complaining as it exits. Gives the exit status."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return PIPE_CLOSED


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, "-V", "--version", message="meshlint %(version)s")
def meshlint() -> None:
    """Validate and lint scientific geometry files: VTK, XDMF, Gmsh, STL, OBJ, PLY, JavaView JVX, INMOST, DisPerSE, IJK
    isosurface tables, POSC PEF, and formats that you declare.

    `meshlint PATH...` is short for `meshlint check PATH...`; `meshlint check --help` lists its options.

    Exit status: 0 no errors, 1 errors (or warnings, under --strict), 2 bad usage, bad configuration, an unreadable
    path or a crash.
    """


def run() -> int:
    """Run the command that `sys.argv` gives. click expands its wildcards on Windows, and serves shell completion."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        for command in (check_command(), stats, explain, formats, rules):
            meshlint.add_command(command)
        return int(meshlint.main(prog_name="meshlint", standalone_mode=False) or 0)
    except click.Abort:
        return INTERRUPTED
    except click.ClickException as error:
        error.show()
    except (ConfigError, PluginError) as error:
        click.echo(f"meshlint: {printable(str(error))}", err=True)
    except OSError as error:
        click.echo(printable(f"meshlint: {error.filename or 'output'}: {error.strerror or error}"), err=True)
    except Exception as error:
        click.echo(printable(f"meshlint: internal error: {type(error).__name__}: {error}"), err=True)
    return 2
