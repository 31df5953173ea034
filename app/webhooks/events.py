"""Turns ended jobs into deliveries. An event holds ids and codes, never titles, names or text."""

from collections.abc import Sequence

import sqlalchemy as sa

from app.webhooks.tables import deliveries, webhooks
from infra.schema import Row
from ingestion.jobs.queue import JobKind, Jobs, Queue
from policy.scope import TenantTx

# With the runner's backoff, 80 attempts span six hours.
DELIVER = JobKind("DELIVER_WEBHOOK", Queue.DELIVERIES, max_attempts=12, max_attempts_in_outage=80)

EVENT_TYPES = {"SUCCEEDED": "ingestion_job.succeeded", "FAILED": "ingestion_job.failed"}


def announce(
    tx: TenantTx, jobs: Jobs, ended: Sequence[Row], status: str, error_code: str | None
) -> None:
    """Call it in the transaction that ends the jobs, so that the events stand or fall with it."""
    event_type = EVENT_TYPES[status]
    listening = sa.select(webhooks.c.id).where(
        tx.here(webhooks),
        webhooks.c.status == "ACTIVE",
        webhooks.c.event_types.contains([event_type]),
    )
    # Without the lock, a webhook deleted meanwhile would break a foreign key and fail the jobs.
    locked = listening.with_for_update(read=True, key_share=True)
    for webhook in tx.execute(locked).all():
        for job in ended:
            data = {
                "workspace_id": str(tx.scope.workspace_id),
                "job_id": str(job.id),
                "document_id": str(job.arguments["document_id"]),
                "version_id": str(job.subject_id),
                "status": status,
                "error_code": error_code,
            }
            delivery_id = tx.insert(
                deliveries, webhook_id=webhook.id, event_type=event_type, data=data
            )
            jobs.add(tx, DELIVER, delivery_id)
