"""Who may open a conversation: its author, and in a project whoever could have had all of it."""

from uuid import UUID

import sqlalchemy as sa

from app.conversations import sources, store
from app.conversations.tables import conversations, messages, runs
from infra.errors import NotFoundError
from infra.schema import Row
from policy.decisions import deny
from policy.roles import Action
from policy.scope import MemberTx
from policy.visibility import cleared_for, in_open_project, open_project_ids

DELEGATED = deny("DELEGATED", "A child run's conversation can only be read, and its run cancelled.")


def sent_attachments(tx: MemberTx, conversation_id: UUID | sa.Column[UUID]) -> sa.Exists:
    here = tx.here(messages), messages.c.conversation_id == conversation_id
    return sa.exists().where(*here, sa.func.cardinality(messages.c.attachment_ids) > 0)


def shared(tx: MemberTx) -> store.Select:
    scope, row = tx.scope, conversations.c
    hidden_source = sa.exists().where(
        tx.here(runs),
        runs.c.conversation_id == row.id,
        ~sources.readable_in(tx, runs.c.version_ids),
    )
    entitled = sa.and_(
        sa.true() if scope.may(Action.CONVERSATION_USE) else sa.false(),
        row.shared_with.in_(open_project_ids(scope)),
        in_open_project(scope, conversations),
        cleared_for(scope, conversations),
        store.tools_open_to(scope),
        ~sent_attachments(tx, row.id),
        ~hidden_source,
    )
    return tx.select(
        conversations,
        row.shared_with.is_not(None),
        (row.principal_id == scope.principal.id) | entitled,
    )


def is_author(tx: MemberTx, conversation: Row) -> bool:
    return bool(conversation.principal_id == tx.scope.principal.id)


def to_read(tx: MemberTx, conversation_id: UUID) -> Row:
    """Of any kind. Ask *after* reading from it: what enters is recorded before its words are."""

    def build() -> store.Select:
        return shared(tx).where(conversations.c.id == sa.bindparam("id", type_=sa.Uuid))

    conversation = store.load(tx, conversation_id)
    if is_author(tx, conversation):
        return conversation
    if not (
        conversation.shared_with
        and tx.first(tx.scope.statement("shared", build), id=conversation_id)
    ):
        raise NotFoundError
    return conversation
