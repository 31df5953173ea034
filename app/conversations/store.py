"""Conversations and their messages. Only their author has them, unless they are shared."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.conversations.tables import conversations, messages, runs
from infra.errors import NotFoundError
from infra.schema import Row
from infra.statements import Statement
from ingestion.fields import checked_metadata
from ingestion.jobs.queue import JobKind, Queue
from policy import projects
from policy.roles import Action
from policy.scope import MemberTx, Scope, TenantTx
from policy.sensitivity import Sensitivity

ANSWER = JobKind("ANSWER", Queue.RUNS, max_attempts=3, max_attempts_in_outage=5)

Select = sa.Select[*tuple[Any, ...]]


def _by_id(table: sa.Table) -> Statement:
    keys = table.c.workspace_id == sa.bindparam("workspace"), table.c.id == sa.bindparam("id")
    return Statement(sa.select(table).where(*keys))


_CONVERSATION, _RUN = _by_id(conversations), _by_id(runs)
_ADMIT = Statement("""
    UPDATE conversations SET exposed = exposed OR :exposed,
        sensitivity = CASE WHEN sensitivity = ANY (:below) THEN :level ELSE sensitivity END,
        tool_roles = CASE WHEN CAST(:roles AS text[]) IS NULL THEN tool_roles ELSE ARRAY(
            SELECT unnest(CAST(:roles AS text[]))
            INTERSECT SELECT unnest(coalesce(tool_roles, CAST(:roles AS text[])))) END
    WHERE workspace_id = :workspace AND id = :id
""")
_HOLD = Statement("""
    SELECT id FROM conversations WHERE workspace_id = :workspace AND id IN (
        :id, (SELECT root_id FROM conversations WHERE workspace_id = :workspace AND id = :id))
    ORDER BY root_id NULLS FIRST FOR NO KEY UPDATE
""")
_SAID = Statement("""
    SELECT content FROM messages WHERE workspace_id = :workspace AND run_id = :run AND role = 'USER'
    ORDER BY created_at OFFSET :skipped
""")


def own(tx: MemberTx) -> Select:
    """With saved searches, and without those of child runs."""
    mine = conversations.c.principal_id == tx.scope.principal.id
    return tx.select(conversations, mine, conversations.c.root_id.is_(None))


def visible(tx: MemberTx) -> Select:
    return own(tx).where(conversations.c.search.is_(None))


def tools_open_to(scope: Scope) -> sa.ColumnElement[bool]:
    """Whether the role could call every outside tool whose output has entered a conversation."""
    roles = conversations.c.tool_roles
    return roles.is_(None) | roles.contains([scope.role.value])


def _found(row: Row | None) -> Row:
    if row is None:
        raise NotFoundError
    return row


def load(tx: TenantTx, conversation_id: UUID) -> Row:
    return _found(tx.first(_CONVERSATION, id=conversation_id))


def access(tx: MemberTx, conversation_id: UUID, *, saved_search: bool | None = False) -> Row:
    """`saved_search` says which kind it must be. None takes both."""
    row = load(tx, conversation_id)
    mine = row.principal_id == tx.scope.principal.id and row.root_id is None
    return _found(row if mine and saved_search in (None, row.search is not None) else None)


def lock(tx: MemberTx, conversation_id: UUID) -> Row:
    """Of either kind. Whoever writes to a conversation takes this first."""
    found = own(tx).where(conversations.c.id == conversation_id)
    return tx.one(found.with_for_update(key_share=True))


def hold(tx: TenantTx, conversation_id: UUID) -> None:
    """`lock`, for the service's own work. A child run's is locked after its root."""
    tx.rows(_HOLD, id=conversation_id)


def said_in(tx: TenantTx, run_id: UUID, skipped: int = 0) -> list[str]:
    """The question, and each steer."""
    return [row.content for row in tx.rows(_SAID, run=run_id, skipped=skipped)]


def load_run(tx: TenantTx, run_id: UUID) -> Row:
    return _found(tx.first(_RUN, id=run_id))


def access_run(tx: MemberTx, run_id: UUID) -> Row:
    run = load_run(tx, run_id)
    access(tx, run.conversation_id, saved_search=None)
    return run


def runs_of(tx: TenantTx, conversation_id: UUID) -> Select:
    return tx.select(runs, runs.c.conversation_id == conversation_id)


def drawn_on(tx: TenantTx, which: sa.ColumnElement[bool]) -> set[UUID]:
    """The versions and memories that any of these runs drew on."""
    found = sa.select(sa.func.unnest(runs.c.version_ids)).distinct()
    return set(tx.execute(found.where(tx.here(runs), which)).scalars())


def with_runs(tx: TenantTx) -> Select:
    """Messages, each with the versions that its run drew on."""
    return (
        tx.select(messages)
        .add_columns(*runs.c["version_ids", "superseded", "parent_run_id"])
        .join_from(messages, runs)
    )


def messages_of(tx: TenantTx, conversation_id: UUID) -> Select:
    this = messages.c.conversation_id == conversation_id, runs.c.conversation_id == conversation_id
    return with_runs(tx).where(*this)


def load_message(tx: TenantTx, message_id: UUID) -> Row:
    return tx.one(with_runs(tx).where(messages.c.id == message_id))


def access_message(tx: MemberTx, message_id: UUID) -> Row:
    message = load_message(tx, message_id)
    access(tx, message.conversation_id, saved_search=None)
    return message


def first_question(tx: TenantTx, *where: sa.ColumnElement[bool]) -> Row | None:
    found = with_runs(tx).where(messages.c.role == "USER", *where)
    return tx.execute(found.order_by(messages.c.created_at).limit(1)).first()


def create(
    tx: MemberTx, project_id: UUID | None, metadata: dict[str, Any] | None, **fields: Any
) -> UUID:
    projects.require_within(tx, project_id, Action.CONVERSATION_USE)
    return tx.insert(
        conversations,
        principal_id=tx.scope.principal.id,
        project_id=project_id,
        metadata=checked_metadata(metadata),
        **{name: value for name, value in fields.items() if value is not None},
    )


def update(tx: TenantTx, conversation: Row, **changes: Any) -> None:
    """`conversation` comes from `lock`."""
    this = conversations.c.id == conversation.id
    tx.update(conversations, this, **changes, revision=conversation.revision + 1)


def admit(
    tx: TenantTx,
    conversation_id: UUID,
    level: Sensitivity,
    *,
    exposed: bool = False,
    roles: list[str] | None = None,
) -> None:
    """Something of this class has entered.

    `exposed` means that the asker did not write it, and `roles` that only those could have had it.
    """
    below = [other.value for other in Sensitivity if not other.covers(level)]
    entered = {"level": level.value, "below": below, "exposed": exposed, "roles": roles}
    tx.rows(_ADMIT, id=conversation_id, **entered)


def admit_from(tx: TenantTx, conversation_id: UUID, other: Row) -> None:
    """Words from the conversation `other` have entered, and bring its restrictions."""
    admit(tx, conversation_id, Sensitivity(other.sensitivity), exposed=True, roles=other.tool_roles)
