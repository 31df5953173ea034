"""The two-step upload of one file, which is never held in memory."""

import hashlib
from collections.abc import Callable, Iterator
from typing import IO

import httpx2

from app.cli.client import Client
from app.cli.errors import CliError, Json
from app.cli.files.entry import Entry, unreadable

_BLOCK_BYTES = 2**18


def is_changed(entry: Entry) -> bool:
    """Whether the file differs from its document, as far as that shows without a download."""
    if entry.size != entry.document.get("size_bytes"):
        return True
    if entry.etag:
        return entry.etag != entry.known_etag
    assert entry.open
    try:
        with entry.open() as file:
            return bool(_sha256(file) != entry.document["sha256"])
    except OSError as error:
        raise unreadable(error) from error


def upload(
    client: Client, workspace: str, entry: Entry, on_sent: Callable[[int], None]
) -> Json | None:
    """Return the document and its job, or None if the document has these very bytes.

    `on_sent` gets the number of bytes sent so far.
    """

    def start(size: int, digest: str | None) -> Json:
        names = {"filename": entry.filename, "external_id": entry.external_id}
        body = {**names, "size_bytes": size, "sha256": digest, **entry.fields}
        return client.post(f"{workspace}/uploads", body)

    started = None
    if entry.etag and entry.size != entry.document.get("size_bytes"):
        # Asking first spares the download of a file that the server would refuse.
        started = start(entry.size, None)
    assert entry.open
    try:
        with entry.open() as file:
            digest, size = _sha256(file), file.tell()
            if digest == entry.document.get("sha256"):
                return None
            started = started or start(size, digest)
            target = started["target"]
            headers = httpx2.Headers(target["headers"])
            headers["Content-Length"] = str(size)
            client.send(
                lambda: httpx2.Request(
                    target["method"],
                    target["url"],
                    headers=headers,
                    content=_blocks(file, size, on_sent),
                )
            )
    except OSError as error:
        raise unreadable(error) from error
    return client.post(f"{workspace}/uploads/{started['id']}/complete")


def _sha256(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while block := file.read(_BLOCK_BYTES):
        digest.update(block)
    return digest.hexdigest()


def _blocks(file: IO[bytes], size: int, on_sent: Callable[[int], None]) -> Iterator[bytes]:
    file.seek(0)
    while (left := size - file.tell()) > 0:
        if not (block := file.read(min(left, _BLOCK_BYTES))):
            raise CliError("FILE_CHANGED", "The file changed while it was sent. Try again.")
        yield block
        on_sent(file.tell())
