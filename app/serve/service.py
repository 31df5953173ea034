"""Start the parts of the service in order, keep them running, and stop them in reverse."""

import os
import socket
import time
from contextlib import ExitStack, closing
from typing import NoReturn

from app import instance, local_models
from app.serve import data_folder
from app.serve.children import MARK_VARIABLE, Child, end_orphans, module_command, stop_children
from app.serve.listener import listen, local_address, local_url
from app.serve.migration import Migration
from app.serve.output import report, welcome
from app.serve.readiness import ReadinessProbe
from app.serve.watch import Watch
from app.settings import Settings
from infra.embedded_postgres import EmbeddedPostgres
from infra.embedded_postgres.files import folder_mark
from infra.embedded_postgres.processes import Pause
from infra.errors import StartupError

_SLOW_START_SECONDS = 60
# The supervisor kills what has not stopped after six.
_MOST_DRAIN_SECONDS = 2


def run(settings: Settings, host: str, port: int, pause: Pause) -> NoReturn:
    """Serve until `pause` raises."""
    # The data folder itself may be open to others, so all that we put in it must be private.
    os.umask(0o077)
    with ExitStack() as stack:
        try:
            listener, watches = _start(stack, settings, host, port, pause)
        except OSError as error:
            raise StartupError(str(error)) from None
        _await_ready(listener, watches, pause)
        welcome(settings, local_url(listener))
        while True:
            pause(0.2)
            for watch in watches:
                watch.check(service_is_ready=True)


def _start(
    stack: ExitStack, settings: Settings, host: str, port: int, pause: Pause
) -> tuple[socket.socket, list[Watch]]:
    data_dir = settings.data_dir
    stack.enter_context(data_folder.claim(data_dir))
    mark = folder_mark(data_dir)
    # An orphaned API would still hold the port.
    end_orphans(mark)
    stack.callback(end_orphans, mark)
    listener = stack.enter_context(listen(host, port, pause))
    local_models.prepare_for_start(settings, pause)

    secret_key = instance.secret_key(settings)
    environment = {
        **os.environ,
        MARK_VARIABLE: mark,
        "CITEWELL_DATA_DIR": str(data_dir),
        "CITEWELL_ADMIN_TOKEN": instance.admin_token(settings),
        "CITEWELL_SECRET_KEY": secret_key,
        "CITEWELL_DRAIN_SECONDS": str(min(settings.drain_seconds, _MOST_DRAIN_SECONDS)),
    }
    stack.enter_context(
        instance.announce(data_dir, local_url(listener), token_is_kept=not settings.admin_token)
    )

    watches = []
    with Migration(environment) as migration:
        if settings.database_url:
            owner_url = settings.database_url.get_secret_value()
        else:
            postgres = stack.enter_context(EmbeddedPostgres(data_dir, pause))
            watches.append(Watch("Postgres", postgres))
            owner_url = postgres.url
        environment["CITEWELL_DATABASE_URL"] = migration.run(owner_url, secret_key, pause)

    descriptor = listener.fileno()
    api = Child(
        module_command("app.api_process", "--fd", str(descriptor)), environment, [descriptor]
    )
    worker = Child(module_command("app.worker_process"), environment)
    stack.callback(stop_children, [api, worker])
    api.start()
    worker.start()
    return listener, [*watches, Watch("The API", api), Watch("The worker", worker)]


def _await_ready(listener: socket.socket, watches: list[Watch], pause: Pause) -> None:
    complain_at = time.monotonic() + _SLOW_START_SECONDS
    with closing(ReadinessProbe(local_address(listener))) as probe:
        while not probe.is_ready():
            pause(0.05)
            for watch in watches:
                watch.check(service_is_ready=False)
            if time.monotonic() > complain_at:
                report(f"Still waiting for {local_url(listener)}/health/ready to give 200.")
                complain_at += _SLOW_START_SECONDS
