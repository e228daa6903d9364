"""`meshlint-server`, the language server."""

import sys
from importlib.util import find_spec

import click

from meshlint.version import VERSION


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--stdio", is_flag=True, expose_value=False, help="Has no effect; some editors always pass it.")
@click.version_option(VERSION, "-V", "--version", message="meshlint-server %(version)s")
def main() -> None:
    """Serve an editor, by the Language Server Protocol on standard input and output."""
    if not find_spec("pygls"):
        click.echo("meshlint-server needs the package pygls. Install it with: pip install 'meshlint[server]'", err=True)
        sys.exit(2)
    from meshlint.server.features import create_server

    server = create_server()
    server.start_io()
    sys.exit(server.protocol.exit_status)
