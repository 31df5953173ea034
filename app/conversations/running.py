"""Starting, steering and stopping runs. A conversation has one active run at most."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.attachments import store as attachments
from app.contract import models
from app.conversations import log, store
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.tables import messages, runs
from app.presets import store as presets
from app.services import Services
from app.tools import calls
from infra.errors import ConflictError
from infra.schema import Row
from ingestion.jobs import queue
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity, highest

_MOST_STEERS = 10


def active_run(tx: TenantTx, conversation_id: UUID) -> Row | None:
    return tx.execute(
        store.runs_of(tx, conversation_id).where(runs.c.finished_at.is_(None))
    ).first()


def require_idle(tx: TenantTx, conversation: Row) -> None:
    if run := active_run(tx, conversation.id):
        message = "The conversation is still answering a question. Wait for that run to end."
        raise ConflictError(message, code="CONVERSATION_BUSY", run_id=run.id)


def ask(
    tx: MemberTx,
    services: Services,
    conversation: Row,
    question: str,
    overrides: models.Overrides | None = None,
    attachment_ids: Sequence[UUID] = (),
    level: str | None = None,
) -> UUID:
    """Store the question, and queue its run. `conversation` comes from `store.lock`."""
    preset = presets.for_answer(tx, services.chats, conversation.preset_id, overrides)
    if saved := conversation.search:
        preset.retrieval.filters = _narrowed(preset.retrieval.filters, saved.get("filters"))
    attachment_ids = list(dict.fromkeys(attachment_ids))
    attached = [attachments.access(tx, conversation.id, id_).sensitivity for id_ in attachment_ids]
    if conversation.status == "ARCHIVED":
        message = "The conversation is archived. Make it active to go on."
        raise ConflictError(message, code="CONVERSATION_ARCHIVED")
    require_idle(tx, conversation)
    if levels := [Sensitivity(one) for one in (level, *attached) if one]:
        store.admit(tx, conversation.id, highest(levels), exposed=bool(attached))
    keys = {"conversation_id": conversation.id}
    run_id = tx.insert(runs, **keys, message_id=uuid4(), preset=preset.model_dump(mode="json"))
    said = {"role": "USER", "content": question, "attachment_ids": attachment_ids}
    tx.insert(messages, **keys, run_id=run_id, **said)
    services.jobs.add(tx, store.ANSWER, run_id, principal=tx.scope.principal.as_json())
    return run_id


def _narrowed(
    preset: models.RetrievalFilters | None, own: dict[str, Any] | None
) -> models.RetrievalFilters:
    """Where both set a filter, the preset's holds, and lists are intersected."""
    fixed = preset.model_dump(mode="json", exclude_none=True) if preset else {}
    both = {**(own or {}), **fixed}
    for name, values in (own or {}).items():
        if isinstance(values, list) and name in fixed:
            both[name] = [value for value in values if value in fixed[name]]
    return models.RetrievalFilters.model_validate(both)


def retry(tx: MemberTx, services: Services, message_id: UUID, wanted: models.Retry) -> UUID:
    message = store.access_message(tx, message_id)
    conversation, run = store.lock(tx, message.conversation_id), store.load_run(tx, message.run_id)
    if conversation.search:
        raise ConflictError("Run the saved search again instead.", code="NOTHING_TO_RETRY")
    question = store.first_question(tx, messages.c.run_id == run.id)
    if question is None:
        raise ConflictError("No question led to this message.", code="NOTHING_TO_RETRY")
    require_idle(tx, conversation)
    supersede(tx, conversation.id, runs.c.created_at >= run.created_at)
    kept = attachments.still_there(tx, conversation.id, question.attachment_ids)
    return ask(
        tx, services, conversation, wanted.content or question.content, wanted.overrides, kept
    )


def supersede(tx: TenantTx, conversation_id: UUID, *which: sa.ColumnElement[bool]) -> None:
    # In the order in which a purge locks them.
    found = store.runs_of(tx, conversation_id).where(*which).with_only_columns(runs.c.id)
    locked = found.order_by(runs.c.id).with_for_update(key_share=True).correlate(None)
    tx.update(runs, runs.c.id.in_(locked), superseded=True)


def _lock_run(tx: MemberTx, run_id: UUID) -> Row:
    store.lock(tx, store.load_run(tx, run_id).conversation_id)
    return store.load_run(tx, run_id)


def steer(tx: MemberTx, run_id: UUID, content: str) -> None:
    run = _lock_run(tx, run_id)
    if run.finished_at:
        raise ConflictError("The run has ended. Send a new message.", code="RUN_ENDED")
    if len(tx.execute(tx.select(messages, messages.c.run_id == run_id)).all()) > _MOST_STEERS:
        raise ConflictError(f"A run can be steered {_MOST_STEERS} times.", code="TOO_MANY_STEERS")
    keys = {"conversation_id": run.conversation_id, "run_id": run_id}
    message_id = tx.insert(messages, **keys, role="USER", content=content)
    log.append(tx, run, log.STEERED, message_id=str(message_id))


def cancel(tx: MemberTx, run_id: UUID) -> None:
    run = _lock_run(tx, run_id)
    if not run.finished_at:
        break_off(tx, run, "CANCELLED", (log.CANCELLED, {"message_id": str(run.message_id)}))
        queue.cancel(tx, store.ANSWER, [run_id])


def break_off(tx: TenantTx, run: Row, status: str, event: log.Event, **changes: Any) -> None:
    log.extend(tx, run, [event])
    log.keep_partial_answer(tx, run)
    log.end(tx, run, status, **changes)
    calls.withdraw(tx, run.id)
    erase_if_source_deleted(tx, run.id)
