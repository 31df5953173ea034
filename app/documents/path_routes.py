"""Folders, and text files that are written by path."""

from typing import Annotated
from uuid import UUID

from fastapi import Header, Query

from app.contract import models
from app.documents import listing, views
from app.http.call import Caller
from app.http.routing import Json, Routes
from infra.errors import InvalidInputError, VersionMismatchError
from infra.schema import Row
from ingestion import text_files
from retrieval import documents as corpus
from retrieval.paths import MOST_BYTES, file_path, folder_path
from retrieval.tables import documents

routes = Routes()


@routes.operation("listDocumentFolders")
def list_document_folders(
    call: Caller,
    only: listing.FieldFilters,
    folder: Annotated[str, Query(max_length=MOST_BYTES)] = "",
    limit: Annotated[int, Query(ge=1, le=200)] = 50,
    cursor: str | None = None,
) -> Json:
    with call.transaction() as tx:
        return listing.subfolders(tx, folder_path(folder), only, limit, cursor)


@routes.operation("writeFile")
def write_file(
    call: Caller,
    body: models.FileWrite,
    unless: Annotated[str | None, Header(alias="If-None-Match")] = None,
) -> Json:
    if unless not in (None, "*"):
        raise InvalidInputError.at("If-None-Match", "must be *")
    services, path = call.services, file_path(body.path)
    fields = {**views.fields_of(body), "path": path}

    def check(found: Row | None) -> None:
        if "If-Match" not in call.request.headers:
            return
        if not found:
            raise VersionMismatchError("There is no document at this path that you may see.")
        call.require_match(found)

    with (
        text_files.stored(services.uploads, services.storage, call.scope, path, body.text) as file,
        call.transaction() as tx,
    ):

        def write() -> list[UUID]:
            return [services.library.write(tx, fields, file, check, only_new=bool(unless))]

        [written] = views.submit(call, tx, [fields, file.sha256], write)
        call.tagged(tx.one(corpus.records(tx).where(documents.c.id == written["document"]["id"])))
        return written
