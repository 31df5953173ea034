"""The API process. `citewell serve` starts it on a socket that is already listening."""

import argparse
import socket
import sys

import uvicorn

from infra.errors import StartupError
from infra.logs import configure_logging
from infra.starting import starting


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--fd", type=int, required=True)
    listening = socket.socket(fileno=parser.parse_args().fd)
    configure_logging("api")
    try:
        with starting():
            from app.api import create_app
            from app.services import Services
            from app.settings import load_settings

            app = create_app(Services(load_settings(), keep_plans=True))
    except StartupError as error:
        sys.exit(str(error))
    config = uvicorn.Config(
        app,
        log_config=None,
        # An upload's address is a credential, so addresses are not logged.
        access_log=False,
        server_header=False,
        timeout_keep_alive=75,
        timeout_graceful_shutdown=3,
    )
    uvicorn.Server(config).run([listening])


if __name__ == "__main__":
    main()
