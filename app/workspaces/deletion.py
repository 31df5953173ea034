"""Deleting a workspace: hidden at once, erased by a job. Its audit log is kept."""

import sqlalchemy as sa

from app.http.idempotency import records
from app.live.tables import changes, sockets
from app.providers.tables import providers
from infra.errors import Notice
from infra.schema import Row
from infra.storage import ObjectStorage
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import JobKind, Jobs, Queue, ended
from ingestion.kinds import DISCARD
from ingestion.tables import jobs
from policy import members
from policy.scope import MemberTx, TenantTx
from policy.service import PolicyService
from policy.tables import principals, workspaces
from retrieval.tables import chunks, index_state, postings

PURGE_WORKSPACE = JobKind("PURGE_WORKSPACE", Queue.INGESTION, essential=True)

_ROWS_PER_TRANSACTION = 5000


def delete(tx: MemberTx, job_queue: Jobs) -> None:
    service_ids = members.dissolve(tx)
    tx.delete(index_state)  # Without it, no worker starts to re-index the workspace.
    # An upload's target outlives the workspace, so the job that discards its bytes must too.
    unfinished = jobs.c.due_at.is_not(None), jobs.c.kind != DISCARD.name
    tx.update(jobs, *unfinished, **ended("CANCELLED"))
    job_queue.add(tx, PURGE_WORKSPACE, tx.scope.workspace_id, keys=list(map(str, service_ids)))


class PurgeWorkspace:
    kind = PURGE_WORKSPACE

    def __init__(self, policy: PolicyService, storage: ObjectStorage) -> None:
        self._policy = policy
        self._storage = storage

    def run(self, lease: Lease) -> None:
        workspace_id = lease.subject_id
        for table in (chunks, postings):
            while self._delete_some(lease, table):
                pass
        with self._policy.directory() as tx:
            keys = principals.c.id.in_(lease.job.arguments["keys"])
            tx.execute(sa.update(principals).where(keys).values(name=""))
        with lease.transaction() as tx:
            tx.execute(sa.delete(workspaces).where(workspaces.c.id == workspace_id))
        # No version can be added any more, so these find all that there will ever be.
        self._storage.delete_prefix(f"{workspace_id}/")
        while self._delete_some(lease, changes):
            pass
        with lease.succeeding() as tx:
            tx.delete(sockets)
            tx.delete(postings)
            tx.delete(providers)
            tx.delete(jobs, jobs.c.due_at.is_(None))
            tx.delete(records, records.c.operation != "deleteWorkspace")

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""

    def _delete_some(self, lease: Lease, table: sa.Table) -> int:
        address = sa.literal_column("ctid", sa.Text)
        with lease.transaction() as tx:
            some = sa.select(address).where(tx.here(table)).limit(_ROWS_PER_TRANSACTION)
            found = sa.func.array(some.correlate(None).scalar_subquery())
            return tx.execute(sa.delete(table).where(address == sa.any_(found))).rowcount
