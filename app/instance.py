"""What a data folder knows about its instance: its secrets and, while it runs, its address.

The CLI imports this on every call, so it must stay light.
"""

import fcntl
import hashlib
import json
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import platformdirs

from infra.errors import StartupError

if TYPE_CHECKING:
    from app.settings import Settings

ADMIN_TOKEN_FILE = "admin-token"
_SECRET_KEY_FILE = "secret-key"
_ADDRESS_FILE = "address.json"


@dataclass(frozen=True)
class LocalInstance:
    url: str
    token: str | None = field(repr=False)
    data_dir: Path


def admin_token(settings: "Settings") -> str:
    if settings.admin_token:
        return settings.admin_token.get_secret_value()
    return _kept_secret(settings.data_dir / ADMIN_TOKEN_FILE)


def secret_key(settings: "Settings") -> str:
    if settings.secret_key:
        return settings.secret_key.get_secret_value()
    return _kept_secret(settings.data_dir / _SECRET_KEY_FILE)


def find_local_instance() -> LocalInstance | None:
    """The one in CITEWELL_DATA_DIR if that is set; else the default one; else the newest."""
    if chosen := os.environ.get("CITEWELL_DATA_DIR"):
        return instance_in(Path(chosen).expanduser())
    folders = [platformdirs.user_data_path("citewell"), *_pointers().values()]
    return next(filter(None, map(instance_in, folders)), None)


def instance_in(data_dir: Path) -> LocalInstance | None:
    try:
        with (data_dir / _ADDRESS_FILE).open("rb") as file:
            if not _is_locked(file.fileno()):
                return None
            address = json.load(file)
        if address["token_is_kept"]:
            token: str | None = _read_secret(data_dir / ADMIN_TOKEN_FILE)
        else:
            token = os.environ.get("CITEWELL_ADMIN_TOKEN")
    except OSError:
        return None
    return LocalInstance(address["url"], token or None, data_dir)


@contextmanager
def announce(data_dir: Path, url: str, *, token_is_kept: bool) -> Iterator[None]:
    """Let `find_local_instance` find us. The caller must hold the port for the whole time.

    The address counts only while its file is locked, and the lock ends with this process, so
    the token never goes to whatever takes the port afterwards.
    """
    address = data_dir / _ADDRESS_FILE
    pointer = _pointer_folder() / hashlib.sha256(bytes(data_dir)).hexdigest()[:16]
    descriptor, draft = tempfile.mkstemp(dir=data_dir, prefix=f".{_ADDRESS_FILE}-")
    with os.fdopen(descriptor, "w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        json.dump({"url": url, "token_is_kept": token_is_kept}, file)
        file.flush()
        os.replace(draft, address)
        # Pointers are a convenience, and a service account may have no home to keep them in.
        with suppress(OSError):
            for other, folder in _pointers().items():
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


def _pointer_folder() -> Path:
    return platformdirs.user_state_path("citewell") / "instances"


def _pointers() -> dict[Path, Path]:
    """Links to the data folders of this user's instances, newest first."""
    found = []
    with suppress(OSError):
        for link in _pointer_folder().iterdir():
            with suppress(OSError):
                found.append((link.lstat().st_mtime_ns, link, link.readlink()))
    return {link: folder for _, link, folder in sorted(found, reverse=True)}


def _is_locked(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return False


def _read_secret(path: Path) -> str:
    return path.read_text().strip() if path.exists() else ""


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
    if secret := _read_secret(path):
        return secret
    raise StartupError(f"{path} is empty. Restore it, or delete it to have a new one made.")
