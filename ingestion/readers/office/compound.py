"""Compound files, the container of older Office formats and of encrypted newer ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import olefile

from ingestion.extraction import ReadError
from ingestion.readers import limits
from ingestion.readers.archives import damaged


def stream_names(path: Path) -> set[str]:
    """Return the names at the top level, in lower case. Deeper ones are embedded objects."""
    with _opened(path) as file:
        return {entry[0].lower() for entry in file.listdir()}


def read_streams(path: Path, *names: str) -> list[bytes]:
    """Return each stream, or nothing for one that is missing."""
    with _opened(path) as file:
        # A chain of sectors can loop, so a size that the file cannot hold is never followed.
        sizes = [file.get_size(name) for name in names if file.exists(name)]
        if max([*sizes, getattr(file.root, "size", 0)]) > path.stat().st_size:
            raise damaged("a stream is longer than the file")
        limits.check(sum(sizes), limits.MESSAGE_BYTES, "bytes of text and formatting")
        return [file.openstream(name).read() if file.exists(name) else b"" for name in names]


@contextmanager
def _opened(path: Path) -> Iterator["olefile.OleFileIO[str]"]:
    with path.open("rb") as stream:
        header = stream.read(76)
    shift = int.from_bytes(header[30:32], "little")
    counts = [int.from_bytes(header[at : at + 4], "little") for at in (44, 64, 72)]
    if (
        shift not in (9, 12)
        or header[32:34] != b"\6\0"
        or max(counts) << shift > path.stat().st_size
    ):
        raise damaged("its header does not fit its content")
    try:
        with olefile.OleFileIO(str(path)) as file:
            yield file
    except (ReadError, MemoryError):
        raise
    except Exception as error:
        # olefile has no one error for damage. Only calls to it are made within this block.
        raise damaged("its container cannot be opened") from error
