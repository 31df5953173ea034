"""The other end of `Migration`: secrets come in on stdin and the result leaves on stdout."""

import json
import sys
from contextlib import redirect_stdout

from infra.errors import StartupError
from infra.starting import starting


def main() -> None:
    with starting():
        from app.migrations import prepare_database

    owner_url, secret_key = json.load(sys.stdin)
    try:
        with redirect_stdout(sys.stderr):
            reply = {"url": prepare_database(owner_url, secret_key)}
    except StartupError as error:
        reply = {"error": str(error)}
    json.dump(reply, sys.stdout)


if __name__ == "__main__":
    main()
