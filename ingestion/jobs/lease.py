"""One worker's hold on a job, or on several light jobs that succeed together."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import Any, Protocol
from uuid import UUID

import sqlalchemy as sa

from infra.errors import Notice
from infra.schema import Row
from infra.statements import Statement
from ingestion.jobs.queue import JobKind, ended
from ingestion.tables import jobs
from policy.scope import Tenant, TenantTx

# The runner renews no lease whose row is locked, so a job that writes often renews its own.
_HOLD = Statement("""
    UPDATE jobs SET due_at = clock_timestamp() + CAST(:life AS interval)
    WHERE workspace_id = :workspace AND id = ANY (:ids) AND lease_id = :lease RETURNING id
""")
_ATTEMPTS = Statement(
    "SELECT attempts FROM jobs"
    " WHERE workspace_id = :workspace AND id = ANY (:ids) AND lease_id = :lease"
)


class LeaseLostError(Exception):
    """The job was cancelled, or given to another worker after this one stalled."""


class Lease:
    def __init__(self, held: Sequence[Row], tenant: Tenant, life: timedelta) -> None:
        self._life = life
        self.jobs = held
        self.job = held[0]
        self.subject_id: UUID = self.job.subject_id
        self.tenant = tenant

    @contextmanager
    def transaction(self, **changes: Any) -> Iterator[TenantTx]:
        """A transaction that commits only if the job is still ours, and applies `changes` to it.

        The job's row is locked last, as everywhere, so that cancelling it cannot deadlock.
        """
        with self.tenant.transaction() as tx:
            yield tx
            if changes:
                held = tx.update(jobs, self.ours, **changes)
            else:
                ids = [job.id for job in self.jobs]
                held = len(tx.rows(_HOLD, ids=ids, lease=self.job.lease_id, life=self._life))
            if held < len(self.jobs):
                raise LeaseLostError

    @property
    def ours(self) -> sa.ColumnElement[bool]:
        return sa.and_(
            jobs.c.workspace_id == self.job.workspace_id,
            jobs.c.id.in_([job.id for job in self.jobs]),
            jobs.c.lease_id == self.job.lease_id,
        )

    def attempts(self) -> int:
        """As of now: a long job may forgive earlier attempts as it makes progress."""
        with self.tenant.transaction() as tx:
            return self.require(tx)

    def require(self, tx: TenantTx) -> int:
        """For a transaction that writes nothing. Raises if the lease is lost, or gives attempts."""
        held = tx.rows(_ATTEMPTS, ids=[job.id for job in self.jobs], lease=self.job.lease_id)
        if len(held) < len(self.jobs):
            raise LeaseLostError
        return int(max(row.attempts for row in held))

    def report(self, stage: str, progress: float) -> None:
        with self.transaction(stage=stage, progress=progress):
            pass

    @contextmanager
    def succeeding(self) -> Iterator[TenantTx]:
        """The transaction that stores the job's result. It takes effect exactly once."""
        with self.transaction(**ended("SUCCEEDED"), stage=None, progress=1, error=None) as tx:
            yield tx


class Handler(Protocol):
    @property
    def kind(self) -> JobKind: ...

    def run(self, lease: Lease) -> None:
        """Do the work, ending in `lease.succeeding()`. It may be run again after a crash.

        `UnavailableError` is retried with backoff. Any other error fails the job.
        """

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """Record on the job's subject that it has failed for good."""
