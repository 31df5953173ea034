"""What a data folder knows about its instance: its secrets and, while it runs, its address."""

import fcntl
import hashlib
import json
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

from citewell.local import (
    ADDRESS_FILE,
    ADMIN_TOKEN_FILE,
    instance_in,
    pointer_folder,
    pointers,
    read_secret,
)
from infra.errors import StartupError

if TYPE_CHECKING:
    from app.settings import Settings

SECRET_KEY_FILE = "secret-key"


def admin_token(settings: "Settings") -> str:
    if settings.admin_token:
        return settings.admin_token.get_secret_value()
    return _kept_secret(settings.data_dir / ADMIN_TOKEN_FILE)


def secret_key(settings: "Settings") -> str:
    if settings.secret_key:
        return settings.secret_key.get_secret_value()
    return _kept_secret(settings.data_dir / SECRET_KEY_FILE)


@contextmanager
def announce(data_dir: Path, url: str, *, token_is_kept: bool) -> Iterator[None]:
    """Let `find_local_instance` find us. The caller must hold the port for the whole time.

    The address counts only while its file is locked, and the lock ends with this process, so
    the token never goes to whatever takes the port afterwards.
    """
    address = data_dir / ADDRESS_FILE
    pointer = pointer_folder() / hashlib.sha256(bytes(data_dir)).hexdigest()[:16]
    descriptor, draft = tempfile.mkstemp(dir=data_dir, prefix=f".{ADDRESS_FILE}-")
    with os.fdopen(descriptor, "w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        json.dump({"url": url, "token_is_kept": token_is_kept}, file)
        file.flush()
        os.replace(draft, address)
        # Pointers are a convenience, and a service account may have no home to keep them in.
        with suppress(OSError):
            for other, folder in pointers().items():
                if instance_in(folder) is None:
                    other.unlink(missing_ok=True)
            pointer.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            pointer.symlink_to(data_dir)
        try:
            yield
        finally:
            for path in (address, pointer):
                with suppress(OSError):
                    path.unlink()


def _kept_secret(path: Path) -> str:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=path.parent, prefix=f".{path.name}-") as draft:
            draft.write(secrets.token_urlsafe(32) + "\n")
            draft.flush()
            os.fsync(draft.fileno())
            # A link, unlike a rename, lets the first of two racing processes win.
            with suppress(FileExistsError):
                os.link(draft.name, path)
    if secret := read_secret(path):
        return secret
    raise StartupError(f"{path} is empty. Restore it, or delete it to have a new one made.")
