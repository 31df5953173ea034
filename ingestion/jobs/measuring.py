"""Each attempt's log line, metrics and span, and how much is waiting."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import sqlalchemy as sa
import structlog

from infra.observability.outlets import Backlog, outlets, traceparent
from infra.schema import Row
from ingestion.jobs.queue import TRACEPARENT, Queue
from policy.service import PolicyService

log = structlog.get_logger()

_TROUBLE = ("retried", "failed", "interrupted")
# A job whose lease has run out is due again.
_BACKLOGS = sa.text("""
    SELECT queue, count(*) FILTER (WHERE due_at <= now()),
        count(*) FILTER (WHERE due_at > now() AND lease_id IS NULL),
        count(*) FILTER (WHERE due_at > now() AND lease_id IS NOT NULL),
        CAST(greatest(0, extract(epoch FROM now() - min(due_at))) AS float)
    FROM jobs WHERE due_at IS NOT NULL GROUP BY queue
""")


def backlogs(policy: PolicyService) -> list[Backlog]:
    with policy.job_queue() as connection:
        found = {row.queue: Backlog(*row) for row in connection.execute(_BACKLOGS)}
    return [found.get(queue.value, Backlog(queue.value)) for queue in Queue]


@dataclass
class Attempt:
    outcome: str = "interrupted"
    """As it stays if the database goes away before the end can be recorded."""
    code: str | None = None


@contextmanager
def measured(held: Sequence[Row]) -> Iterator[Attempt]:
    """Light jobs that run together each get their line and span. The work counts as the first's."""
    attempt, began, tracer = Attempt(), time.perf_counter(), outlets.tracer
    spans = [
        tracer.start("CONSUMER", job.arguments.get(TRACEPARENT)) if tracer else None for job in held
    ]
    ids = [
        {"job_id": str(job.id), "request_id": job.request_id}
        | ({"trace_id": span.traceparent.split("-")[1]} if span else {})
        for job, span in zip(held, spans, strict=True)
    ]
    outer = traceparent.set(spans[0].traceparent if spans[0] else None)
    try:
        with structlog.contextvars.bound_contextvars(**ids[0]):
            yield attempt
    finally:
        traceparent.reset(outer)
        seconds, trouble = time.perf_counter() - began, attempt.outcome in _TROUBLE
        for job, span, own_ids in zip(held, spans, ids, strict=True):
            fields = {
                "kind": job.kind,
                "outcome": attempt.outcome,
                "code": attempt.code,
                "attempt": job.attempts,
                "wait_ms": round(job.waited * 1000, 1),
                "workspace_id": str(job.workspace_id),
                "principal_id": job.principal_id and str(job.principal_id),
                **own_ids,
            }
            if metrics := outlets.metrics:
                metrics.jobs.labels(job.kind, attempt.outcome).inc()
                metrics.job_seconds.labels(job.kind).observe(seconds)
                metrics.job_waits.labels(job.kind).observe(job.waited)
            if trouble or outlets.routine_lines:
                known = {name: value for name, value in fields.items() if value is not None}
                write = log.warning if trouble else log.info
                write("job", **known, duration_ms=round(seconds * 1000, 1))
            if span:
                span.end(f"job {job.kind}", {**fields, "trace_id": None}, failed=trouble)
