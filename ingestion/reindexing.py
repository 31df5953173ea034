"""Brings a workspace's index up to date with the embedding models and the analysis."""

from dataclasses import dataclass
from datetime import timedelta

import sqlalchemy as sa

from infra.errors import Notice
from infra.schema import Row
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import BACKGROUND, Jobs, cancel, unfinished
from ingestion.kinds import INGEST, LIGHT_BYTES, REINDEX
from ingestion.tables import jobs
from policy.gate import EmbeddingGate
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity
from policy.service import PolicyService
from policy.visibility import Condition
from retrieval import settings
from retrieval.analysis import ANALYSIS_VERSION
from retrieval.documents import Select
from retrieval.index import lock_state
from retrieval.models import SearchModels
from retrieval.tables import chunks, documents, embeddings, index_state, versions
from retrieval.vectors import Space

_WATCH_EVERY = timedelta(seconds=2)
_MOST_DOUBLINGS = 11
_MOST_DOUBLINGS_FOR_A_MODEL = 3


@dataclass(frozen=True)
class Progress:
    total: int
    """Zero when no version is stale."""
    remaining: int


def progress(tx: TenantTx) -> Progress:
    state = tx.execute(tx.select(index_state)).first()
    waiting = tx.select(
        jobs,
        jobs.c.queue == INGEST.queue,
        jobs.c.due_at.is_not(None),
        jobs.c.kind == INGEST.name,
        jobs.c.principal_id.is_(None),
    )
    remaining = tx.execute(waiting.with_only_columns(sa.func.count())).scalar_one()
    return Progress(max(remaining, state.rebuild_total if state else 0), remaining)


def missing_models(tx: TenantTx, models: SearchModels) -> list[Notice]:
    """Return a notice for each embedding model that the workspace needs and that is not here."""
    needed = [models.embedder, *[models.multilingual] * settings.current(tx).multilingual]
    return list(filter(None, (model.missing() for model in needed)))


def check_now(tx: TenantTx, job_queue: Jobs, *, is_stale: bool = False) -> None:
    """Look for stale versions afresh. With `is_stale`, the index counts as rebuilding at once."""
    workspace_id = tx.scope.workspace_id
    tx.update(index_state, rebuild_total=max(lock_state(tx).rebuild_total, int(is_stale)))
    cancel(tx, REINDEX, [workspace_id])
    job_queue.add(tx, REINDEX, workspace_id, upkeep=True)


def check_later(tx: TenantTx, job_queue: Jobs) -> None:
    """Have vectors added when their model is there. The caller holds the index's lock."""
    if not unfinished(tx, REINDEX, [tx.scope.workspace_id]):
        job_queue.add(tx, REINDEX, tx.scope.workspace_id, upkeep=True)


class Reindex:
    """Queues an ingestion of each stale version behind all other work, and waits for them."""

    kind = REINDEX

    def __init__(self, models: SearchModels, job_queue: Jobs) -> None:
        self._models = models
        self._jobs = job_queue

    def check_every_workspace(self, policy: PolicyService) -> None:
        """The instance's settings change only with a restart, so a worker calls this then."""
        for workspace_id in policy.workspace_ids():
            with policy.tenant(workspace_id).transaction() as tx:
                if tx.execute(tx.select(index_state)).first():
                    check_now(tx, self._jobs)

    def run(self, lease: Lease) -> None:
        with lease.tenant.transaction() as tx:
            is_multilingual = settings.current(tx).multilingual
        space = self._space(lease, self._models.embedder)
        other = self._space(lease, self._models.multilingual) if is_multilingual else None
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
            failures = lease.job.arguments.get("failures", 0)
            # Without the main model nothing is touched, as that would lose the vectors there are.
            if space and not lease.job.arguments.get("watching"):
                self._queue_stale(tx, space, other)
            again = None
            if remaining := progress(tx).remaining:
                again = {"delay": _WATCH_EVERY, "watching": True, "failures": failures}
            elif not space or (is_multilingual and not other):
                remaining = int(is_multilingual)
                delay = _WATCH_EVERY * 2 ** min(failures, _MOST_DOUBLINGS_FOR_A_MODEL)
                again = {"delay": delay, "failures": min(failures + 1, _MOST_DOUBLINGS_FOR_A_MODEL)}
            elif remaining := self._count_without_vectors(tx, space, other):
                # Their jobs failed. Search goes on warning until another round succeeds.
                delay = _WATCH_EVERY * 2 ** min(failures, _MOST_DOUBLINGS)
                again = {"delay": delay, "failures": failures + 1}
            tx.update(index_state, rebuild_total=max(total, remaining) if remaining else 0)
            if again:
                self._jobs.add(tx, REINDEX, lease.subject_id, **again)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""

    def _space(self, lease: Lease, model: EmbeddingGate) -> Space | None:
        """None while the model is missing."""
        if model.missing():
            return None
        dimensions = model.dimensions(lease.tenant)
        return Space(model.name, dimensions)

    def _count_without_vectors(self, tx: TenantTx, space: Space, other: Space | None) -> int:
        # Under a provider's ceiling, a version may rightly have none for good.
        has_none = versions.c.embedding_space.is_(None) & (not self._models.embedder.remote)
        lacking = (versions.c.embedding_space != space.id) | has_none | _lacks(tx, other)
        return int(
            tx.execute(_indexed(tx, lacking).with_only_columns(sa.func.count())).scalar_one()
        )

    def _queue_stale(self, tx: TenantTx, space: Space, other: Space | None) -> None:
        admitted = [level for level in Sensitivity if self._models.embedder.admits(level)]
        has_other_vectors = versions.c.embedding_space != space.id
        could_have = versions.c.embedding_space.is_(None) & documents.c.sensitivity.in_(admitted)
        has_old_terms = versions.c.analysis_version != ANALYSIS_VERSION
        queued = tx.select(jobs, jobs.c.subject_id == versions.c.id, jobs.c.due_at.is_not(None))
        stale = (
            _indexed(tx, has_other_vectors | could_have | has_old_terms | _lacks(tx, other))
            .where(queued.with_only_columns(jobs.c.id).limit(1).scalar_subquery().is_(None))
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


def _indexed(tx: TenantTx, condition: Condition) -> Select:
    is_text = documents.c.attached_as.is_distinct_from("IMAGE")
    ready = tx.select(versions, versions.c.status == "READY", documents.c.deleted_at.is_(None))
    return ready.join(documents).where(is_text, condition)


def _lacks(tx: TenantTx, space: Space | None) -> Condition:
    """A version's passages all get their vectors at once, so any one of them tells."""
    if space is None:
        return sa.false()
    passage = tx.select(chunks, chunks.c.version_id == versions.c.id).correlate(versions)
    key = passage.with_only_columns(chunks.c.key).limit(1).scalar_subquery()
    vector = tx.select(embeddings, embeddings.c.chunk_key == key, embeddings.c.space == space.id)
    return vector.with_only_columns(embeddings.c.width).scalar_subquery().is_(None)
