from typing import Annotated
from uuid import UUID

from fastapi import Header, Response

from app.contract import models
from app.conversations import running, store, views
from app.conversations.stream import stream
from app.http.call import Call, Caller
from app.http.routing import Json, Routes
from infra.errors import NotFoundError

routes = Routes()

LastEventId = Annotated[int, Header(alias="Last-Event-ID", ge=0, le=2**31 - 1)]


def follow(call: Call, conversation_id: UUID, run_id: UUID, after: int) -> Json | Response:
    if "text/event-stream" in call.request.headers.get("Accept", ""):
        return stream(call, conversation_id, run_id, after)
    return get_run(call, run_id)


@routes.operation("sendMessage")
def send_message(
    call: Caller, conversation_id: UUID, body: models.MessageCreate, after: LastEventId = 0
) -> Json | Response:
    asked = body.content, body.overrides, body.attachment_ids or (), body.sensitivity
    with call.transaction() as tx:
        run_id = call.write(
            tx,
            body,
            lambda: running.ask(tx, call.services, store.lock(tx, conversation_id), *asked),
        )
    return follow(call, conversation_id, run_id, after)


@routes.operation("retryMessage")
def retry_message(
    call: Caller, message_id: UUID, body: models.Retry, after: LastEventId = 0
) -> Json | Response:
    with call.transaction() as tx:
        run_id = call.write(tx, body, lambda: running.retry(tx, call.services, message_id, body))
        conversation_id = store.load_run(tx, run_id).conversation_id
    return follow(call, conversation_id, run_id, after)


@routes.operation("streamEvents")
def stream_events(
    call: Caller, conversation_id: UUID, run_id: UUID | None = None, after: LastEventId = 0
) -> Response:
    if run_id:
        with call.transaction() as tx:
            if store.load_run(tx, run_id).conversation_id != conversation_id:
                raise NotFoundError
    return stream(call, conversation_id, run_id, after)


@routes.operation("getRun")
def get_run(call: Caller, run_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.run(tx, run_id)


@routes.operation("cancelRun")
def cancel_run(call: Caller, run_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.run(
            tx, call.write(tx, None, lambda: running.cancel(tx, call.services.jobs, run_id))
        )


@routes.operation("steerRun")
def steer_run(call: Caller, run_id: UUID, body: models.Steering) -> Json:
    with call.transaction() as tx:
        return views.run(tx, call.write(tx, body, lambda: running.steer(tx, run_id, body.content)))
