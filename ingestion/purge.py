"""The job that erases a deleted document."""

from collections.abc import Callable
from uuid import UUID

from infra.errors import Notice
from infra.schema import Row
from infra.storage import ObjectStorage
from ingestion.jobs.lease import Lease
from ingestion.kinds import PURGE
from ingestion.tables import jobs
from policy.scope import TenantTx
from retrieval.documents import versions_of
from retrieval.index import IndexWriter
from retrieval.tables import documents


class Purge:
    kind = PURGE

    def __init__(
        self, storage: ObjectStorage, erase_quotes: Callable[[TenantTx, list[UUID]], None]
    ) -> None:
        self._storage = storage
        self._erase_quotes = erase_quotes

    def run(self, lease: Lease) -> None:
        document_id = lease.subject_id
        with lease.transaction() as tx:
            versions = tx.execute(versions_of(tx, document_id)).all()
        # Files go first: once the rows are gone, nothing would lead back to them.
        for version in versions:
            if version.object_key:
                self._storage.delete(version.object_key)
        # Apart, so that no one waits for the index meanwhile. New answers see the deletion.
        with lease.transaction() as tx:
            self._erase_quotes(tx, [version.id for version in versions])
        with lease.succeeding() as tx:
            index = IndexWriter(tx)
            for version in versions:
                index.remove(version.id)
            tx.delete(documents, documents.c.id == document_id)
            index.finish()
            # The versions' own jobs stay until retention takes this one, which leads to them.
            erased = {"version_ids": [str(version.id) for version in versions]}
            tx.update(jobs, lease.ours, arguments=erased)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""
