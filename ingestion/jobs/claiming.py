"""Decides which jobs a free worker takes next."""

from collections.abc import Sequence
from datetime import timedelta
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.schema import Row
from ingestion.jobs.queue import TRACEPARENT

_MOST_LIGHT_JOBS = 64

# The next due job of a workspace chosen at random, so that no backlog holds up another's work.
_NEXT = sa.text("""
    WITH RECURSIVE waiting AS (
        (SELECT workspace_id FROM jobs WHERE queue = :queue AND due_at IS NOT NULL
         ORDER BY workspace_id LIMIT 1)
        UNION ALL
        SELECT (SELECT j.workspace_id FROM jobs j
                WHERE queue = :queue AND due_at IS NOT NULL AND j.workspace_id > w.workspace_id
                ORDER BY j.workspace_id LIMIT 1)
        FROM waiting w WHERE w.workspace_id IS NOT NULL
    )
    SELECT job.* FROM (
        SELECT workspace_id FROM waiting WHERE workspace_id <> ALL (CAST(:except AS uuid[]))
        ORDER BY random()) w,
    LATERAL (
        SELECT * FROM jobs
        WHERE queue = :queue AND workspace_id = w.workspace_id AND due_at <= now()
            AND kind = ANY (:kinds)
        ORDER BY priority, due_at LIMIT 1 FOR UPDATE SKIP LOCKED) job
    LIMIT 1
""")
_FOLLOWING = sa.text("""
    SELECT * FROM jobs
    WHERE queue = :queue AND workspace_id = :workspace AND priority = :priority AND due_at <= now()
    ORDER BY due_at LIMIT :most FOR UPDATE SKIP LOCKED
""")
# A job found still running has lost its worker: counting that here ends a crash loop. Once taken,
# a job is no longer light, so that one which kills its worker comes back alone.
# The subquery sees the row as it was before the update.
_TAKE = sa.text("""
    UPDATE jobs SET status = 'RUNNING', attempts = attempts + 1, lease_id = :lease_id,
        crashes = crashes + CAST(status = 'RUNNING' AS int), due_at = now() + :lease,
        light = false
    WHERE workspace_id = :workspace AND id = ANY (:ids)
    RETURNING *, (SELECT CAST(greatest(0, extract(epoch FROM now() - was.due_at)) AS float)
        FROM jobs was WHERE was.workspace_id = jobs.workspace_id AND was.id = jobs.id) AS waited
""")


def _work_of(job: Row) -> str:
    return str({name: value for name, value in job.arguments.items() if name != TRACEPARENT})


def claim(
    connection: sa.Connection,
    queue: str,
    kinds: list[str],
    lease: timedelta,
    except_workspaces: list[UUID],
) -> Sequence[Row]:
    """One job, or light jobs of one kind and principal whose arguments all differ."""
    first = connection.execute(
        _NEXT, {"queue": queue, "kinds": kinds, "except": except_workspaces}
    ).first()
    if first is None:
        return ()
    workspace = {"workspace": first.workspace_id}
    chosen = {_work_of(first): first.id}
    if first.light:
        terms = {**workspace, "queue": queue, "priority": first.priority, "most": _MOST_LIGHT_JOBS}
        for job in connection.execute(_FOLLOWING, terms):
            if job.light and (job.kind, job.principal_id) == (first.kind, first.principal_id):
                chosen.setdefault(_work_of(job), job.id)
    taking = {"ids": list(chosen.values()), "lease_id": uuid4(), "lease": lease}
    taken = connection.execute(_TAKE, {**workspace, **taking})
    return sorted(taken, key=lambda job: job.created_at)
