from typing import Annotated
from uuid import UUID

from fastapi import Header, Response

from app.contract import models
from app.conversations import store
from app.conversations.redaction import Redactor
from app.conversations.stream import stream
from app.conversations.tables import messages
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from infra.errors import NotFoundError

routes = Routes()

LastEventId = Annotated[int, Header(alias="Last-Event-ID", ge=0, le=2**31 - 1)]


@routes.operation("listConversations")
def list_conversations(call: Caller, page: Paging) -> Json:
    with call.transaction() as tx:
        return page.of(tx, store.visible(tx))


@routes.operation("createConversation")
def create_conversation(call: Caller, body: models.ConversationCreate) -> Json:
    if body.preset_id:
        raise NotFoundError
    metadata = body.metadata.model_dump() if body.metadata else None
    with call.transaction() as tx:
        created = call.write(
            tx, body, lambda: store.create(tx, body.title, body.project_id, metadata)
        )
        return store.access(tx, created)._asdict()


@routes.operation("getConversation")
def get_conversation(call: Caller, conversation_id: UUID) -> Json:
    with call.transaction() as tx:
        return store.access(tx, conversation_id)._asdict()


@routes.operation("listMessages")
def list_messages(call: Caller, conversation_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        rows, cursor = page.rows(tx, store.messages_of(tx, conversation_id), oldest_first=True)
        return {"items": list(map(Redactor(tx, rows).message, rows)), "next_cursor": cursor}


@routes.operation("sendMessage")
def send_message(
    call: Caller, conversation_id: UUID, body: models.MessageCreate, after: LastEventId = 0
) -> Json | Response:
    jobs = call.services.jobs
    with call.transaction() as tx:
        run_id = call.write(tx, body, lambda: store.ask(tx, jobs, conversation_id, body.content))
    if "text/event-stream" in call.request.headers.get("Accept", ""):
        return stream(call, run_id, after)
    return get_run(call, run_id)


@routes.operation("streamEvents")
def stream_events(
    call: Caller, conversation_id: UUID, run_id: UUID | None = None, after: LastEventId = 0
) -> Response:
    if run_id:
        with call.transaction() as tx:
            if store.access_run(tx, run_id).conversation_id != conversation_id:
                raise NotFoundError
    return stream(call, run_id, after)


@routes.operation("getRun")
def get_run(call: Caller, run_id: UUID) -> Json:
    with call.transaction() as tx:
        run = store.access_run(tx, run_id)
        found = store.messages_of(tx, run.conversation_id).where(messages.c.id == run.message_id)
        answer = tx.execute(found).first() if run.finished_at else None
        return {**run._asdict(), "answer": Redactor(tx, [run]).message(answer) if answer else None}
