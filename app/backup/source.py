"""Reaches the instance that the settings name, whether it is running or not."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from pydantic import SecretStr

from app.backup.faults import BackupError
from app.instance import SECRET_KEY_FILE
from app.settings import Settings
from citewell.local import ADMIN_TOKEN_FILE, instance_in
from infra.embedded_postgres import EmbeddedPostgres
from infra.embedded_postgres.files import try_lock
from infra.storage import ObjectStorage, open_storage


@dataclass(frozen=True)
class Source:
    owner_url: str = field(repr=False)
    secret_key: str = field(repr=False)
    admin_token: str | None = field(repr=False)
    storage: ObjectStorage


def known_secret(given: SecretStr | None, kept: Path) -> str | None:
    """Unlike the service, this never makes one up."""
    if given:
        return given.get_secret_value()
    return (kept.read_text().strip() or None) if kept.exists() else None


def objects_folder(settings: Settings) -> Path:
    return settings.data_dir / "objects"


@contextmanager
def reach(settings: Settings) -> Iterator[Source]:
    folder = settings.data_dir
    postgres = EmbeddedPostgres(folder)
    if not settings.database_url and not postgres.exists:
        raise BackupError(
            f"There is no instance in {folder}. Pass --data-dir, or set CITEWELL_DATABASE_URL."
        )
    secret_key = known_secret(settings.secret_key, folder / SECRET_KEY_FILE)
    if not secret_key:
        raise BackupError(
            f"{folder} holds no secret key. Set CITEWELL_SECRET_KEY as it is for the service."
        )
    if not settings.storage_url and not objects_folder(settings).is_dir():
        raise BackupError(
            f"{folder} holds no file store. Set CITEWELL_STORAGE_URL as it is for the service, "
            "or pass --data-dir."
        )
    storage = open_storage(settings.storage_url, objects_folder(settings), secret_key)
    token = known_secret(settings.admin_token, folder / ADMIN_TOKEN_FILE)
    with ExitStack() as stack:
        if settings.database_url:
            url = settings.database_url.get_secret_value()
        else:
            # Whoever holds the lock runs Postgres.
            if not instance_in(folder) and (lock := try_lock(folder / "serve.lock")):
                stack.enter_context(lock)
                stack.enter_context(postgres)
            url = postgres.url
        yield Source(url, secret_key, token, storage)
