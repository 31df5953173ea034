"""Finds the documents that the server already has for some files, in few requests."""

from collections.abc import Iterable
from itertools import islice

from app.cli.errors import Json
from app.cli.files.entry import Entry
from citewell.connection import Connection

# A page costs the server several times as much as a look-up.
_LOOKUPS_PER_PAGE = 4


def attach_documents(client: Connection, workspace: str, entries: Iterable[Entry]) -> None:
    """Read the list of documents, unless it proves so long that asking for each is cheaper."""
    missing = {entry.external_id: entry for entry in entries}
    path = f"{workspace}/documents"
    for page in islice(client.pages(path), len(missing) // _LOOKUPS_PER_PAGE):
        _attach(page["items"], missing)
        if not (missing and page["next_cursor"]):
            return
    for external_id in list(missing):
        _attach(client.items(path, external_id=external_id), missing)


def _attach(documents: Iterable[Json], missing: dict[str, Entry]) -> None:
    for document in documents:
        if entry := missing.pop(document["external_id"], None):
            entry.document = document
