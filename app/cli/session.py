"""The frame around every command that calls the API."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import typer

from app.cli.errors import CliError, exit_status
from app.cli.output import note, say_json
from citewell import Client
from citewell.connection import Connection


@contextmanager
def connect(data_dir: Path | None, as_json: bool) -> Iterator[Connection]:
    """Give a connection, and turn a `CliError` from the block into a message and an exit status."""
    try:
        with Client(data_dir=data_dir, on_retry=note_retry) as client:
            yield client.connection
    except CliError as error:
        note(f"Error: {error}")
        if as_json:
            say_json({"error": error.as_json()})
        raise typer.Exit(exit_status(error)) from None


def note_retry(failure: CliError, seconds: float) -> None:
    # A long run meets the rate limit's one-second pause all the time.
    if seconds > 1:
        note(f"{failure.code}: trying again in {seconds:.0f} s.")
