"""Which attachments a conversation holds."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.attachments.tables import holdings
from app.services import Services
from infra.errors import ConflictError, QuotaExceededError
from infra.schema import Row
from ingestion.library import Content, Library
from policy.quotas import Quotas
from policy.scope import MemberTx
from policy.sensitivity import Sensitivity
from policy.visibility import readable
from retrieval import documents as corpus
from retrieval.tables import documents

_MOST_HELD = 64
_MOST_BYTES_EACH = 2**30


def _held(tx: MemberTx, conversation_id: UUID) -> sa.ColumnElement[bool]:
    found = tx.select(holdings, holdings.c.conversation_id == conversation_id)
    return documents.c.id.in_(found.with_only_columns(holdings.c.document_id))


def visible(tx: MemberTx, conversation_id: UUID) -> sa.Select[*tuple[Any, ...]]:
    found = corpus.records(tx).where(_held(tx, conversation_id), readable(tx.scope, documents))
    return found.add_columns(documents.c.attached_as.label("kind"))


def access(tx: MemberTx, conversation_id: UUID, attachment_id: UUID) -> Row:
    return tx.one(visible(tx, conversation_id).where(documents.c.id == attachment_id))


def still_there(tx: MemberTx, conversation_id: UUID, ids: Collection[UUID]) -> list[UUID]:
    present = {row.id for row in tx.execute(visible(tx, conversation_id))} if ids else set()
    return [id_ for id_ in ids if id_ in present]


def add(
    tx: MemberTx,
    services: Services,
    conversation_id: UUID,
    content: Content,
    kind: str,
    level: Sensitivity,
) -> UUID:
    """The caller holds the conversation's lock."""
    if len(tx.execute(visible(tx, conversation_id)).all()) >= _MOST_HELD:
        message = f"A conversation can hold {_MOST_HELD} attachments. Delete one first."
        raise ConflictError(message, code="TOO_MANY_ATTACHMENTS")
    _require_room(tx, services.quotas, content.size_bytes)
    document_id = services.library.attach(tx, content, kind, level)
    _hold(tx, conversation_id, [document_id])
    return document_id


def _require_room(tx: MemberTx, defaults: Quotas, size_bytes: int) -> None:
    """No admin can see or delete attachments, so one person's must not fill the workspace."""
    quota = defaults.of(tx).storage_bytes
    limit = _MOST_BYTES_EACH if quota is None else min(_MOST_BYTES_EACH, quota // 10)
    own = documents.c.created_by == tx.scope.principal.id, documents.c.attached_as.is_not(None)
    sizes = corpus.records(tx).where(*own, documents.c.deleted_at.is_(None)).subquery().c.size_bytes
    if (tx.execute(sa.select(sa.func.sum(sizes))).scalar() or 0) + size_bytes > limit:
        raise QuotaExceededError(
            f"Your attachments may take {limit} bytes. Delete some, or their conversations.",
            reason="ATTACHMENT_QUOTA",
            limit_bytes=limit,
        )


def share(tx: MemberTx, source_id: UUID, fork_id: UUID, ids: Collection[UUID]) -> None:
    _hold(tx, fork_id, set(still_there(tx, source_id, ids)))


def _hold(tx: MemberTx, conversation_id: UUID, document_ids: Collection[UUID]) -> None:
    keys = {"workspace_id": tx.scope.workspace_id, "conversation_id": conversation_id}
    if document_ids:
        tx.execute(sa.insert(holdings), [{**keys, "document_id": id_} for id_ in document_ids])


def release_all(tx: MemberTx, library: Library, conversation_id: UUID) -> None:
    """Delete those that no other conversation holds, even if they are now hidden."""
    held = tx.select(documents, _held(tx, conversation_id), documents.c.deleted_at.is_(None))
    for document in tx.execute(held.order_by(*corpus.LOCK_ORDER).with_for_update()).all():
        others = (
            holdings.c.document_id == document.id,
            holdings.c.conversation_id != conversation_id,
        )
        if not tx.execute(tx.select(holdings, *others)).first():
            library.discard(tx, document.id)
