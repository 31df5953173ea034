"""ZIP containers, opened only if what they expand to is within the limits."""

import lzma
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ingestion.extraction import ReadError
from ingestion.readers import limits

# What zipfile raises for a damaged archive. ValueError covers names and offsets.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    struct.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
# The length of an entry in the directory, with a generous name.
_ENTRY_BYTES = 256


class Archive:
    def __init__(self, file: zipfile.ZipFile) -> None:
        self._file = file
        self._members = {_key(member.filename): member for member in file.infolist()}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._members

    def check(self, size: int) -> None:
        members = self._file.infolist()
        limits.check(len(members), limits.ARCHIVE_MEMBERS, "files in its archive")
        expanded = sum(member.file_size for member in members)
        limits.check(expanded, limits.EXPANDED_BYTES, "bytes when its archive is expanded")
        if expanded > max(size * limits.EXPANSION_RATIO, limits.EXPANSION_FREE_BYTES):
            raise ReadError(
                f"The file's archive expands to {expanded:,} bytes, more than the limit of "
                f"{limits.EXPANSION_RATIO} times its size. Save it again, or split it.",
                code=ReadError.TOO_LARGE,
            )
        if any(member.flag_bits & 1 for member in members):
            raise locked()
        # zipfile cannot bound the output of the other methods, and no document format has them.
        if any(member.compress_type not in _METHODS for member in members):
            raise damaged("its archive is compressed by a method other than Deflate")

    def read(self, name: str) -> bytes:
        """Return a member. It cannot expand past the size that it declares."""
        member = self._members.get(_key(name))
        if member is None:
            raise damaged(f"its part {name!r} is missing")
        limits.check(member.file_size, limits.PART_BYTES, "bytes in one expanded part")
        limits.spend(member.file_size)
        try:
            with self._file.open(member) as stream:
                return stream.read(member.file_size + 1)
        except _DAMAGE as error:
            raise damaged(f"its part {name!r} cannot be unpacked") from error


def check_archive(path: Path) -> None:
    """Raise `ReadError` if a ZIP file is damaged, encrypted or expands past the limits."""
    with open_archive(path):
        pass


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    _check_directory(path)
    with path.open("rb") as stream:
        try:
            file = zipfile.ZipFile(stream)
        except _DAMAGE as error:
            raise damaged("its archive cannot be opened") from error
        archive = Archive(file)
        archive.check(path.stat().st_size)
        yield archive


def damaged(cause: str) -> ReadError:
    return ReadError(
        f"The file is damaged or incomplete: {cause}. Save it again and send that.",
        code=ReadError.CORRUPT_FILE,
    )


def locked() -> ReadError:
    return ReadError(
        "The file is encrypted. Remove its password or protection and send it again.",
        code=ReadError.PASSWORD_REQUIRED,
    )


def _check_directory(path: Path) -> None:
    """zipfile loads the whole directory, so its size is checked first."""
    with path.open("rb") as stream:
        stream.seek(max(path.stat().st_size - 66_000, 0))
        tail = stream.read()
    end = tail.rfind(b"PK\x05\x06")
    if end >= 76 and tail.startswith(b"PK\x06\x06", end - 76):
        size = int.from_bytes(tail[end - 36 : end - 28], "little")
    else:
        size = int.from_bytes(tail[end + 12 : end + 16], "little") if end >= 0 else 0
    if size < path.stat().st_size:
        limits.check(size // _ENTRY_BYTES, limits.ARCHIVE_MEMBERS, "files in its archive")


def _key(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
