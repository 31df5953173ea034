"""Starting, steering and stopping runs. A conversation has one active run at most."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.attachments import store as attachments
from app.contract import models
from app.conversations import log, store
from app.conversations.redaction import erase_if_source_deleted
from app.conversations.state import State
from app.conversations.tables import messages, runs
from app.delegation import tree
from app.delegation.tables import delegations
from app.presets import store as presets
from app.presets.filters import narrowed
from app.services import Services
from app.tools import calls, registry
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
    *,
    state: State | None = None,
) -> UUID:
    """Store the question, and queue its run. `conversation` comes from `store.lock`."""
    preset = presets.for_answer(tx, services.chats, conversation.preset_id, overrides)
    if saved := conversation.search:
        own = models.RetrievalFilters.model_validate(saved.get("filters") or {})
        preset.retrieval.filters = narrowed(preset.retrieval.filters, own)
    client_tools = overrides.client_tools if overrides else None
    registry.require_client_tools(tx, client_tools or (), "overrides.client_tools")
    attachment_ids = list(dict.fromkeys(attachment_ids))
    attached = [attachments.access(tx, conversation.id, id_).sensitivity for id_ in attachment_ids]
    if conversation.status == "ARCHIVED":
        message = "The conversation is archived. Make it active to go on."
        raise ConflictError(message, code="CONVERSATION_ARCHIVED")
    require_idle(tx, conversation)
    if levels := [Sensitivity(one) for one in (level, *attached) if one]:
        store.admit(tx, conversation.id, highest(levels), exposed=bool(attached))
    state = (state or State()).model_copy(update={"client_tools": client_tools})
    return begin(tx, services, conversation.id, preset, question, state, attachment_ids)


def begin(
    tx: MemberTx,
    services: Services,
    conversation_id: UUID,
    preset: models.Preset,
    question: str,
    state: State,
    attachment_ids: Sequence[UUID] = (),
    **more: Any,
) -> UUID:
    keys = {"conversation_id": conversation_id}
    stored = {"preset": preset.model_dump(mode="json"), "state": state.model_dump(mode="json")}
    run_id = tx.insert(runs, **keys, message_id=uuid4(), **stored, **more)
    said = {"role": "USER", "content": question, "attachment_ids": list(attachment_ids)}
    tx.insert(messages, **keys, run_id=run_id, **said)
    services.jobs.add(tx, store.ANSWER, run_id, principal=tx.scope.principal.as_json())
    return run_id


def retry(tx: MemberTx, services: Services, message_id: UUID, wanted: models.Retry) -> UUID:
    message = store.access_message(tx, message_id)
    conversation, run = store.lock(tx, message.conversation_id), store.load_run(tx, message.run_id)
    if conversation.search:
        raise ConflictError("Run the saved search again instead.", code="NOTHING_TO_RETRY")
    question = store.first_question(tx, messages.c.run_id == run.id)
    if question is None:
        raise ConflictError("No question led to this message.", code="NOTHING_TO_RETRY")
    require_idle(tx, conversation)
    tree.lock(tx, conversation.id)
    supersede(tx, conversation.id, runs.c.created_at >= run.created_at)
    kept = attachments.still_there(tx, conversation.id, question.attachment_ids)
    again = _undo_delegations(tx, services.jobs, run)
    content = wanted.content or question.content
    state = State(fired=bool(again))
    run_id = ask(tx, services, conversation, content, wanted.overrides, kept, state=state)
    if again:
        tx.update(delegations, delegations.c.id.in_(again), delivered_in=run_id)
    return run_id


def _undo_delegations(tx: MemberTx, jobs: queue.Jobs, first: Row) -> list[UUID]:
    """Of `first` and the runs after it. Return the results that `first` was given."""
    here = delegations.c.root_id == first.conversation_id
    if not (children := tx.execute(tree.children(tx, here)).all()):
        return []
    later = store.runs_of(tx, first.conversation_id).where(runs.c.created_at >= first.created_at)
    replaced = tx.execute(later).all()
    for run in replaced:
        _cancel(tx, jobs, run)
    tx.update(
        delegations,
        here,
        delegations.c.delivered_in.in_([run.id for run in replaced]),
        delivered_in=None,
    )
    return [child.id for child in children if child.delivered_in == first.id]


def supersede(tx: TenantTx, conversation_id: UUID, *which: sa.ColumnElement[bool]) -> None:
    # In the order in which a purge locks them.
    found = store.runs_of(tx, conversation_id).where(*which).with_only_columns(runs.c.id)
    locked = found.order_by(runs.c.id).with_for_update(key_share=True).correlate(None)
    tx.update(runs, runs.c.id.in_(locked), superseded=True)


def steer(tx: MemberTx, run_id: UUID, content: str) -> None:
    store.lock(tx, store.load_run(tx, run_id).conversation_id)
    run = store.load_run(tx, run_id)
    if run.finished_at:
        raise ConflictError("The run has ended. Send a new message.", code="RUN_ENDED")
    if len(tx.execute(tx.select(messages, messages.c.run_id == run_id)).all()) > _MOST_STEERS:
        raise ConflictError(f"A run can be steered {_MOST_STEERS} times.", code="TOO_MANY_STEERS")
    keys = {"conversation_id": run.conversation_id, "run_id": run_id}
    message_id = tx.insert(messages, **keys, role="USER", content=content)
    log.append(tx, run, log.STEERED, message_id=str(message_id))


def cancel(tx: MemberTx, jobs: queue.Jobs, run_id: UUID) -> None:
    """Also a child run, and the children that outlive a run."""
    conversation = store.load(tx, store.load_run(tx, run_id).conversation_id)
    store.lock(tx, conversation.root_id or conversation.id)
    tree.lock(tx, conversation.id)
    _cancel(tx, jobs, store.load_run(tx, run_id))


def _cancel(tx: TenantTx, jobs: queue.Jobs, run: Row) -> None:
    """Under `tree.lock`."""
    if (run := store.load_run(tx, run.id)).finished_at:
        for child in tree.children_of(tx, run):
            _cancel(tx, jobs, child)
    else:
        break_off(tx, jobs, run, "CANCELLED", (log.CANCELLED, {"message_id": str(run.message_id)}))
        queue.cancel(tx, store.ANSWER, [run.id])


def break_off(
    tx: TenantTx, jobs: queue.Jobs, run: Row, status: str, event: log.Event, **changes: Any
) -> None:
    tree.lock(tx, run.conversation_id)
    log.extend(tx, run, [event])
    log.keep_partial_answer(tx, run)
    log.end(tx, run, status, **changes)
    calls.withdraw(tx, jobs, run.id)
    erase_if_source_deleted(tx, run.id)
    for child in tree.children_of(tx, run):
        _cancel(tx, jobs, child)
    tree.ended(tx, jobs, run)
