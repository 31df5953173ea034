"""The `citewell` script. Every call imports this, so it must not import the server."""

import gc
import io
import sys
from typing import Annotated

import typer

from app.backup.commands import backup, export, restore
from app.cli.add import add
from app.cli.ask import ask
from app.cli.audit import audit
from app.cli.evaluation.command import evaluate
from app.cli.link import link
from app.cli.models import models
from app.cli.search import search
from app.cli.sync.command import sync
from app.cli.workspaces import workspaces
from app.cluster.commands import api, migrate, worker
from app.doctor.command import doctor
from app.serve.command import serve

# Typer's own tracebacks can show local variables, and those hold tokens.
cli = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (serve, link, add, sync, search, ask):
    cli.command()(command)
for operation in (api, worker, migrate, doctor, backup, restore, export):
    cli.command(rich_help_panel="Operations")(operation)
cli.command("eval")(evaluate)
cli.add_typer(workspaces, name="workspaces")
cli.add_typer(audit, name="audit")
cli.add_typer(models, name="models", rich_help_panel="Operations")


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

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
    # What has been imported lives to the end, so no collection need look at it, even the last.
    gc.freeze()
    # A character that the terminal's encoding lacks must not end the command.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    cli(prog_name="citewell")
