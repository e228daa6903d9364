"""The command group, and how failures become messages and exit statuses."""

import io
import sys

import click

from meshlint.cli.catalogue import explain, formats, rules
from meshlint.cli.check import check_command
from meshlint.config import ConfigError
from meshlint.core.wording import printable
from meshlint.formats.registry import PluginError
from meshlint.version import VERSION

_OWN_OPTIONS = ("-h", "--help", "-V", "--version")


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(VERSION, "-V", "--version", message="meshlint %(version)s")
def meshlint() -> None:
    """Validate and lint scientific geometry files: IJK isosurface tables, JavaView JVX, INMOST meshes, POSC PEF and
    DisPerSE's ASCII formats.

    `meshlint PATH...` is short for `meshlint check PATH...`; `meshlint check --help` lists its options.

    Exit status: 0 no errors, 1 errors (or warnings, under --strict), 2 bad usage, bad configuration, an unreadable
    path or a crash.
    """


def run(arguments: list[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        for command in (check_command(), explain, formats, rules):
            meshlint.add_command(command)
        if arguments and arguments[0] not in (*meshlint.commands, *_OWN_OPTIONS):
            arguments = ["check", *arguments]
        with meshlint.make_context("meshlint", arguments) as context:
            return int(meshlint.invoke(context) or 0)
    except click.exceptions.Exit as stop:
        return stop.exit_code
    except click.ClickException as error:
        error.show()
    except BrokenPipeError:
        raise
    except (ConfigError, PluginError) as error:
        click.echo(f"meshlint: {printable(str(error))}", err=True)
    except OSError as error:
        click.echo(printable(f"meshlint: {error.filename or 'output'}: {error.strerror or error}"), err=True)
    except Exception as error:
        click.echo(printable(f"meshlint: internal error: {type(error).__name__}: {error}"), err=True)
    return 2
