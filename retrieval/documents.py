"""Reading the corpus: documents, their versions and their text, through the read predicate."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from infra.errors import ConflictError
from infra.schema import Row
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity, highest
from policy.visibility import Condition, maintainable, not_held, readable
from retrieval.paths import name_of
from retrieval.tables import access_holds, contents, documents, versions

Select = sa.Select[*tuple[Any, ...]]

LOCK_ORDER = sa.collate(documents.c.external_id, "C"), *documents.c["path", "project_id", "id"]
"""Whoever locks several documents takes them in this order."""

_OF_LATEST_VERSION = (
    "status",
    "filename",
    "content_type",
    "size_bytes",
    "sha256",
    "page_count",
    "error",
    "warnings",
)


def is_latest(tx: TenantTx) -> Condition:
    """Joins a document to its latest version."""
    return sa.and_(
        tx.here(versions),
        versions.c.id == documents.c.latest_version_id,
        # Implied, but it makes the join a look-up by key from whichever side the planner starts.
        versions.c.document_id == documents.c.id,
    )


def records(tx: TenantTx) -> Select:
    """Documents with the state of their latest version. The caller adds the predicate."""
    columns = (versions.c[name] for name in _OF_LATEST_VERSION)
    return tx.select(documents).add_columns(*columns).join(versions, is_latest(tx))


def title_of(row: Row) -> str | None:
    """`row` has a document's `title` and `path`, and a version's `filename`."""
    title: str | None = row.title or name_of(row.path) or row.filename
    return title


def in_library(tx: MemberTx) -> Condition:
    """Attachments are no part of the library."""
    return readable(tx.scope, documents) & documents.c.attached_as.is_(None)


def visible(tx: MemberTx) -> Select:
    return records(tx).where(in_library(tx))


def access(tx: MemberTx, document_id: UUID) -> Row:
    """The document's record. Its content needs `access_version`."""
    return tx.one(
        records(tx).where(documents.c.id == document_id, maintainable(tx.scope, documents))
    )


def versions_of(tx: TenantTx, document_id: UUID) -> Select:
    return tx.select(versions, versions.c.document_id == document_id)


def visible_versions(tx: MemberTx, document_id: UUID) -> Select:
    """The caller has checked the document."""
    return versions_of(tx, document_id).where(not_held(tx.scope, access_holds, versions.c.id))


def held_classes(tx: TenantTx, version_id: Any) -> sa.ColumnElement[Any]:
    """An array. A version's class is the highest of these and its document's."""
    held = sa.select(access_holds.c.sensitivity).where(
        tx.here(access_holds), access_holds.c.version_id == version_id
    )
    return sa.func.array(held.correlate_except(access_holds).scalar_subquery()).label("held")


def class_of(row: Row) -> Sensitivity:
    """`row` has the document's `sensitivity`, and `held_classes`."""
    return highest(map(Sensitivity, [row.sensitivity, *row.held]))


def access_version(tx: MemberTx, document_id: UUID, version_id: UUID | None) -> Row:
    """A version whose content the caller may read: by default the current one, or the latest."""
    default = sa.func.coalesce(documents.c.current_version_id, documents.c.latest_version_id)
    return tx.one(
        visible_versions(tx, document_id)
        .join(documents)
        .where(readable(tx.scope, documents), versions.c.id == (version_id or default))
    )


def content_of(tx: TenantTx, version: Row, *columns: sa.ColumnElement[Any]) -> Row:
    where = contents.c.version_id == version.id
    return tx.one(tx.select(contents, where).with_only_columns(*columns))


def not_ready(version: Row) -> ConflictError:
    return ConflictError(
        "The document has not completed ingestion.",
        code="DOCUMENT_NOT_READY",
        document_id=version.document_id,
        status=version.status,
    )


def text_of(tx: TenantTx, version: Row) -> str:
    text: str | None = content_of(tx, version, contents.c.text).text
    if text is None:
        raise not_ready(version)
    return text


def _versions_among(tx: TenantTx, version_ids: Any) -> Select:
    wanted = versions.c.id == sa.any_(version_ids)
    found = sa.select(versions.c.id).where(tx.here(versions), wanted).join_from(versions, documents)
    return found.where(documents.c.deleted_at.is_(None))


def _readable_among(tx: MemberTx, version_ids: Any) -> Select:
    return _versions_among(tx, version_ids).where(
        readable(tx.scope, documents), not_held(tx.scope, access_holds, versions.c.id)
    )


def readable_classes(tx: MemberTx, version_ids: Collection[UUID]) -> dict[UUID, Sensitivity]:
    """Those of the versions that the caller may read now, each with its class as of now."""

    def build() -> Select:
        found = _readable_among(tx, sa.bindparam("ids", type_=sa.ARRAY(sa.Uuid)))
        return found.add_columns(documents.c.sensitivity, held_classes(tx, versions.c.id))

    if not version_ids:
        return {}
    rows = tx.rows(tx.scope.statement("classes", build), ids=list(version_ids))
    return {row.id: class_of(row) for row in rows}


def count_readable(tx: MemberTx, version_ids: sa.Column[Any]) -> sa.ScalarSelect[int]:
    found = _readable_among(tx, version_ids).with_only_columns(sa.func.count())
    return found.correlate(version_ids.table).scalar_subquery()


def attached_among(tx: TenantTx, version_ids: Collection[UUID]) -> set[UUID]:
    found = _versions_among(tx, sa.literal(list(version_ids), sa.ARRAY(sa.Uuid)))
    return set(tx.execute(found.where(documents.c.attached_as.is_not(None))).scalars())


def deleted_among(tx: TenantTx, version_ids: Collection[UUID], *, hold: bool = False) -> set[UUID]:
    """With `hold`, a purge of any of the others waits for `tx`, and so finds what it stores."""
    if not version_ids:
        return set()
    kept = _versions_among(tx, sa.literal(list(version_ids), sa.ARRAY(sa.Uuid)))
    if hold:
        kept = kept.order_by(*LOCK_ORDER).with_for_update(of=documents, read=True, key_share=True)
    return set(version_ids) - set(tx.execute(kept).scalars())
