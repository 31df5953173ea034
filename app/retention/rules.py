"""What is old, and how a batch of it goes. A locked row is left to the next sweep."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.conversations import log
from app.conversations.tables import events, runs
from app.http.idempotency import records
from app.live.changes import TRIMMED
from app.live.tables import changes
from app.retention.settings import RetentionSettings
from ingestion.kinds import INGEST, PURGE
from ingestion.tables import jobs, uploads
from policy.scope import TenantTx
from retrieval.tables import traces

ROWS_PER_BATCH = 500
_RUNS_PER_BATCH = 20
_ADDRESS = sa.literal_column("ctid", sa.Text)

Select = sa.Select[*tuple[Any, ...]]


@dataclass(frozen=True)
class Rule:
    old: Select
    """Rows of the workspace `:workspace`, oldest first, by an index."""
    remove: Callable[[TenantTx, Select], bool]
    """Takes one batch of `old`, and says whether more may be left."""


def rules(settings: RetentionSettings, now: datetime) -> list[Rule]:
    """In the order in which they must be applied: what names a job goes before the job."""
    jobs_days = max(settings.jobs_days, settings.idempotency_days)
    # A repeated request is answered from its run's events.
    events_days = max(settings.run_events_days, settings.idempotency_days)
    unfinished = sa.exists().where(
        runs.c.workspace_id == traces.c.workspace_id,
        runs.c.conversation_id == traces.c.subject_id,
        runs.c.finished_at.is_(None),
    )
    # The library answers with a version's newest ingestion job, however old that is.
    not_ingestion = jobs.c.kind != sa.literal_column(f"'{INGEST.name}'")
    terms = [
        (events_days, runs.c.finished_at, ~runs.c.trimmed, _trim_runs),
        (settings.traces_days, traces.c.created_at, ~unfinished, _delete),
        (settings.idempotency_days, records.c.created_at, sa.true(), _delete),
        (jobs_days, uploads.c.created_at, uploads.c.declared.is_(None), _delete),
        (jobs_days, jobs.c.finished_at, not_ingestion, _delete_jobs),
    ]
    by_age = [
        Rule(_older(time, now - timedelta(days)).where(condition), remove)
        for days, time, condition, remove in terms
        if math.isfinite(days)
    ]
    if math.isfinite(events_days):
        by_age.append(Rule(_old_changes(now - timedelta(events_days)), _trim_changes))
    return by_age


def _older(time: sa.Column[Any], limit: datetime) -> Select:
    here = time.table.c.workspace_id == sa.bindparam("workspace")
    found = sa.select(_ADDRESS).select_from(time.table)
    return found.where(here, time < limit, sa.func.isfinite(time)).order_by(time)


def _old_changes(limit: datetime) -> Select:
    """A change's sequence is its time, in microseconds."""
    old = sa.select(changes.c.sequence).where(
        changes.c.workspace_id == sa.bindparam("workspace"),
        changes.c.sequence < round(limit.timestamp() * 10**6),
        changes.c.type != TRIMMED,
    )
    return old.order_by(changes.c.sequence)


def _trim_changes(tx: TenantTx, old: Select) -> bool:
    """One row stays in their place, to tell whoever resumes from before it."""
    batch = tx.execute(old.limit(ROWS_PER_BATCH)).scalars().all()
    if batch:
        tx.delete(changes, changes.c.sequence <= batch[-1])
        left = {"workspace_id": tx.scope.workspace_id, "sequence": batch[-1], "type": TRIMMED}
        tx.execute(sa.insert(changes), left)
    return len(batch) == ROWS_PER_BATCH


def _batch(old: Select) -> sa.ColumnElement[bool]:
    some = old.limit(ROWS_PER_BATCH).with_for_update(skip_locked=True).correlate(None)
    return sa.any_(sa.func.array(some.scalar_subquery())) == _ADDRESS


def _delete(tx: TenantTx, old: Select) -> bool:
    [table] = old.get_final_froms()
    assert isinstance(table, sa.Table)
    return tx.delete(table, _batch(old)) == ROWS_PER_BATCH


def _delete_jobs(tx: TenantTx, old: Select) -> bool:
    gone = tx.execute(sa.delete(jobs).where(_batch(old)).returning(*jobs.c["kind", "arguments"]))
    ended = gone.all()
    purges = (job.arguments for job in ended if job.kind == PURGE.name)
    if erased := [UUID(id_) for purge in purges for id_ in purge.get("version_ids", ())]:
        theirs = jobs.c.subject_id == sa.any_(sa.literal(erased, sa.ARRAY(sa.Uuid)))
        tx.delete(jobs, theirs, jobs.c.finished_at.is_not(None))
    return len(ended) == ROWS_PER_BATCH


def _trim_runs(tx: TenantTx, old: Select) -> bool:
    """A run keeps the event that ended it: a client that saw no end would reconnect for ever."""
    # Erasure too locks a run before its events.
    some = old.with_only_columns(runs.c.id).limit(_RUNS_PER_BATCH)
    ids = list(tx.execute(some.with_for_update(key_share=True, skip_locked=True)).scalars())
    theirs = tx.select(events, events.c.run_id.in_(ids), events.c.type.not_in(log.ENDINGS))
    if _delete(tx, theirs.with_only_columns(_ADDRESS, maintain_column_froms=True)):
        return True
    return tx.update(runs, runs.c.id.in_(ids), trimmed=True) == _RUNS_PER_BATCH
