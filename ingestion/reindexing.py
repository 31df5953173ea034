"""Brings a workspace's index up to date after the embedding model or the analysis has changed."""

from dataclasses import dataclass
from datetime import timedelta

import sqlalchemy as sa

from infra.errors import Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import BACKGROUND, Jobs, cancel
from ingestion.kinds import INGEST, LIGHT_BYTES, REINDEX
from ingestion.tables import jobs
from policy.gate import EmbeddingGate
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity
from policy.service import PolicyService
from retrieval.analysis import ANALYSIS_VERSION
from retrieval.index import lock_state
from retrieval.tables import documents, index_state, versions
from retrieval.vectors import Space

_WATCH_EVERY = timedelta(seconds=2)
_MOST_DOUBLINGS = 11


@dataclass(frozen=True)
class Progress:
    total: int
    """Zero when no version is stale."""
    remaining: int


def progress(tx: TenantTx) -> Progress:
    state = tx.execute(tx.select(index_state)).first()
    unfinished = tx.select(
        jobs,
        jobs.c.queue == INGEST.queue,
        jobs.c.due_at.is_not(None),
        jobs.c.kind == INGEST.name,
        jobs.c.principal_id.is_(None),
    )
    remaining = tx.execute(unfinished.with_only_columns(sa.func.count())).scalar_one()
    return Progress(max(remaining, state.rebuild_total if state else 0), remaining)


class Reindex:
    """Queues an ingestion of each stale version behind all other work, and waits for them."""

    kind = REINDEX

    def __init__(self, embedder: EmbeddingGate, job_queue: Jobs) -> None:
        self._embedder = embedder
        self._jobs = job_queue

    def check_every_workspace(self, policy: PolicyService) -> None:
        """Settings change only with a restart, so a worker calls this as it starts."""
        for workspace_id in policy.workspace_ids():
            with policy.tenant(workspace_id).transaction() as tx:
                if tx.execute(tx.select(index_state)).first():
                    cancel(tx, REINDEX, [workspace_id])
                    self._jobs.add(tx, REINDEX, workspace_id)

    def run(self, lease: Lease) -> None:
        space = Space(self._embedder.name, self._embedder.dimensions(lease.tenant))
        with lease.succeeding() as tx:
            # Finished checks are of no interest, and there is one for each start.
            tx.delete(
                jobs,
                jobs.c.subject_id == lease.subject_id,
                jobs.c.kind == REINDEX.name,
                jobs.c.due_at.is_(None),
            )
            if not tx.execute(tx.select(index_state)).first():
                return
            total = lock_state(tx).rebuild_total
            arguments = lease.job.arguments
            failures = arguments.get("failures", 0)
            if not arguments.get("watching"):
                self._queue_stale(tx, space)
            if remaining := progress(tx).remaining:
                again = {"delay": _WATCH_EVERY, "watching": True, "failures": failures}
            elif remaining := self._count_in_other_spaces(tx, space):
                # Their jobs failed. Search goes on warning until another round succeeds.
                delay = _WATCH_EVERY * 2 ** min(failures, _MOST_DOUBLINGS)
                again = {"delay": delay, "failures": failures + 1}
            tx.update(index_state, rebuild_total=max(total, remaining) if remaining else 0)
            if remaining:
                self._jobs.add(tx, REINDEX, lease.subject_id, **again)

    def _count_in_other_spaces(self, tx: TenantTx, space: Space) -> int:
        stale = tx.select(versions, versions.c.embedding_space != space.id)
        return int(tx.execute(stale.with_only_columns(sa.func.count())).scalar_one())

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""

    def _queue_stale(self, tx: TenantTx, space: Space) -> None:
        admitted = [level for level in Sensitivity if self._embedder.admits(level)]
        has_other_vectors = versions.c.embedding_space != space.id
        could_have = versions.c.embedding_space.is_(None) & documents.c.sensitivity.in_(admitted)
        queued = tx.select(jobs, jobs.c.subject_id == versions.c.id, jobs.c.due_at.is_not(None))
        stale = (
            tx.select(versions, versions.c.status == "READY", documents.c.deleted_at.is_(None))
            .join(documents)
            .where(
                documents.c.attached_as.is_distinct_from("IMAGE"),
                has_other_vectors | could_have | (versions.c.analysis_version != ANALYSIS_VERSION),
                queued.with_only_columns(jobs.c.id).limit(1).scalar_subquery().is_(None),
            )
            .order_by(versions.c.current_until.desc().nulls_first())
        )
        for version in tx.execute(stale).all():
            self._jobs.add(
                tx,
                INGEST,
                version.id,
                priority=BACKGROUND,
                light=not version.object_key and version.size_bytes <= LIGHT_BYTES,
                document_id=str(version.document_id),
            )
