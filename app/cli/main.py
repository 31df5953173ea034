"""The `citewell` script. Every call imports this, so it must not import the server."""

from importlib.metadata import version
from typing import Annotated

import typer

from app.serve.command import serve

# Typer's own tracebacks can show local variables, and those hold tokens.
cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
cli.command()(serve)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"citewell {version('citewell')}")
        raise typer.Exit


@cli.callback()
def _root(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Add documents, then search them or ask questions whose answers quote their sources."""


def main() -> None:
    cli(prog_name="citewell")
