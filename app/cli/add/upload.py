"""The two-step upload of one file, which is never held in memory."""

import hashlib
from collections.abc import Callable, Iterator
from typing import BinaryIO

import httpx2

from app.cli.add.entry import Entry, unreadable
from app.cli.client import Client
from app.cli.errors import CliError, Json

_BLOCK_BYTES = 2**18


def upload(
    client: Client, workspace: str, entry: Entry, fields: Json, on_sent: Callable[[int], None]
) -> Json:
    """Return the document and its job. `on_sent` gets the number of bytes sent so far."""
    try:
        with entry.path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
            size = file.tell()
            described = {
                "filename": entry.filename,
                "external_id": entry.external_id,
                "size_bytes": size,
                "sha256": digest,
            }
            started = client.post(f"{workspace}/uploads", {**described, **fields})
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


def _blocks(file: BinaryIO, size: int, on_sent: Callable[[int], None]) -> Iterator[bytes]:
    file.seek(0)
    while (left := size - file.tell()) > 0:
        if not (block := file.read(min(left, _BLOCK_BYTES))):
            raise CliError("FILE_CHANGED", "The file changed while it was sent. Add it again.")
        yield block
        on_sent(file.tell())
