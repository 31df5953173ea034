from functools import partial
from typing import Literal
from uuid import UUID

from fastapi import Response

from app.contract import models
from app.conversations.run_routes import LastEventId, follow
from app.delegation import mailbox
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes

routes = Routes()


@routes.operation("listMailbox")
def list_mailbox(
    call: Caller,
    conversation_id: UUID,
    page: Paging,
    status: Literal["RUNNING", "READY", "DELIVERED", "CANCELLED"] | None = None,
) -> Json:
    only = [mailbox.STATUS.in_([status])] if status else []
    with call.transaction() as tx:
        found = mailbox.items(tx, conversation_id).where(*only)
        return page.together(tx, found, partial(mailbox.shown, tx))


@routes.operation("fireMailbox")
def fire_mailbox(
    call: Caller, conversation_id: UUID, body: models.MailboxFire, after: LastEventId = 0
) -> Json | Response:
    with call.transaction() as tx:
        run_id = call.write(
            tx, body, lambda: mailbox.fire(tx, call.services, conversation_id, body)
        )
    return follow(call, conversation_id, run_id, after)
