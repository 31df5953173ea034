"""Narrowing and counting the library."""

import base64
from typing import Annotated, Literal
from uuid import UUID

import sqlalchemy as sa
from fastapi import Depends, Query

from app.http.paging import Page
from app.http.routing import Json
from infra.errors import InvalidInputError
from infra.schema import Row
from infra.text import storable
from policy.scope import MemberTx
from policy.visibility import Condition
from retrieval import documents as corpus
from retrieval import folders
from retrieval.paths import MOST_BYTES, file_path, prefix_of
from retrieval.tables import documents, versions

_MOST_SOURCES = 200
_REACH = 10


async def _field_filters(
    project_id: UUID | None = None,
    source: str | None = None,
    sensitivity: Literal["PUBLIC", "INTERNAL", "CONFIDENTIAL", "RESTRICTED"] | None = None,
) -> list[Condition]:
    exact = (
        (documents.c.project_id, project_id),
        (documents.c.source, source),
        (documents.c.sensitivity, sensitivity),
    )
    return [column == value for column, value in exact if value is not None]


FieldFilters = Annotated[list[Condition], Depends(_field_filters)]


async def _filters(
    *,
    fields: FieldFilters,
    external_id: str | None = None,
    q: Annotated[str | None, Query(max_length=200)] = None,
    path: Annotated[str | None, Query(max_length=MOST_BYTES)] = None,
    folder: Annotated[str | None, Query(max_length=MOST_BYTES)] = None,
    recursive: bool | None = None,
    pattern: Annotated[str | None, Query(max_length=200)] = None,
) -> list[Condition]:
    conditions = [*fields, *folders.matching(folder, pattern, recursive)]
    if external_id is not None:
        conditions.append(documents.c.external_id == external_id)
    if path is not None:
        conditions.append(documents.c.path == file_path(path))
    if q:
        # In its own collation, only a path's ASCII letters have a case.
        worded = sa.collate(documents.c.path, "default")
        names = documents.c.title, documents.c.external_id, versions.c.filename, worded
        conditions.append(sa.or_(*(name.icontains(q, autoescape=True) for name in names)))
    return conditions


Filters = Annotated[list[Condition], Depends(_filters)]


def _has_status(tx: MemberTx, status: str) -> Condition:
    if status == "READY":
        return versions.c.status == status
    # As a parameter, it would hide from a kept plan that the index of unready versions serves.
    wanted = versions.c.status == sa.literal(status, literal_execute=True)
    unready = sa.select(versions.c.id).where(tx.here(versions), wanted).correlate(None)
    # `IS TRUE` has them hashed once. In a join, a sudden backlog is read again for each document.
    return documents.c.latest_version_id.in_(unready).is_(True)


def page_of(
    tx: MemberTx, page: Page, only: list[Condition], status: str | None
) -> tuple[list[Row], str | None]:
    """The planner does not know a workspace's size, and sorts all of it for each page.

    So the documents next in order are tried first. They fill the page unless the filters are rare.
    """
    found = corpus.visible(tx).where(*only, *([_has_status(tx, status)] if status else []))
    nearby = page.onward(tx.select(documents).with_only_columns(*documents.c["created_at", "id"]))
    near = nearby.limit(_REACH * (page.limit + 1)).cte("near").c
    # The ids keep the join small, and the time keeps a walk along the index short.
    among = (
        documents.c.id == sa.any_(sa.func.array(sa.select(near.id).scalar_subquery())),
        documents.c.created_at >= sa.select(sa.func.min(near.created_at)).scalar_subquery(),
    )
    rows, cursor = page.rows(tx, found.where(*among))
    return (rows, cursor) if cursor else page.rows(tx, found)


def counts(tx: MemberTx, only: list[Condition]) -> dict[str, int]:
    # Postgres drops an outer join that no condition uses.
    joined = documents.outerjoin(versions, corpus.is_latest(tx))
    unready = (sa.func.count().filter(_has_status(tx, s)) for s in ("INGESTING", "FAILED"))
    counted = sa.select(sa.func.count(), *unready).select_from(joined)
    total, ingesting, failed = tx.one(counted.where(corpus.in_library(tx), *only))
    ready = total - ingesting - failed
    return {"total": total, "ingesting": ingesting, "ready": ready, "failed": failed}


def sources(tx: MemberTx) -> list[str]:
    source = documents.c.source
    named = sa.select(source).where(corpus.in_library(tx), source.is_not(None)).distinct()
    return list(tx.execute(named.order_by(source).limit(_MOST_SOURCES)).scalars())


def subfolders(
    tx: MemberTx, folder: str, only: list[Condition], limit: int, cursor: str | None
) -> Json:
    """A page in order of name. Its cursor is the last name."""
    name, inside = folders.subfolders(folder)
    found = sa.select(name, sa.func.count().label("document_count"))
    found = found.where(corpus.in_library(tx), inside, *only)
    if cursor:
        found = found.where(name > _last_name(cursor))
    rows = tx.execute(found.group_by(name).order_by(name).limit(limit + 1)).all()
    items = [{**row._asdict(), "path": prefix_of(folder) + row.name} for row in rows[:limit]]
    if len(rows) <= limit:
        return {"items": items, "next_cursor": None}
    following = base64.urlsafe_b64encode(items[-1]["name"].encode()).decode().rstrip("=")
    return {"items": items, "next_cursor": following}


def _last_name(cursor: str) -> str:
    try:
        return storable(base64.b64decode(cursor + "=" * (-len(cursor) % 4), b"-_", True).decode())
    except ValueError:
        raise InvalidInputError.at("cursor", "is not a `next_cursor` of this list") from None
