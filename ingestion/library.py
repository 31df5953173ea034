"""Adding, changing and deleting documents."""

import hashlib
import json
import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.exc import IntegrityError

from infra.errors import ConflictError, NotFoundError, Notice
from infra.schema import Row
from ingestion import identity
from ingestion.fields import Fields, as_columns, require_change, require_placement
from ingestion.jobs import queue
from ingestion.kinds import INGEST, LIGHT_BYTES, PURGE
from ingestion.storage_use import within_quota
from ingestion.tables import jobs
from policy import projects
from policy.quotas import Quotas
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity
from policy.visibility import ACCESS_COLUMNS
from retrieval import documents as corpus
from retrieval.tables import access_holds, contents, documents, versions

_NAMES = {"title", "path"}


@dataclass(frozen=True)
class Content:
    """A version's original bytes: an object in the store, or a text kept in the database."""

    sha256: str
    size_bytes: int
    filename: str | None = None
    content_type: str | None = None
    object_key: str | None = None
    inline: bytes | None = None

    @classmethod
    def of_text(cls, text: str) -> "Content":
        data = text.encode()
        return cls(hashlib.sha256(data).hexdigest(), len(data), None, "text/plain", inline=data)


def _differs(new: Any, old: Any) -> bool:
    # As JSON, because to Python `{"a": 1}` equals `{"a": True}`.
    return len({json.dumps(value, sort_keys=True, default=str) for value in (new, old)}) > 1


def lock(tx: MemberTx, document_id: UUID) -> Row:
    # Lock, then read: a join that waits for a lock does not see the versions added meanwhile.
    tx.execute(tx.select(documents, documents.c.id == document_id).with_for_update())
    return corpus.access(tx, document_id)


def access_job(tx: MemberTx, job_id: UUID) -> Row:
    """A job shows to whoever started it, and to those who can see its document."""
    job = tx.one(tx.select(jobs, jobs.c.id == job_id, jobs.c.kind == INGEST.name))
    if job.principal_id != tx.scope.principal.id:
        corpus.access(tx, UUID(job.arguments["document_id"]))
    return job


def fail_version(tx: TenantTx, job: Row, error: Notice) -> None:
    # A version that was ready goes on serving from the index that it had.
    unready = (versions.c.id == job.subject_id) & (versions.c.status == "INGESTING")
    tx.update(versions, unready, status="FAILED", error=error)


