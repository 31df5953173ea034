"""What `api`, `worker` and `migrate` do before their own work."""

import os
import sys
import time

from app import local_models
from app.cluster.connecting import obstacle, service_url
from app.settings import Settings, load_settings
from infra.errors import StartupError

_PATIENCE_SECONDS = 60


def require(settings: Settings, *names: str) -> None:
    """`citewell serve` makes these up. Here each machine would make up its own."""
    if missing := [f"CITEWELL_{name.upper()}" for name in names if not getattr(settings, name)]:
        raise StartupError(
            f"Set {', '.join(missing)}, the same on every machine. "
            "To run everything on this one, use `citewell serve`."
        )


def join() -> None:
    """Wait for the database, and leave in the environment what `citewell serve` would."""
    settings = load_settings()
    require(settings, "database_url", "secret_key", "admin_token")
    if not settings.storage_url and "data_dir" not in settings.model_fields_set:
        raise StartupError(
            "Set CITEWELL_STORAGE_URL, or CITEWELL_DATA_DIR to a folder that every process shares."
        )
    os.umask(0o077)
    local_models.prepare_for_start(settings)
    url, told = service_url(settings), None
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while problem := obstacle(url):
        if time.monotonic() > deadline:
            raise StartupError(problem)
        if problem != told:
            print(f"Waiting for the database. {problem}", file=sys.stderr, flush=True)
        told = problem
        time.sleep(0.5)
    os.environ["CITEWELL_DATABASE_URL"] = url
