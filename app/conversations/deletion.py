"""Deleting a conversation or a saved search, with all that holds its words."""

from uuid import UUID

from app.attachments import store as attachments
from app.conversations import store
from app.conversations.tables import conversations, runs
from app.services import Services
from ingestion.jobs import queue
from policy.scope import MemberTx
from retrieval.tables import traces


def delete(tx: MemberTx, services: Services, conversation_id: UUID) -> None:
    store.lock(tx, conversation_id)
    children = tx.select(conversations, conversations.c.root_id == conversation_id)
    family = [conversation_id, *(one.id for one in tx.execute(children.with_for_update()))]
    attachments.release_all(tx, services.library, conversation_id)
    # In the order in which a purge locks them.
    held = tx.select(runs, runs.c.conversation_id.in_(family)).order_by(runs.c.id).with_for_update()
    ended = tx.execute(held).all()
    # Older traces name no subject.
    tx.delete(traces, traces.c.id.in_([run.trace_id for run in ended if run.trace_id]))
    tx.delete(conversations, conversations.c.id == conversation_id)
    queue.cancel(tx, store.ANSWER, [run.id for run in ended if not run.finished_at])
