"""The worker process."""

import sys

from infra.errors import StartupError
from infra.logs import configure_logging
from infra.starting import starting


def main() -> None:
    try:
        configure_logging("worker")
        with starting():
            from app.settings import load_settings
            from app.worker import serve

            settings = load_settings()
        serve(settings)
    except StartupError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
