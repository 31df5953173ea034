"""Gives files their paths in the library. A file is known by its external id, path or no path."""

from collections.abc import Iterable
from functools import cache
from typing import Annotated

import typer

from app.cli.files.entry import Entry
from app.cli.output import readable
from citewell.connection import Connection
from infra.errors import InvalidInputError
from retrieval.paths import file_path, folder_path


def _checked(folder: str | None) -> str | None:
    try:
        return folder and folder_path(folder)
    except InvalidInputError as error:
        raise typer.BadParameter(error.message) from None


FolderOption = Annotated[
    str | None,
    typer.Option(
        "--folder",
        metavar="PATH",
        callback=_checked,
        help="The library's folder to put them in. Documents that are elsewhere move there.",
    ),
]


def assign_paths(client: Connection, entries: Iterable[Entry], folder: str | None) -> None:
    """Each comes with its document. Someone may have moved that, so only `folder` moves it."""
    me = cache(lambda: client.get("/v1/me")["principal_id"])
    for entry in entries:
        known = entry.document
        # Any change to another person's document would end their sole authorship.
        stays = folder is None and known and (known.get("path") or known["created_by"] != me())
        if entry.outcome or stays or not entry.document.get("editable", True):
            continue
        try:
            entry.fields["path"] = file_path(f"{folder or ''}/{readable(entry.place or '')}")
        except InvalidInputError as error:
            message = f"The library cannot show it in a folder: {error.message}."
            entry.warnings.append({"code": "PATH_INVALID", "message": message})


def give_way(entry: Entry) -> None:
    """Another document has the path, and files from two places may well share a name."""
    document = entry.document
    wanted = entry.fields.pop("path", None) or document.get("path")
    # The path that it has may be taken in another project too.
    if document and entry.fields.get("project_id") not in (None, document["project_id"]):
        entry.fields["path"] = None
    message = f"Another document has the path {wanted}. Give this one a --folder of its own."
    entry.warnings.append({"code": "PATH_TAKEN", "message": message})
