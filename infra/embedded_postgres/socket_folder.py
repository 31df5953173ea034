"""The private folder that holds the server's Unix socket."""

import os
import re
import shutil
import tempfile
from pathlib import Path

from infra.embedded_postgres.files import folder_mark

PORT = 5432
_SOCKET = f".s.PGSQL.{PORT}"
# macOS allows 103 bytes and Linux 107.
_MAX_PATH_BYTES = 103


def prepare(home: Path) -> Path:
    """Make `home/socket`: a folder, or a link to a temporary one if its own path will not do."""
    remove(home)
    entry = home / "socket"
    if _is_usable(entry):
        entry.mkdir(mode=0o700)
        return entry
    prefix = _prefix(home)
    fits = _is_usable(Path(tempfile.gettempdir(), f"{prefix}12345678"))
    folder = Path(tempfile.mkdtemp(prefix=prefix, dir=None if fits else "/tmp"))
    entry.symlink_to(folder)
    return folder


def current(home: Path) -> Path:
    entry = home / "socket"
    return entry.readlink() if entry.is_symlink() else entry


def clear(home: Path) -> None:
    for name in (_SOCKET, f"{_SOCKET}.lock"):
        (current(home) / name).unlink(missing_ok=True)


def remove(home: Path) -> None:
    entry, folder = home / "socket", current(home)
    # In a copy of the data folder the link leads to the original's socket, which may be in use.
    named_ours = folder == entry or folder.name.startswith(_prefix(home))
    if named_ours and folder.exists() and folder.lstat().st_uid == os.geteuid():
        shutil.rmtree(folder)
    entry.unlink(missing_ok=True)


def _prefix(home: Path) -> str:
    return f"citewell-{folder_mark(home)}-"


def _is_usable(folder: Path) -> bool:
    """Short enough, and with nothing that URLs or Postgres's comma-separated lists must escape."""
    path = str(folder / _SOCKET)
    return len(path) <= _MAX_PATH_BYTES and re.fullmatch(r"[\w./-]+", path, re.ASCII) is not None
