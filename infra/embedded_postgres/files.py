"""Private files and folders, and locks that end with the process that holds them."""

import fcntl
import hashlib
import os
import tempfile
import time
from pathlib import Path
from typing import BinaryIO


def folder_mark(folder: Path) -> str:
    """A name for this very folder: it survives a rename, and a copy gets another."""
    status = folder.stat()
    return hashlib.sha256(f"{status.st_dev}:{status.st_ino}".encode()).hexdigest()[:16]


def try_lock(path: Path, seconds: float = 1.5) -> BinaryIO | None:
    """Lock `path` until the result is closed. The wait lets a holder that was just killed go."""
    file = os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT | os.O_NOFOLLOW, 0o600), "r+b")
    deadline = time.monotonic() + seconds
    while True:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            if time.monotonic() > deadline:
                file.close()
                return None
            time.sleep(0.02)
        else:
            return file


def write_private(path: Path, text: str) -> None:
    """Replace `path` durably and in one step, with mode 0600."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}-")
    with os.fdopen(descriptor, "wb") as file:
        file.write(os.fsencode(text))
        file.flush()
        os.fsync(file.fileno())
    os.replace(draft, path)
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
