import re
from collections.abc import Iterator
from typing import Annotated, BinaryIO, Literal
from urllib.parse import quote
from uuid import UUID

from fastapi import Query
from fastapi.responses import Response, StreamingResponse

from app.contract import models
from app.documents import listing, views
from app.documents.listing import Filters
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from infra.errors import InvalidInputError, NotFoundError
from ingestion import library, reindexing
from ingestion.pages import texts
from retrieval import documents as corpus
from retrieval.tables import contents, documents

routes = Routes()

# Types that a browser could run as a page are not among these, whatever the uploader declared.
_SERVED_TYPES = re.compile(
    r"application/(pdf|json|rtf|msword|epub\+zip|vnd\.(ms-|oasis|openxmlformats)[\w.-]+)"
    r"|text/(plain|markdown|csv|tab-separated-values)|image/(png|jpeg|gif|webp|tiff|bmp)",
    re.ASCII,
)


@routes.operation("listDocuments")
def list_documents(
    call: Caller,
    page: Paging,
    only: Filters,
    status: Literal["INGESTING", "READY", "FAILED"] | None = None,
) -> Json:
    with call.transaction() as tx:
        rows, cursor = listing.page_of(tx, page, only, status)
        return {"items": views.documents_of(tx, rows), "next_cursor": cursor}


@routes.operation("countDocuments")
def count_documents(call: Caller, only: Filters) -> Json:
    with call.transaction() as tx:
        return listing.counts(tx, only)


@routes.operation("listDocumentSources")
def list_document_sources(call: Caller) -> Json:
    with call.transaction() as tx:
        return {"items": listing.sources(tx)}


@routes.operation("getDocument")
def get_document(call: Caller, document_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.document(tx, call.tagged(corpus.access(tx, document_id)))


@routes.operation("updateDocument")
def update_document(call: Caller, document_id: UUID, body: models.DocumentFields) -> Json:
    with call.transaction() as tx:
        record = corpus.records(tx).where(documents.c.id == document_id)

        def update() -> None:
            document = library.lock(tx, document_id)
            call.require_match(document)
            call.services.library.update(tx, document, views.fields_of(body))
            call.audit_details = views.access_of(tx.one(record))

        call.write(tx, body, update)
        return views.document(tx, call.tagged(tx.one(record)))


@routes.operation("deleteDocument")
def delete_document(call: Caller, document_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: call.services.library.delete(tx, document_id))


@routes.operation("getDocumentText")
def get_document_text(call: Caller, document_id: UUID, version_id: UUID | None = None) -> Json:
    with call.transaction() as tx:
        version = corpus.access_version(tx, document_id, version_id)
        call.audit(tx, document_id, version_id=str(version.id))
        return {"version_id": version.id, "text": corpus.text_of(tx, version)}


@routes.operation("getDocumentContent")
def get_document_content(
    call: Caller, document_id: UUID, version_id: UUID | None = None
) -> Response:
    with call.transaction() as tx:
        version = corpus.access_version(tx, document_id, version_id)
        inline = corpus.content_of(tx, version, contents.c.original).original
        call.audit(tx, document_id, version_id=str(version.id))
    served = _SERVED_TYPES.fullmatch(version.content_type or "")
    name = quote(version.filename or f"{document_id}.txt", safe="")
    headers = {
        "Content-Type": version.content_type if served else "application/octet-stream",
        "Content-Length": str(version.size_bytes),
        "Content-Disposition": f"attachment; filename*=UTF-8''{name}",
        "Content-Security-Policy": "sandbox",
    }
    if inline is not None:
        return Response(inline, headers=headers)
    try:
        file = call.services.storage.get(version.object_key)
    except FileNotFoundError:
        raise NotFoundError from None  # It was deleted and purged this instant.
    return StreamingResponse(_pieces(file), headers=headers)


def _pieces(file: BinaryIO) -> Iterator[bytes]:
    with file:
        while piece := file.read(2**18):
            yield piece


@routes.operation("getPageImage")
def get_page_image(
    call: Caller,
    document_id: UUID,
    page: Annotated[int, Query(ge=1)] = 1,
    width: Annotated[int, Query(ge=100, le=2400)] = 1200,
    version_id: UUID | None = None,
) -> Response:
    with call.transaction() as tx:
        version = corpus.access_version(tx, document_id, version_id)
        texts.require_pages(version)
        if page > version.page_count:
            raise InvalidInputError.at("page", f"must be from 1 to {version.page_count}")
        call.audit(tx, document_id, version_id=str(version.id), page=page)
    return Response(call.services.pages.picture(version, page, width), media_type="image/webp")


@routes.operation("getTextBoxes")
def get_text_boxes(
    call: Caller,
    document_id: UUID,
    start: Annotated[int, Query(ge=0)],
    end: Annotated[int, Query(ge=1)],
    version_id: UUID | None = None,
) -> Json:
    with call.transaction() as tx:
        version = corpus.access_version(tx, document_id, version_id)
        texts.require_pages(version)
        under = texts.pages_under(tx, version, range(start, end))
        call.audit(tx, document_id, version_id=str(version.id))
    pages = []
    for page in under:
        layout = call.services.pages.layout(version, page)
        size = {"width": layout.width, "height": layout.height}
        boxes = layout.boxes(range(start - page.start, end - page.start))
        pages.append({"page": page.number, **size, "boxes": boxes})
    return {"version_id": version.id, "page_count": version.page_count, "pages": pages}


@routes.operation("listDocumentVersions")
def list_document_versions(call: Caller, document_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, corpus.visible_versions(tx, document_id), views.version)


@routes.operation("createIngestionJob")
def create_ingestion_job(call: Caller, document_id: UUID) -> Json:
    call.audit_details = {"document_id": str(document_id)}
    with call.transaction() as tx:
        job_id = call.write(tx, None, lambda: call.services.library.ingest_again(tx, document_id))
        return views.job(library.access_job(tx, job_id))


@routes.operation("getIngestionJob")
def get_ingestion_job(call: Caller, job_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.job(library.access_job(tx, job_id))


@routes.operation("cancelIngestionJob")
def cancel_ingestion_job(call: Caller, job_id: UUID) -> Json:
    with call.transaction() as tx:
        call.write(tx, None, lambda: call.services.library.cancel(tx, job_id))
        return views.job(library.access_job(tx, job_id))


@routes.operation("getIndex")
def get_index(call: Caller) -> Json:
    with call.transaction() as tx:
        progress = reindexing.progress(tx)
        missing = reindexing.missing_models(tx, call.services.models)
    return {
        "embedding_model": call.services.embedder.name,
        "status": "REINDEXING" if progress.total else "READY",
        "progress": 0
        if missing and progress.total
        else 1 - progress.remaining / max(1, progress.total),
        "versions_remaining": progress.remaining,
        **({"warnings": missing} if missing else {}),
    }
