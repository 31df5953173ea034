"""Writes a private file whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from app.backup.faults import BackupError
from infra.embedded_postgres.files import sync_folder


@contextmanager
def whole_or_absent(path: Path, overwrite: bool) -> Iterator[BinaryIO]:
    _require_free(path, overwrite)
    try:
        descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".citewell-", suffix=".part")
    except OSError as error:
        raise BackupError(f"Nothing can be written in {path.parent}: {error.strerror}.") from None
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        _require_free(path, overwrite)
        os.replace(draft, path)
        sync_folder(path.parent)
    finally:
        Path(draft).unlink(missing_ok=True)


def _require_free(path: Path, overwrite: bool) -> None:
    if path.is_symlink() or (path.exists() and not path.is_file()):
        raise BackupError(f"{path} is not an ordinary file. Choose another name.")
    if path.exists() and not overwrite:
        raise BackupError(f"{path} exists. Choose another name, or pass --overwrite.")
