"""Adding jobs and looking them up."""

from dataclasses import dataclass
from datetime import timedelta
from enum import StrEnum
from functools import partial
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.broker import JobDispatcher
from infra.observability.outlets import traceparent
from infra.schema import Row
from ingestion.tables import jobs
from policy.scope import TenantTx

# A woken thread works until its queue is empty, so a large batch needs only a few wake-ups.
_WAKE_UPS_PER_TRANSACTION = 8
_ADD = sa.insert(jobs).values(
    due_at=sa.func.clock_timestamp() + sa.bindparam("delay", type_=sa.Interval)
)

TRACEPARENT = "traceparent"
"""Among a job's arguments, the span that asked for it, if traces are on."""
URGENT = -1
"""The priority of work that an answer is waiting for."""
BACKGROUND = 1
"""The priority of work that no one is waiting for."""


class Queue(StrEnum):
    """Each queue has its own threads, so a backlog of documents never delays an answer."""

    INGESTION = "ingestion"
    RUNS = "runs"
    TOOLS = "tools"
    EVALUATIONS = "evaluations"
    DELIVERIES = "deliveries"


@dataclass(frozen=True)
class JobKind:
    name: str
    queue: Queue
    max_attempts: int = 5
    """After as many faults, or as many deaths of its worker, the job fails."""
    max_attempts_in_outage: int = 12
    essential: bool = False
    """The work must get done in the end, so it is tried again whatever went wrong."""


class Jobs:
    def __init__(self, dispatcher: JobDispatcher) -> None:
        self._dispatcher = dispatcher

    def add(
        self,
        tx: TenantTx,
        kind: JobKind,
        subject_id: UUID,
        *,
        delay: timedelta = timedelta(),
        priority: int = 0,
        light: bool = False,
        upkeep: bool = False,
        **arguments: Any,
    ) -> UUID:
        """The job exists if and only if `tx` commits. `upkeep` is done in no one's name."""
        job_id = uuid4()
        if parent := traceparent.get():
            arguments.setdefault(TRACEPARENT, parent)
        row = {
            "workspace_id": tx.scope.workspace_id,
            "id": job_id,
            "kind": kind.name,
            "queue": kind.queue,
            "subject_id": subject_id,
            "arguments": arguments,
            "principal_id": None if upkeep else tx.scope.principal_id,
            "request_id": tx.scope.request_id,
            "priority": priority,
            "light": light,
        }
        tx.execute(_ADD, {**row, "delay": delay})
        if not delay and len(tx.after_commit) < _WAKE_UPS_PER_TRANSACTION:
            tx.after_commit.append(partial(self._dispatcher.enqueue, kind.queue))
        return job_id


def newest(tx: TenantTx, kind: JobKind, subject_id: UUID) -> Row:
    found = tx.select(jobs, jobs.c.kind == kind.name, jobs.c.subject_id == subject_id)
    return tx.one(found.order_by(jobs.c.created_at.desc()).limit(1))


def unfinished(tx: TenantTx, kind: JobKind, subject_ids: list[UUID]) -> dict[UUID, Row]:
    """For each of the subjects that has any, its newest."""
    subjects = jobs.c.subject_id == sa.any_(sa.literal(subject_ids, sa.ARRAY(sa.Uuid)))
    found = tx.select(jobs, jobs.c.kind == kind.name, subjects, jobs.c.finished_at.is_(None))
    return {job.subject_id: job for job in tx.execute(found.order_by(jobs.c.created_at))}


def ended(status: str) -> dict[str, Any]:
    return {"status": status, "due_at": None, "lease_id": None, "finished_at": sa.func.now()}


def hasten(tx: TenantTx, kind: JobKind, subject_ids: list[UUID]) -> None:
    """Make delayed jobs due. The sweeper finds them."""
    waiting = (
        jobs.c.kind == kind.name,
        jobs.c.status == "QUEUED",
        jobs.c.subject_id.in_(subject_ids),
    )
    tx.update(jobs, *waiting, due_at=sa.func.now())


def cancel(tx: TenantTx, kind: JobKind, subject_ids: list[UUID]) -> None:
    """A worker that holds one of these jobs loses its lease, and can commit nothing more."""
    unfinished = jobs.c.due_at.is_not(None)
    subjects = jobs.c.subject_id.in_(subject_ids)
    tx.update(jobs, jobs.c.kind == kind.name, subjects, unfinished, **ended("CANCELLED"))
