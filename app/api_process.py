"""The API process. `citewell serve` starts it on a socket that is already listening."""

import argparse
import asyncio
import math
import socket
import sys
from collections.abc import Callable

import uvicorn
from sse_starlette.sse import AppStatus

from infra.errors import StartupError
from infra.logs import configure_logging
from infra.starting import starting


class _Server(uvicorn.Server):
    """Streams get the time to drain too. Left to itself, their library cuts them at the signal."""

    def __init__(self, config: uvicorn.Config, drain_seconds: float) -> None:
        super().__init__(config)
        self._drain_seconds = drain_seconds
        AppStatus.enable_automatic_graceful_drain = False

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        loop = asyncio.get_running_loop()
        loop.call_later(self._drain_seconds, setattr, AppStatus, "should_exit", True)
        await super().shutdown(sockets)


def run(listen: Callable[[], socket.socket]) -> None:
    """Serve until SIGTERM, then finish the requests that are under way."""
    configure_logging("api")
    with starting():
        from app.api import create_app
        from app.live.frames import MAX_BYTES
        from app.live.protocol import SocketProtocol
        from app.services import Services
        from app.settings import load_settings

        settings = load_settings()
        app = create_app(Services(settings, keep_plans=True))
    config = uvicorn.Config(
        app,
        log_config=None,
        # An upload's address is a credential, so addresses are not logged.
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,
        ws=SocketProtocol,
        ws_max_size=MAX_BYTES,
        # Frames are small, and a compressor would cost each socket more memory than all else.
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=math.ceil(settings.drain_seconds) + 1,
    )
    _Server(config, settings.drain_seconds).run([listen()])


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--fd", type=int, required=True)
    listening = socket.socket(fileno=parser.parse_args().fd)
    try:
        run(lambda: listening)
    except StartupError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
