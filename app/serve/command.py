"""The `serve` command."""

from pathlib import Path
from typing import Annotated

import typer

from app.serve.stopping import Stopped, StopSignals
from infra.errors import StartupError


def serve(
    data_dir: Annotated[
        Path | None,
        typer.Option(
            help="Where the database, files and secrets are kept.",
            show_default="CITEWELL_DATA_DIR, or your user data folder",
        ),
    ] = None,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="The port to listen on; 0 picks a free one.")
    ] = 8000,
) -> None:
    """Run Citewell: the database, the API and a worker."""
    signals = StopSignals()

    from app.serve.service import run
    from app.settings import load_settings

    try:
        settings = load_settings()
        settings.data_dir = (data_dir or settings.data_dir).expanduser().resolve()
        run(settings, host, port, signals.pause)
    except Stopped:
        return
    except StartupError as error:
        typer.echo(f"Citewell cannot start. {error}", err=True)
        raise typer.Exit(1) from None
