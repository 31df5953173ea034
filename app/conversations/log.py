"""A run is a log. Events are stored first, and every stream is a view of the stored events."""

import json
from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.conversations.tables import events, messages, runs
from infra.errors import NotFoundError
from infra.notifications import CHANNEL
from infra.schema import Row
from infra.statements import Statement
from policy.scope import TenantTx

SCHEMA_VERSION = 1
STARTED = "run.started"
DELTA = "response.delta"
REASONING = "reasoning.delta"
PROVISIONAL = "citation.provisional"
TOOL_CALL = "tool.call"
TOOL_RESULT = "tool.result"
APPROVAL_REQUIRED = "approval.required"
APPROVAL_RESOLVED = "approval.resolved"
RESULT_REQUIRED = "tool.result_required"
DELEGATED = "run.delegated"
MAIL = "mailbox.received"
STEERED = "run.steered"
COMPLETED = "response.completed"
FAILED = "run.failed"
CANCELLED = "run.cancelled"
ENDINGS = (COMPLETED, FAILED, CANCELLED)
APPROVALS = (APPROVAL_REQUIRED, APPROVAL_RESOLVED)

Event = tuple[str, dict[str, Any]]

# Taking the next numbers locks the conversation, so events commit in order, with no gaps.
_APPEND = Statement(f"""
    WITH taken AS (
        UPDATE conversations SET last_sequence = last_sequence + :count
        WHERE workspace_id = :workspace AND id = :conversation
        RETURNING workspace_id, id, last_sequence, pg_notify('{CHANNEL}', CAST(id AS text))
    )
    INSERT INTO run_events (workspace_id, conversation_id, sequence, run_id, type, data)
    SELECT workspace_id, id, last_sequence - :count + place, :run, event ->> 0, event -> 1
    FROM taken, jsonb_array_elements(:events) WITH ORDINALITY AS sent(event, place)
    RETURNING sequence
""")


def append(tx: TenantTx, run: Row, event_type: str, **data: Any) -> None:
    extend(tx, run, [(event_type, data)])


def extend(tx: TenantTx, run: Row, added: Sequence[Event]) -> None:
    _add(tx, run.conversation_id, run.id, added)


def announce(
    tx: TenantTx, conversation_id: UUID, run_id: UUID, event_type: str, **data: Any
) -> None:
    """Tell a conversation of a run that is not its own."""
    _add(tx, conversation_id, run_id, [(event_type, data)])


def _add(tx: TenantTx, conversation_id: UUID, run_id: UUID, added: Sequence[Event]) -> None:
    keys = {"conversation": conversation_id, "run": run_id}
    if added and not tx.rows(_APPEND, **keys, count=len(added), events=json.dumps(added)):
        raise NotFoundError


def streamed(tx: TenantTx, run: Row, event_type: str) -> list[dict[str, Any]]:
    found = tx.select(events, events.c.run_id == run.id, events.c.type == event_type)
    return [event.data for event in tx.execute(found.order_by(events.c.sequence))]


def streamed_texts(tx: TenantTx, run: Row) -> tuple[str, str]:
    """The content and the reasoning."""
    content, reasoning = (streamed(tx, run, kind) for kind in (DELTA, REASONING))
    return "".join(data["text"] for data in content), "".join(data["text"] for data in reasoning)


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


def keep_partial_answer(tx: TenantTx, run: Row) -> None:
    """Its citations stay as they were streamed: whole passages, unchecked."""
    content, reasoning = streamed_texts(tx, run)
    if content or reasoning:
        cited = streamed(tx, run, PROVISIONAL)
        add_answer(tx, run, content, mode="GENERATED", reasoning=reasoning, citations=cited)


def end(tx: TenantTx, run: Row, status: str, **changes: Any) -> None:
    tx.update(
        runs, runs.c.id == run.id, status=status, state=None, finished_at=sa.func.now(), **changes
    )
