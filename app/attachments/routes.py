from functools import partial
from uuid import UUID

from app.attachments import images, store
from app.conversations import store as conversations
from app.documents.form import DocumentForm
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from infra.errors import InvalidInputError, TooLargeError
from policy.roles import Action
from policy.sensitivity import Sensitivity

routes = Routes()

_MOST_BYTES = 32 * 2**20


@routes.operation("listAttachments")
def list_attachments(call: Caller, conversation_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, store.visible(tx, conversation_id))


@routes.operation("createAttachment")
def create_attachment(call: Caller, conversation_id: UUID, form: DocumentForm) -> Json:
    file, size, services = form.file, form.file.size or 0, call.services
    for name in form.fields.keys() - {"sensitivity"}:
        raise InvalidInputError.at(name, "is not a field of an attachment")
    level = Sensitivity(form.fields.get("sensitivity") or call.scope.default_clearance)
    call.scope.require(Action.CONVERSATION_USE, sensitivity=level)
    services.uploads.check_size(size)
    if size > _MOST_BYTES:
        message = f"The file has {size} bytes, and the limit is {_MOST_BYTES}."
        raise TooLargeError(message, limit_bytes=_MOST_BYTES)
    image_type = images.media_type(file.file, size)
    kind, write = (
        "IMAGE" if image_type else "DOCUMENT",
        partial(services.storage.put, content=file.file),
    )
    with (
        services.uploads.store(
            call.scope, write, file.filename, image_type or file.content_type
        ) as content,
        call.transaction() as tx,
    ):

        def add() -> UUID:
            conversations.lock(tx, conversation_id)
            return store.add(tx, services, conversation_id, content, kind, level)

        attachment_id = call.write(tx, [form.fields, content.filename, content.sha256], add)
        return store.access(tx, conversation_id, attachment_id)._asdict()


@routes.operation("deleteAttachment")
def delete_attachment(call: Caller, attachment_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: call.services.library.discard(tx, attachment_id))
