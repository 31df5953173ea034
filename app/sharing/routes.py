from uuid import UUID

from app.contract import models
from app.conversations import sources, store, views
from app.conversations.tables import conversations, runs
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.memory import access as memories
from app.sharing import access
from policy import projects
from policy.roles import Action
from policy.scope import MemberTx

routes = Routes()

_OBSTACLES = {
    "HAS_ATTACHMENTS": "It has attachments, which only you can read.",
    "USED_PERSONAL_MEMORIES": "An answer used your personal memories, which only you can read.",
    "SOURCE_DELETED": "An answer drew on something that has since been deleted.",
    "USED_TOOLS": "It holds the output of tools that are not known to be open to anyone else.",
}


def _sharing(tx: MemberTx, conversation_id: UUID) -> Json:
    ids = store.drawn_on(tx, runs.c.conversation_id == conversation_id)
    conversation = store.access(tx, conversation_id)
    found = {
        "HAS_ATTACHMENTS": tx.execute(
            access.sent_attachments(tx, conversation_id).select()
        ).scalar(),
        "USED_PERSONAL_MEMORIES": memories.personal(tx, ids),
        "SOURCE_DELETED": sources.deleted_among(tx, ids),
        "USED_TOOLS": conversation.tool_roles == [],
    }
    return {
        "project_id": conversation.shared_with,
        "obstacles": [{"code": code, "message": _OBSTACLES[code]} for code in found if found[code]],
    }


@routes.operation("listSharedConversations")
def list_shared_conversations(call: Caller, page: Paging, project_id: UUID | None = None) -> Json:
    only = [conversations.c.shared_with == project_id] if project_id else []
    with call.transaction() as tx:
        return page.of(tx, access.shared(tx).where(*only), views.conversation)


@routes.operation("getSharing")
def get_sharing(call: Caller, conversation_id: UUID) -> Json:
    with call.transaction() as tx:
        return _sharing(tx, conversation_id)


@routes.operation("setSharing")
def set_sharing(call: Caller, conversation_id: UUID, body: models.SharingUpdate) -> Json:
    project_id, call.audit_details = body.project_id, body.model_dump(mode="json")
    with call.services.policy.own_records(call.principal) as own:
        name = own.profile().name if project_id else None
    with call.transaction() as tx:

        def share() -> None:
            conversation = store.lock(tx, conversation_id)
            if project_id:
                projects.require_within(tx, project_id, Action.CONVERSATION_USE)
                projects.require_unarchived(tx, project_id)
            store.update(tx, conversation, shared_with=project_id, shared_by=name)

        call.write(tx, body, share)
        return _sharing(tx, conversation_id)
