"""A backup's container: a tar file that starts with its format and ends with its checksums.

Nothing here grows in memory with the number of members, and nothing is ever extracted by name.
"""

import hashlib
import io
import tarfile
import time
from collections.abc import Iterator
from typing import IO, BinaryIO

from app.backup.faults import BackupError

_FORMAT_NAME = "CITEWELL-BACKUP"
_FORMAT = b"1\n"
_CHECKSUMS = "SHA256SUMS"
_PIECE_BYTES = 2**20


def _line(name: str, digest: str) -> bytes:
    return f"{digest}  {name}\n".encode(errors="replace")


class Writer:
    def __init__(self, file: BinaryIO, scratch: IO[bytes]) -> None:
        """`scratch` is an empty file, in which the checksums wait."""
        self._file, self._checksums = file, scratch
        self.add_bytes(_FORMAT_NAME, _FORMAT)

    def add(self, name: str, content: IO[bytes]) -> str:
        """Return the content's SHA-256."""
        digest = self._write(name, content)
        self._checksums.write(_line(name, digest))
        return digest

    def add_bytes(self, name: str, content: bytes) -> None:
        self.add(name, io.BytesIO(content))

    def finish(self) -> None:
        self._checksums.seek(0)
        self._write(_CHECKSUMS, self._checksums)
        self._file.write(bytes(2 * tarfile.BLOCKSIZE))

    def _write(self, name: str, content: IO[bytes]) -> str:
        # `tarfile` needs the size first. Here the header is written again once that is known.
        member, digest, start = tarfile.TarInfo(name), hashlib.sha256(), self._file.tell()
        member.mode, member.mtime = 0o600, int(time.time())
        self._file.write(member.tobuf(tarfile.GNU_FORMAT))
        while piece := content.read(_PIECE_BYTES):
            digest.update(piece)
            member.size += self._file.write(piece)
        self._file.write(bytes(-member.size % tarfile.BLOCKSIZE))
        self._file.seek(start)
        self._file.write(member.tobuf(tarfile.GNU_FORMAT))
        self._file.seek(0, io.SEEK_END)
        return digest.hexdigest()


def damaged(how: str) -> BackupError:
    return BackupError(f"The file is damaged: {how}. Use another copy.")


class Reader:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        if not file.seekable():
            raise BackupError(
                "The backup is read more than once, so it must be a file, not a pipe."
            )
        if not file.read(tarfile.BLOCKSIZE).startswith(f"{_FORMAT_NAME}\0".encode()):
            raise BackupError(
                "The file is not one that `citewell backup` wrote. "
                "If you compressed or encrypted it, undo that first."
            )

    def members(self, prefix: str = "") -> Iterator[tuple[str, IO[bytes]]]:
        """In order. Each must be read before the next is asked for."""
        self._file.seek(0)
        try:
            with tarfile.open(fileobj=self._file, mode="r:") as archive:
                while member := archive.next():
                    archive.members.clear()  # type: ignore[attr-defined]
                    if member.type != tarfile.REGTYPE or member.size < 0:
                        raise damaged("it holds something other than plain files")
                    if member.name.startswith(prefix) and (content := archive.extractfile(member)):
                        yield member.name, content
        except tarfile.TarError:
            raise damaged("it is cut short, or a header is broken") from None

    def verify(self, scratch: IO[bytes]) -> None:
        """Every member is as it was written, and none has been added or taken away."""
        ended = False
        for name, content in self.members():
            if ended:
                raise damaged("something was added to it")
            if name == _CHECKSUMS:
                self._compare(scratch, content)
                ended = True
                continue
            digest = hashlib.sha256()
            try:
                while piece := content.read(_PIECE_BYTES):
                    digest.update(piece)
            except tarfile.TarError:
                break
            scratch.write(_line(name, digest.hexdigest()))
        if not ended:
            raise damaged("it is cut short, or a header is broken")
        if self._format() != _FORMAT:
            raise BackupError("The backup is from a newer release of Citewell. Upgrade first.")

    def _format(self) -> bytes:
        self._file.seek(tarfile.BLOCKSIZE)
        return self._file.read(len(_FORMAT))

    def _compare(self, found: IO[bytes], stated: IO[bytes]) -> None:
        found.seek(0)
        try:
            for line in found:
                if stated.read(len(line)) != line:
                    name = line.partition(b"  ")[2].strip().decode(errors="replace")
                    raise damaged(f"the checksum of {name[:200]} is wrong")
            if stated.read(1):
                raise damaged("a part of it is missing")
        except tarfile.TarError:
            raise damaged("it is cut short") from None
