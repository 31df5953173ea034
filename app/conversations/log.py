"""A run is a log. Events are stored first, and every stream is a view of the stored events."""

from typing import Any

import sqlalchemy as sa

from app.conversations.tables import conversations, events, messages, runs
from infra.notifications import notification
from infra.schema import Row
from policy.scope import TenantTx

SCHEMA_VERSION = 1
STARTED = "run.started"
DELTA = "response.delta"
COMPLETED = "response.completed"
FAILED = "run.failed"


def append(tx: TenantTx, run: Row, event_type: str, **data: Any) -> None:
    """Taking the next number locks the conversation, so events commit in order, with no gaps."""
    sequence = tx.one(
        sa.update(conversations)
        .where(tx.here(conversations), conversations.c.id == run.conversation_id)
        .values(last_sequence=conversations.c.last_sequence + 1)
        .returning(conversations.c.last_sequence, notification(run.conversation_id))
    ).last_sequence
    keys = {"workspace_id": run.workspace_id, "conversation_id": run.conversation_id}
    event = {"sequence": sequence, "run_id": run.id, "type": event_type, "data": data}
    tx.execute(sa.insert(events), {**keys, **event})


def streamed_text(tx: TenantTx, run: Row) -> str:
    deltas = tx.select(events, events.c.run_id == run.id, events.c.type == DELTA)
    return "".join(event.data["text"] for event in tx.execute(deltas.order_by(events.c.sequence)))


def add_answer(tx: TenantTx, run: Row, content: str, **parts: Any) -> None:
    tx.insert(
        messages,
        id=run.message_id,
        conversation_id=run.conversation_id,
        run_id=run.id,
        role="ASSISTANT",
        content=content,
        **parts,
    )


def end(tx: TenantTx, run: Row, status: str, **changes: Any) -> None:
    tx.update(runs, runs.c.id == run.id, status=status, finished_at=sa.func.now(), **changes)
