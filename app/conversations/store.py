"""Conversations and runs. They belong to their author, whatever anyone else's role."""

from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.conversations.tables import conversations, messages, runs
from infra.errors import ConflictError
from infra.schema import Row
from ingestion.fields import checked_metadata
from ingestion.jobs.queue import JobKind, Jobs, Queue
from policy import projects
from policy.roles import Action
from policy.scope import MemberTx, TenantTx

ANSWER = JobKind("ANSWER", Queue.RUNS, max_attempts=3, max_attempts_in_outage=5)

Select = sa.Select[*tuple[Any, ...]]


def visible(tx: MemberTx) -> Select:
    return tx.select(conversations, conversations.c.principal_id == tx.scope.principal.id)


def access(tx: MemberTx, conversation_id: UUID, *, lock: bool = False) -> Row:
    found = visible(tx).where(conversations.c.id == conversation_id)
    return tx.one(found.with_for_update(key_share=True) if lock else found)


def access_run(tx: MemberTx, run_id: UUID) -> Row:
    run = load_run(tx, run_id)
    access(tx, run.conversation_id)
    return run


def load_run(tx: TenantTx, run_id: UUID) -> Row:
    return tx.one(tx.select(runs, runs.c.id == run_id))


def messages_of(tx: TenantTx, conversation_id: UUID) -> Select:
    """Messages, each with the versions that its run drew on."""
    found = tx.select(messages, messages.c.conversation_id == conversation_id)
    return found.add_columns(runs.c.version_ids).join(runs)


def create(
    tx: MemberTx, title: str | None, project_id: UUID | None, metadata: dict[str, Any] | None
) -> UUID:
    projects.require_within(tx, project_id, Action.CONVERSATION_USE)
    return tx.insert(
        conversations,
        principal_id=tx.scope.principal.id,
        title=title,
        project_id=project_id,
        metadata=checked_metadata(metadata),
    )


def ask(tx: MemberTx, jobs: Jobs, conversation_id: UUID, question: str) -> UUID:
    """Store the question, and queue the run that will answer it."""
    access(tx, conversation_id, lock=True)
    active = tx.select(
        runs, runs.c.conversation_id == conversation_id, runs.c.finished_at.is_(None)
    )
    if run := tx.execute(active).first():
        message = "The conversation is still answering a question. Wait for that run to end."
        raise ConflictError(message, code="CONVERSATION_BUSY", run_id=run.id)
    run_id = tx.insert(runs, conversation_id=conversation_id, message_id=uuid4())
    tx.insert(
        messages, conversation_id=conversation_id, run_id=run_id, role="USER", content=question
    )
    jobs.add(tx, ANSWER, run_id, principal=tx.scope.principal.as_json())
    return run_id
