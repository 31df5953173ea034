"""A workspace's webhooks, as its administrators manage them."""

from collections.abc import Iterable
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from app.webhooks.tables import deliveries, webhooks
from infra.errors import ConflictError
from infra.schema import Row
from infra.sealing import Sealer
from policy.members import begin_change
from policy.roles import Action
from policy.scope import MemberTx

MAX_WEBHOOKS = 10


def create(tx: MemberTx, url: str, event_types: Iterable[str], secret: str, sealer: Sealer) -> UUID:
    begin_change(tx)
    if len(tx.execute(tx.select(webhooks)).all()) >= MAX_WEBHOOKS:
        message = f"A workspace can have {MAX_WEBHOOKS} webhooks. Delete one first."
        raise ConflictError(message, code="TOO_MANY_WEBHOOKS")
    webhook_id = uuid4()
    return tx.insert(
        webhooks,
        id=webhook_id,
        url=url,
        event_types=sorted(set(event_types)),
        sealed_secret=sealer.seal(secret, _owner(tx.scope.workspace_id, webhook_id)),
    )


def secret_of(webhook: Row, sealer: Sealer) -> str:
    return sealer.open(webhook.sealed_secret, _owner(webhook.workspace_id, webhook.id))


def _owner(workspace_id: UUID, webhook_id: UUID) -> str:
    return f"{workspace_id}/{webhook_id}"


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    managed = sa.true() if tx.scope.may(Action.WEBHOOK_MANAGE) else sa.false()
    shown = webhooks.c["id", "created_at", "url", "event_types", "status"]
    return sa.select(*shown).where(tx.here(webhooks), managed)


def access(tx: MemberTx, webhook_id: UUID) -> Row:
    return tx.one(visible(tx).where(webhooks.c.id == webhook_id))


def delete(tx: MemberTx, webhook_id: UUID) -> None:
    """Its deliveries go with it, and their jobs end when they find nothing to send."""
    tx.delete(webhooks, webhooks.c.id == access(tx, webhook_id).id)


def deliveries_of(tx: MemberTx, webhook_id: UUID) -> sa.Select[*tuple[Any, ...]]:
    return tx.select(deliveries, deliveries.c.webhook_id == webhook_id)
