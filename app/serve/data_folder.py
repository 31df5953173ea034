"""Take sole use of the data folder."""

from pathlib import Path
from typing import BinaryIO

from citewell.local import instance_in
from infra.embedded_postgres.files import try_lock
from infra.errors import StartupError


def claim(data_dir: Path) -> BinaryIO:
    """The folder is ours until the result is closed. One that exists keeps its mode and owner."""
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        lock = try_lock(data_dir / "serve.lock")
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise StartupError(
            f"The data folder {data_dir} cannot be used: {reason}. Choose another with --data-dir."
        ) from None
    if lock is None:
        other = instance_in(data_dir)
        where = f", at {other.url}" if other else ""
        raise StartupError(
            f"The data folder {data_dir} is in use by another `citewell serve`{where}. "
            "Stop that one, or choose another folder with --data-dir."
        )
    return lock
