"""Migrate in a process of its own, so that the supervisor never loads the database libraries."""

import json
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from typing import Self

from app.serve.children import module_command
from infra.embedded_postgres.processes import Pause
from infra.errors import StartupError


class Migration:
    """The process starts at once and does its imports while Postgres is still starting."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self._process = subprocess.Popen(
            module_command("app.serve.migration_process"),
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._process:
            self._process.kill()

    def run(self, owner_url: str, secret_key: str, pause: Pause) -> str:
        """Return the URL of the unprivileged role."""
        assert self._process.stdin is not None
        assert self._process.stdout is not None
        with suppress(BrokenPipeError), self._process.stdin as request:
            request.write(json.dumps([owner_url, secret_key]).encode())
        while self._process.poll() is None:
            pause(0.02)
        if self._process.returncode != 0:
            raise StartupError("The database could not be migrated. The cause is shown above.")
        reply: dict[str, str] = json.load(self._process.stdout)
        if "error" in reply:
            raise StartupError(reply["error"])
        return reply["url"]
