"""The three ways in: two-step uploads, multipart uploads and batches of text."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Annotated
from uuid import UUID

from fastapi import Header, Request
from fastapi.concurrency import run_in_threadpool

from app.contract import models
from app.documents import views
from app.documents.form import DocumentForm, Form
from app.http.bodies import LimitedRequest
from app.http.call import Call, Caller, services_of
from app.http.routing import Json, Routes
from infra.errors import ConflictError, InvalidInputError, NotFoundError
from infra.storage.folder import FolderStorage
from ingestion import uploads
from ingestion.library import Content
from policy.scope import MemberTx
from retrieval.paths import file_path, name_of

routes = Routes()


@routes.operation("createUpload")
def create_upload(call: Caller, body: models.UploadCreate) -> Json:
    declared = {
        **body.model_dump(include={"filename", "content_type", "sha256"}),
        "fields": views.fields_of(body),
    }
    service = call.services.uploads
    with call.transaction() as tx:
        upload_id = call.write(tx, body, lambda: service.create(tx, body.size_bytes, declared))
        upload = uploads.access(tx, upload_id)
    return {**upload._asdict(), "target": vars(service.target(upload, call.service_url))}


@routes.operation("putObject")
async def put_object(request: Request, grant: str) -> None:
    storage = services_of(request).storage
    if not isinstance(storage, FolderStorage):
        raise NotFoundError
    key, size_bytes = storage.redeem(grant)
    with storage.draft() as draft:
        async for piece in LimitedRequest(request, size_bytes).stream():
            await run_in_threadpool(draft.write, piece)
        if draft.tell() != size_bytes:
            problem = f"has {draft.tell()} bytes, but the upload declared {size_bytes}"
            raise InvalidInputError.at("body", problem)
        await run_in_threadpool(storage.keep, draft, key)


@routes.operation("completeUpload")
def complete_upload(call: Caller, upload_id: UUID) -> Json:
    with call.transaction() as tx:
        upload = uploads.access(tx, upload_id)
    with ExitStack() as stack:
        # Copying a large file must not hold a connection, so it comes before the transaction.
        collected: Content | ConflictError
        try:
            collected = stack.enter_context(call.services.uploads.collect(call.scope, upload))
        except ConflictError as error:
            collected = error  # No fault if another request has completed the upload.

        def complete() -> list[UUID]:
            if job_id := uploads.access(tx, upload_id, lock=True).job_id:
                call.replayed = True
                return [job_id]
            if isinstance(collected, ConflictError):
                raise collected
            uploads.release(tx, upload_id)
            job_id = call.services.library.submit(tx, upload.declared["fields"], collected)
            uploads.mark_completed(tx, upload_id, job_id)
            return [job_id]

        with call.transaction() as tx:
            return views.submit(call, tx, None, complete)[0]


@routes.operation("uploadDocument")
def upload_document(
    call: Caller, form: DocumentForm, unless: Annotated[str, Header(alias="If-None-Match")] = ""
) -> Json:
    submit = partial(call.services.library.submit, only_new=unless == "*")
    return _submit_form(call, form, lambda tx, content: submit(tx, form.fields, content))


@routes.operation("createDocumentVersion")
def create_document_version(call: Caller, document_id: UUID, form: DocumentForm) -> Json:
    submit = call.services.library.submit_version
    return _submit_form(
        call, form, lambda tx, content: submit(tx, document_id, form.fields, content)
    )


def _submit_form(call: Call, form: Form, submit: Callable[[MemberTx, Content], UUID]) -> Json:
    file, services = form.file, call.services
    services.uploads.check_size(file.size or 0)
    with (
        services.uploads.store(
            call.scope,
            partial(services.storage.put, content=file.file),
            file.filename,
            file.content_type,
        ) as content,
        call.transaction() as tx,
    ):
        given = [form.fields, content.filename, content.sha256]
        return views.submit(call, tx, given, lambda: [submit(tx, content)])[0]


def _text(at: int, item: models.TextDocument) -> Content:
    path = item.path and file_path(item.path, f"documents.{at}.path")
    return replace(Content.of_text(item.text), filename=name_of(path))


@routes.operation("createDocumentBatch")
def create_document_batch(call: Caller, body: models.DocumentBatch) -> Json:
    items = [(views.fields_of(item), _text(at, item)) for at, item in enumerate(body.documents)]
    given = [(fields, content.sha256) for fields, content in items]
    library = call.services.library
    with call.transaction() as tx:
        return {"items": views.submit(call, tx, given, lambda: library.submit_all(tx, items))}
