"""The job that sends one event to one webhook. The job runner retries it."""

import math
from contextlib import suppress
from datetime import timedelta
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.services import Services
from app.webhooks import signing, store
from app.webhooks.events import DELIVER
from app.webhooks.sending import GoneError, Outcome, send
from app.webhooks.tables import deliveries, webhooks
from infra.egress.rules import EgressRefusedError
from infra.egress.transport import GuardedTransport
from infra.errors import Notice, OutageError
from infra.schema import Row
from infra.turns import NoTurnError, Turns
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import ended
from policy import audit
from policy.roles import Action
from policy.scope import TenantTx

_DEADLINE_SECONDS = 10
_THREADS_PER_WORKSPACE = 3
# The wait also bounds how fast a backlog behind a slow endpoint is claimed and put back.
_WAIT_FOR_TURN_SECONDS = 0.25
_PUT_BACK = timedelta(seconds=2)
_KEPT = timedelta(days=30)


class Deliver:
    kind = DELIVER

    def __init__(self, services: Services) -> None:
        self._transport = GuardedTransport(services.egress, _DEADLINE_SECONDS, max_response_bytes=0)
        self._sealer = signing.sealer(services.secret_key)
        self._turns = Turns(math.inf, _THREADS_PER_WORKSPACE, _WAIT_FOR_TURN_SECONDS)

    def run(self, lease: Lease) -> None:
        with suppress(NoTurnError), self._turns.turn(lease.tenant.workspace_id):
            self._attempt(lease)
            return
        later = sa.func.now() + _PUT_BACK
        uncounted = lease.job.attempts - 1
        with lease.transaction(status="QUEUED", lease_id=None, due_at=later, attempts=uncounted):
            pass

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        if delivery := _change(tx, job.subject_id, status="FAILED", error=error):
            _conclude(tx, delivery)

    def _attempt(self, lease: Lease) -> None:
        with lease.transaction() as tx:
            found = _load(tx, lease.subject_id)
        if not found:
            with lease.transaction(**ended("CANCELLED")):
                return
        webhook, delivery = found
        if webhook.status != "ACTIVE":
            raise GoneError
        secret = store.secret_of(webhook, self._sealer)
        outcome = send(self._transport, webhook.url, secret, delivery)
        with lease.transaction() if outcome.error else lease.succeeding() as tx:
            if isinstance(outcome.error, GoneError):
                tx.update(webhooks, webhooks.c.id == webhook.id, status="DISABLED")
            _record(tx, delivery.id, outcome)
        if outcome.error:
            raise outcome.error


def _load(tx: TenantTx, delivery_id: UUID) -> tuple[Row, Row] | None:
    """None once the webhook has been deleted."""
    delivery = tx.execute(tx.select(deliveries, deliveries.c.id == delivery_id)).first()
    if delivery is None:
        return None
    webhook = tx.execute(tx.select(webhooks, webhooks.c.id == delivery.webhook_id)).first()
    return (webhook, delivery) if webhook else None


def _change(tx: TenantTx, delivery_id: UUID, **values: Any) -> Row | None:
    update = sa.update(deliveries).where(tx.here(deliveries), deliveries.c.id == delivery_id)
    return tx.execute(update.values(values).returning(deliveries)).first()


def _record(tx: TenantTx, delivery_id: UUID, outcome: Outcome) -> None:
    delivery = _change(
        tx,
        delivery_id,
        status="PENDING" if outcome.error else "SUCCEEDED",
        attempts=deliveries.c.attempts + 1,
        last_attempt_at=sa.func.now(),
        http_status=outcome.http_status,
        error=outcome.error.notice if outcome.error else None,
    )
    if delivery and not outcome.error:
        _conclude(tx, delivery)
    # Hours of retries would flood the log, so it gets a delivery's first attempt and its end.
    elif delivery and delivery.attempts == 1 and isinstance(outcome.error, OutageError):
        _audit(tx, delivery)


def _conclude(tx: TenantTx, delivery: Row) -> None:
    _audit(tx, delivery)
    old = sa.select(deliveries.c.id).where(
        tx.here(deliveries),
        deliveries.c.webhook_id == delivery.webhook_id,
        deliveries.c.created_at < sa.func.now() - _KEPT,
        deliveries.c.status != "PENDING",
    )
    tx.delete(deliveries, deliveries.c.id.in_(old.limit(100).with_for_update(skip_locked=True)))


def _audit(tx: TenantTx, delivery: Row) -> None:
    code = delivery.error["code"] if delivery.error else None
    audit.record(
        tx,
        Action.WEBHOOK_MANAGE,
        delivery.webhook_id,
        allowed=code != EgressRefusedError.code,
        operation="deliverWebhook",
        delivery_id=str(delivery.id),
        event_type=delivery.event_type,
        status=delivery.status,
        attempts=delivery.attempts,
        http_status=delivery.http_status,
        reason=code,
    )
