"""Getting files into the object store, in one step or two.

The store is outside the database's transactions. So each object gets a job that discards it
unless a version has adopted it, before its first byte is written: a crash leaves no stray file.
"""

import hashlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID, uuid4

from infra.errors import ConflictError, InvalidInputError, Notice, TooLargeError, UnavailableError
from infra.schema import Row
from infra.storage import ObjectStorage, UploadTarget
from ingestion import identity
from ingestion.fields import as_columns, require_placement
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import Jobs, cancel
from ingestion.kinds import DISCARD
from ingestion.library import Content
from ingestion.storage_use import within_quota
from ingestion.tables import uploads
from policy.quotas import Quotas
from policy.scope import MemberTx, Scope, TenantTx
from retrieval.tables import versions

_TARGET_LIFE = timedelta(hours=1)
_KEPT_FOR = timedelta(hours=24)


def _staging_key(workspace_id: UUID, upload_id: UUID) -> str:
    return f"{workspace_id}/uploads/{upload_id}"


def access(tx: MemberTx, upload_id: UUID, *, lock: bool = False) -> Row:
    mine = uploads.c.principal_id == tx.scope.principal.id
    found = tx.select(uploads, uploads.c.id == upload_id, mine)
    return tx.one(found.with_for_update() if lock else found)


def release(tx: MemberTx, upload_id: UUID) -> None:
    """Stop counting the upload against the quota, as its version is about to be counted."""
    tx.update(uploads, uploads.c.id == upload_id, declared=None)


def mark_completed(tx: MemberTx, upload_id: UUID, job_id: UUID) -> None:
    tx.update(uploads, uploads.c.id == upload_id, job_id=job_id)


class Uploads:
    kind = DISCARD

    def __init__(
        self, storage: ObjectStorage, jobs: Jobs, quotas: Quotas, max_file_bytes: int
    ) -> None:
        self._quotas = quotas
        self._storage = storage
        self._jobs = jobs
        self._max_file_bytes = max_file_bytes

    def check_size(self, size_bytes: int) -> None:
        if size_bytes > self._max_file_bytes:
            raise TooLargeError(
                f"The file has {size_bytes} bytes, and the limit is {self._max_file_bytes}.",
                limit_bytes=self._max_file_bytes,
            )

    def create(self, tx: MemberTx, size_bytes: int, declared: Mapping[str, Any]) -> UUID:
        """`declared` has `filename`, `content_type`, `sha256` and the document's `fields`."""
        columns = as_columns(declared["fields"])
        require_placement(tx, columns)
        self.check_size(size_bytes)
        with within_quota(tx, self._quotas):
            if columns.get("path"):
                # Completing decides, but a path that is taken already need not cost the transfer.
                identity.holder(tx, columns, only_new=False)
            upload_id = tx.insert(
                uploads,
                principal_id=tx.scope.principal.id,
                expires_at=datetime.now(UTC) + _TARGET_LIFE,
                size_bytes=size_bytes,
                declared=declared,
            )
        key = _staging_key(tx.scope.workspace_id, upload_id)
        self._jobs.add(tx, DISCARD, upload_id, delay=_KEPT_FOR, key=key)
        return upload_id

    def target(self, upload: Row, service_url: str) -> UploadTarget:
        key = _staging_key(upload.workspace_id, upload.id)
        return self._storage.create_upload(key, upload.size_bytes, upload.expires_at, service_url)

    @contextmanager
    def store(
        self,
        scope: Scope,
        write: Callable[[str], None],
        filename: str | None,
        content_type: str | None,
    ) -> Iterator[Content]:
        """Keep what `write` puts at a new key, if the `with` commits a version of it."""
        object_id = uuid4()
        key = f"{scope.workspace_id}/files/{object_id}"
        with scope.transaction() as tx:
            self._jobs.add(tx, DISCARD, object_id, delay=_KEPT_FOR, key=key)
        try:
            write(key)
            # Hash the copy that will be parsed, which no client can write to.
            digest = hashlib.sha256()
            with self._storage.get(key) as stored:
                while piece := stored.read(2**20):
                    digest.update(piece)
            yield Content(
                digest.hexdigest(), self._storage.head(key) or 0, filename, content_type, key
            )
        finally:
            with suppress(UnavailableError), scope.transaction() as tx:
                self._discard_unless_adopted(tx, key)
                cancel(tx, DISCARD, [object_id])

    @contextmanager
    def collect(self, scope: Scope, upload: Row) -> Iterator[Content]:
        """Like `store`, for the bytes that were sent to an upload's target."""
        if upload.declared is None:
            raise ConflictError("The upload has expired. Start a new one.", code="UPLOAD_EXPIRED")
        key, declared = _staging_key(upload.workspace_id, upload.id), upload.declared

        def copy(to: str) -> None:
            try:
                self._storage.copy(key, to)
            except FileNotFoundError:
                message = "No bytes have arrived. Send the file to the upload's target first."
                raise ConflictError(message, code="UPLOAD_INCOMPLETE") from None

        with self.store(scope, copy, declared["filename"], declared["content_type"]) as content:
            if content.size_bytes != upload.size_bytes:
                problem = f"declared as {upload.size_bytes}, but {content.size_bytes} bytes arrived"
                raise InvalidInputError.at("size_bytes", problem)
            if declared["sha256"] and declared["sha256"].lower() != content.sha256:
                problem = f"the bytes that arrived have the checksum {content.sha256}"
                raise InvalidInputError.at("sha256", problem)
            yield content
        with suppress(UnavailableError):  # The upload's own job discards it otherwise.
            self._storage.delete(key)

    def run(self, lease: Lease) -> None:
        with lease.succeeding() as tx:
            tx.update(uploads, uploads.c.id == lease.subject_id, declared=None)
            self._discard_unless_adopted(tx, lease.job.arguments["key"])

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        """An essential job never fails for good."""

    def _discard_unless_adopted(self, tx: TenantTx, key: str) -> None:
        if not tx.execute(tx.select(versions, versions.c.object_key == key)).first():
            self._storage.delete(key)
