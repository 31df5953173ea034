"""The `api`, `worker` and `migrate` commands."""

import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from infra.errors import StartupError


@contextmanager
def _failing_plainly(what: str) -> Iterator[None]:
    # As a container's first process, it would otherwise ignore this until it is up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        yield
    except StartupError as error:
        typer.echo(f"{what}. {error}", err=True)
        raise typer.Exit(1) from None


def api(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port to listen on.")] = 8000,
) -> None:
    """Run one API process on external services."""
    with _failing_plainly("The API cannot start"):
        from app import api_process
        from app.cluster.starting import join
        from app.serve.listener import listen

        join()
        # Not before: a proxy that is refused tries another replica, and one that is let in waits.
        api_process.run(lambda: listen(host, port, time.sleep))


def worker() -> None:
    """Run one worker on external services."""
    with _failing_plainly("The worker cannot start"):
        from app import worker_process
        from app.cluster.starting import join

        join()
        worker_process.main()


def migrate() -> None:
    """Bring an external database to this release's schema. It is safe to repeat."""
    with _failing_plainly("The database was not migrated"):
        from app.cluster.connecting import newest_revision
        from app.cluster.starting import require
        from app.migrations import prepare_database
        from app.settings import load_settings

        signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped. Nothing was changed."))
        settings = load_settings()
        require(settings, "database_url", "secret_key")
        assert settings.database_url
        assert settings.secret_key
        prepare_database(
            settings.database_url.get_secret_value(), settings.secret_key.get_secret_value()
        )
        typer.echo(f"The database is at revision {newest_revision()}.")