class Library:
    def __init__(self, job_queue: queue.Jobs, quotas: Quotas) -> None:
        self._quotas = quotas
        self._jobs = job_queue

    def submit_all(self, tx: MemberTx, items: Sequence[tuple[Fields, Content]]) -> list[UUID]:
        """Make each a document, or a version of the one that it names. Return job ids."""
        sent = [(as_columns(fields), content) for fields, content in items]
        # In one order, so that two batches that share documents cannot deadlock.
        order = sorted(range(len(sent)), key=lambda at: identity.lock_order(sent[at][0]))
        job_ids = {}
        with within_quota(tx, self._quotas):
            identity.lock_named(tx, [columns for columns, _ in sent])
            for at in order:
                try:
                    job_ids[at] = self._submit(tx, *sent[at])
                except ConflictError as error:
                    error.details["fields"] = [{"field": f"documents.{at}", "message": str(error)}]
                    raise
        return [job_ids[at] for at in range(len(items))]

    def submit(
        self, tx: MemberTx, fields: Fields, content: Content, *, only_new: bool = False
    ) -> UUID:
        with within_quota(tx, self._quotas):
            return self._submit(tx, as_columns(fields), content, only_new=only_new)

    def submit_version(
        self, tx: MemberTx, document_id: UUID, fields: Fields, content: Content
    ) -> UUID:
        columns = as_columns(fields)
        require_placement(tx, columns)
        with within_quota(tx, self._quotas):
            return self._resubmit(tx, lock(tx, document_id).id, columns, content)

    def write(
        self,
        tx: MemberTx,
        fields: Fields,
        content: Content,
        check: Callable[[Row | None], None],
        *,
        only_new: bool = False,
    ) -> UUID:
        """Make a document at the path in `fields`, or a version of whoever's is there.

        `check` gets that document, locked, or None if the caller can see none. It may raise.
        """
        columns = as_columns(fields)
        require_placement(tx, columns)
        with within_quota(tx, self._quotas):
            while True:
                found = identity.at_path(tx, columns.get("project_id"), columns["path"])
                check(found if found and found.seen else None)
                if found and (only_new or not found.seen):
                    raise identity.path_taken()
                if found:
                    return self._resubmit(tx, found.id, columns, content)
                if job_id := self._create(tx, columns, content):
                    return job_id

    def _submit(
        self, tx: MemberTx, columns: Fields, content: Content, *, only_new: bool = False
    ) -> UUID:
        require_placement(tx, columns)
        while not (job_id := self._create(tx, columns, content)):
            if holder := identity.holder(tx, columns, only_new=only_new):
                return self._resubmit(tx, holder, columns, content)
        return job_id

    def _create(self, tx: MemberTx, columns: Fields, content: Content) -> UUID | None:
        """None if its external id or its path is taken."""
        me, document_id, version_id = tx.scope.principal.id, uuid4(), uuid4()
        new = {
            "workspace_id": tx.scope.workspace_id,
            "id": document_id,
            "created_by": me,
            "sole_author_id": me,
            "latest_version_id": version_id,
            # A path can pass to another document, whose ETag must then be another.
            "revision": secrets.randbelow(2**30),
            "sensitivity": Sensitivity.INTERNAL,
            **columns,
        }
        create = insert(documents).on_conflict_do_nothing().returning(documents.c.id)
        if not tx.execute(create, new).first():
            return None
        tx.scope.require(Action.DOCUMENT_WRITE, sensitivity=Sensitivity(new["sensitivity"]))
        return self._add_version(tx, document_id, version_id, 1, content)

    def attach(self, tx: MemberTx, content: Content, kind: str, level: Sensitivity) -> UUID:
        """A document for the caller's eyes alone. An image is kept, but not read."""
        me, version_id = tx.scope.principal.id, uuid4()
        private = {"attached_as": kind, "reader_ids": [me], "reader_groups": [], "created_by": me}
        with within_quota(tx, self._quotas):
            id_ = tx.insert(documents, **private, latest_version_id=version_id, sensitivity=level)
            self._keep_version(tx, id_, version_id, 1, content)
        if kind == "IMAGE":
            tx.update(versions, versions.c.id == version_id, status="READY")
        else:
            self._jobs.add(
                tx, INGEST, version_id, priority=queue.URGENT, document_id=str(id_), private=True
            )
        return id_

    def update(self, tx: MemberTx, document: Row, fields: Fields) -> None:
        """`document` comes from `lock`."""
        changes = self._change(tx, document, as_columns(fields))
        self._reindex_for(tx, document, changes)

    def ingest_again(self, tx: MemberTx, document_id: UUID) -> UUID:
        document = lock(tx, document_id)
        require_change(tx, document, Action.DOCUMENT_WRITE, {})
        job = queue.newest(tx, INGEST, document.latest_version_id)
        if job.due_at is not None:
            return UUID(str(job.id))
        failed = (versions.c.id == document.latest_version_id) & (versions.c.status == "FAILED")
        tx.update(versions, failed, status="INGESTING", error=None)
        return self._ingest(tx, document.id, document.latest_version_id)

    def cancel(self, tx: MemberTx, job_id: UUID) -> None:
        document = lock(tx, UUID(access_job(tx, job_id).arguments["document_id"]))
        require_change(tx, document, Action.DOCUMENT_WRITE, {})
        job = access_job(tx, job_id)
        if job.status == "CANCELLED":
            return
        error: Notice = {"code": "CANCELLED", "message": "The ingestion was cancelled."}
        fail_version(tx, job, error)
        unfinished = (jobs.c.id == job_id) & jobs.c.due_at.is_not(None)
        if not tx.update(jobs, unfinished, **queue.ended("CANCELLED")):
            raise ConflictError("The job has already ended.", code="JOB_ENDED")

    def delete(self, tx: MemberTx, document_id: UUID) -> None:
        document = lock(tx, document_id)
        require_change(tx, document, Action.DOCUMENT_DELETE, {})
        self.discard(tx, document_id)

    def discard(self, tx: TenantTx, document_id: UUID) -> None:
        """The caller has checked the right to."""
        this = documents.c.id == document_id
        tx.update(documents, this, deleted_at=sa.func.now(), external_id=None, path=None)
        queue.cancel(
            tx, INGEST, [row.id for row in tx.execute(corpus.versions_of(tx, document_id))]
        )
        self._jobs.add(tx, PURGE, document_id)

    def _resubmit(self, tx: MemberTx, document_id: UUID, columns: Fields, content: Content) -> UUID:
        try:
            document = corpus.access(tx, document_id)
        except NotFoundError:
            raise identity.external_id_taken() from None
        if document.sha256 == content.sha256 and document.status != "FAILED":
            self._reindex_for(tx, document, self._change(tx, document, columns))
            return UUID(str(queue.newest(tx, INGEST, document.latest_version_id).id))
        projects.require_unarchived(tx, columns.get("project_id", document.project_id))
        version_id = uuid4()
        changes = self._change(tx, document, {**columns, "latest_version_id": version_id})
        if changes.keys() & ACCESS_COLUMNS:
            before = {name: getattr(document, name) for name in ACCESS_COLUMNS}
            for version in tx.execute(corpus.versions_of(tx, document_id)).all():
                tx.insert(access_holds, version_id=version.id, **before)
        self._rename_versions(tx, document_id, changes)
        latest = tx.one(tx.select(versions, versions.c.id == document.latest_version_id))
        return self._add_version(tx, document_id, version_id, latest.number + 1, content)

    def _change(self, tx: MemberTx, document: Row, columns: Fields) -> dict[str, Any]:
        changes = {
            name: new for name, new in columns.items() if _differs(new, getattr(document, name))
        }
        require_change(tx, document, Action.DOCUMENT_WRITE, changes)
        if changes:
            alone = document.sole_author_id == tx.scope.principal.id
            try:
                tx.update(
                    documents,
                    documents.c.id == document.id,
                    **changes,
                    sole_author_id=document.sole_author_id if alone else None,
                    revision=document.revision + 1,
                    updated_at=sa.func.now(),
                )
            except IntegrityError as error:
                raise identity.taken(error) from None
        return changes

    def _reindex_for(self, tx: MemberTx, document: Row, changes: Fields) -> None:
        """The title and path are indexed, and a lower class may let a provider embed the text."""
        if not document.current_version_id:
            return
        current = tx.one(tx.select(versions, versions.c.id == document.current_version_id))
        self._rename_versions(tx, document.id, changes, versions.c.id != current.id)
        if changes.keys() & _NAMES or ("sensitivity" in changes and not current.embedding_space):
            self._ingest(tx, document.id, current.id)

    def _rename_versions(
        self, tx: MemberTx, document_id: UUID, changes: Fields, *which: sa.ColumnElement[bool]
    ) -> None:
        """Index earlier versions again, so that no search of history finds a former name."""
        ready = corpus.versions_of(tx, document_id).where(versions.c.status == "READY", *which)
        for version in tx.execute(ready).all() if changes.keys() & _NAMES else ():
            self._jobs.add(
                tx,
                INGEST,
                version.id,
                priority=queue.BACKGROUND,
                upkeep=True,
                document_id=str(document_id),
            )

    def _add_version(
        self, tx: MemberTx, document_id: UUID, version_id: UUID, number: int, content: Content
    ) -> UUID:
        self._keep_version(tx, document_id, version_id, number, content)
        light = content.inline is not None and content.size_bytes <= LIGHT_BYTES
        return self._ingest(tx, document_id, version_id, light=light)

    def _keep_version(
        self, tx: MemberTx, document_id: UUID, version_id: UUID, number: int, content: Content
    ) -> None:
        described = {name: value for name, value in vars(content).items() if name != "inline"}
        tx.insert(versions, id=version_id, document_id=document_id, number=number, **described)
        keys = {"workspace_id": tx.scope.workspace_id, "version_id": version_id}
        tx.execute(sa.insert(contents), {**keys, "original": content.inline})

    def _ingest(
        self, tx: MemberTx, document_id: UUID, version_id: UUID, *, light: bool = False
    ) -> UUID:
        return self._jobs.add(tx, INGEST, version_id, light=light, document_id=str(document_id))
