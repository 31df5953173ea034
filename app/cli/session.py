"""The frame around every command that calls the API."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import typer

from app.cli.client import Client
from app.cli.endpoint import find_endpoint
from app.cli.errors import CliError
from app.cli.output import note, say_json


@contextmanager
def connect(data_dir: Path | None, as_json: bool) -> Iterator[Client]:
    """Give a client, and turn a `CliError` from the block into a message and an exit status."""
    try:
        with closing(Client(find_endpoint(data_dir))) as client:
            yield client
    except CliError as error:
        note(f"Error: {error}")
        if as_json:
            say_json({"error": error.as_json()})
        raise typer.Exit(error.exit_status) from None
