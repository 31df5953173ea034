"""Uploads an entry, unless its document has the same bytes."""

from collections.abc import Callable

from app.cli.errors import Json
from app.cli.files.entry import Entry, unreadable
from citewell.connection import Connection
from citewell.files import send_to_target, sha256


def is_changed(entry: Entry) -> bool:
    """Whether the file differs from its document, as far as that shows without a download."""
    if entry.size != entry.document.get("size_bytes"):
        return True
    if entry.etag:
        return entry.etag != entry.known_etag
    assert entry.open
    try:
        with entry.open() as file:
            return bool(sha256(file) != entry.document["sha256"])
    except OSError as error:
        raise unreadable(error) from error


def upload(
    client: Connection, workspace: str, entry: Entry, on_sent: Callable[[int], None]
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
            digest, size = sha256(file), file.tell()
            if digest == entry.document.get("sha256"):
                return None
            started = started or start(size, digest)
            send_to_target(client, started["target"], file, size, on_sent)
    except OSError as error:
        raise unreadable(error) from error
    return client.post(f"{workspace}/uploads/{started['id']}/complete")
