from typing import Annotated, Any, Literal
from uuid import UUID

from fastapi import Query

from app.contract import models
from app.conversations import deletion, store, titles, transcripts, views
from app.conversations.finding import Finder
from app.conversations.redaction import Redactor
from app.conversations.tables import conversations
from app.feedback import store as feedback
from app.http.call import Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.presets import store as presets
from app.sharing import access as sharing
from infra.errors import InvalidInputError
from infra.json_input import parse_json
from ingestion.fields import checked_metadata

routes = Routes()


@routes.operation("listConversations")
def list_conversations(
    call: Caller,
    page: Paging,
    status: Literal["ACTIVE", "ARCHIVED"] | None = None,
    metadata: Annotated[str | None, Query(max_length=4000)] = None,
    q: Annotated[str | None, Query(min_length=1, max_length=200)] = None,
) -> Json:
    only = [conversations.c.status == (status or "ACTIVE")] if status or not q else []
    if metadata is not None:
        if not isinstance(contained := parse_json(metadata, "metadata"), dict):
            raise InvalidInputError.at("metadata", "must be a JSON object")
        only.append(conversations.c.metadata.contains(contained))
    with call.transaction() as tx:
        listed = store.visible(tx).where(*only)
        if q is None:
            return page.of(tx, listed, views.conversation)
        finder = Finder(tx, q)
        return page.of(tx, finder.narrow(listed), finder.shown)


@routes.operation("createConversation")
def create_conversation(call: Caller, body: models.ConversationCreate) -> Json:
    fields = body.model_dump(exclude={"messages"})
    with call.transaction() as tx:

        def create() -> UUID:
            if body.preset_id:
                presets.access(tx, body.preset_id)
            created = store.create(tx, **fields)
            transcripts.add(tx, created, body.messages or ())
            return created

        return views.conversation(store.access(tx, call.write(tx, body, create)))


@routes.operation("getConversation")
def get_conversation(call: Caller, conversation_id: UUID) -> Json:
    with call.transaction() as tx:
        return views.conversation(call.tagged(sharing.to_read(tx, conversation_id)))


@routes.operation("updateConversation")
def update_conversation(
    call: Caller, conversation_id: UUID, body: models.ConversationUpdate
) -> Json:
    changes: dict[str, Any] = body.model_dump(exclude_unset=True)
    if "metadata" in changes:
        changes["metadata"] = checked_metadata(changes["metadata"])
    if changes.get("status", "") is None:
        raise InvalidInputError.at("status", "must not be null")
    with call.transaction() as tx:

        def update() -> None:
            conversation = store.lock(tx, conversation_id)
            call.require_match(conversation)
            if body.preset_id:
                presets.access(tx, body.preset_id)
            store.update(tx, conversation, **changes)

        return views.conversation(call.tagged(store.access(tx, call.write(tx, body, update))))


@routes.operation("deleteConversation")
def delete_conversation(call: Caller, conversation_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: deletion.delete(tx, call.services, conversation_id))


@routes.operation("forkConversation")
def fork_conversation(call: Caller, conversation_id: UUID, body: models.Fork) -> Json:
    with call.transaction() as tx:
        fork_id = call.write(
            tx, body, lambda: transcripts.fork(tx, conversation_id, body.message_id, body.title)
        )
        return views.conversation(store.access(tx, fork_id))


@routes.operation("suggestTitle")
def suggest_title(call: Caller, conversation_id: UUID) -> Json:
    with call.transaction() as tx:
        if (attempt := call.attempt(None)) and attempt.earlier(tx) is not None:
            call.replayed = True
            return {"title": store.access(tx, conversation_id).title or "", "source": "STORED"}
    suggestion = titles.suggest(call.scope, call.services.chats, conversation_id)
    with call.transaction() as tx:

        def name_if_untitled() -> None:
            if not (conversation := store.lock(tx, conversation_id)).title:
                store.update(tx, conversation, title=suggestion["title"])

        call.write(tx, None, name_if_untitled)
    return suggestion


@routes.operation("listMessages")
def list_messages(call: Caller, conversation_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        said = store.messages_of(tx, conversation_id).add_columns(feedback.rating(tx))
        rows, cursor = page.rows(tx, said, oldest_first=True)
        sharing.to_read(tx, conversation_id)
        return {"items": list(map(Redactor(tx, rows).message, rows)), "next_cursor": cursor}
