"""Finds an instance that runs on this machine, by the address in its data folder.

The address counts only while the server holds a lock on its file, so the token never goes to
whatever takes the port afterwards.
"""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs

ADMIN_TOKEN_FILE = "admin-token"
ADDRESS_FILE = "address.json"


@dataclass(frozen=True)
class LocalInstance:
    url: str
    token: str | None = field(repr=False)
    data_dir: Path


def find_local_instance() -> LocalInstance | None:
    """The one in CITEWELL_DATA_DIR if that is set; else the default one; else the newest."""
    if chosen := os.environ.get("CITEWELL_DATA_DIR"):
        return instance_in(Path(chosen).expanduser())
    folders = [platformdirs.user_data_path("citewell"), *pointers().values()]
    return next(filter(None, map(instance_in, folders)), None)


def instance_in(data_dir: Path) -> LocalInstance | None:
    try:
        with (data_dir / ADDRESS_FILE).open("rb") as file:
            if not _is_locked(file.fileno()):
                return None
            address = json.load(file)
        if address["token_is_kept"]:
            token: str | None = read_secret(data_dir / ADMIN_TOKEN_FILE)
        else:
            token = os.environ.get("CITEWELL_ADMIN_TOKEN")
    except OSError:
        return None
    return LocalInstance(address["url"], token or None, data_dir)


def pointer_folder() -> Path:
    return platformdirs.user_state_path("citewell") / "instances"


def pointers() -> dict[Path, Path]:
    """Links to the data folders of this user's instances, newest first."""
    found = []
    with suppress(OSError):
        for link in pointer_folder().iterdir():
            with suppress(OSError):
                found.append((link.lstat().st_mtime_ns, link, link.readlink()))
    return {link: folder for _, link, folder in sorted(found, reverse=True)}


def _is_locked(descriptor: int) -> bool:
    # Imported here, so that the client can call a remote server from Windows.
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return True
    return False


def read_secret(path: Path) -> str:
    return path.read_text().strip() if path.exists() else ""
