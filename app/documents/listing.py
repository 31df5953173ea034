"""Narrowing and counting the library."""

from typing import Annotated, Literal
from uuid import UUID

import sqlalchemy as sa
from fastapi import Depends, Query

from policy.scope import MemberTx
from policy.visibility import Condition
from retrieval import documents as corpus
from retrieval.tables import documents, versions

_MOST_SOURCES = 200


async def _filters(
    project_id: UUID | None = None,
    external_id: str | None = None,
    source: str | None = None,
    sensitivity: Literal["PUBLIC", "INTERNAL", "CONFIDENTIAL", "RESTRICTED"] | None = None,
    q: Annotated[str | None, Query(max_length=200)] = None,
) -> list[Condition]:
    exact = (
        (documents.c.project_id, project_id),
        (documents.c.external_id, external_id),
        (documents.c.source, source),
        (documents.c.sensitivity, sensitivity),
    )
    conditions = [column == value for column, value in exact if value is not None]
    if q:
        names = documents.c.title, documents.c.external_id, versions.c.filename
        conditions.append(sa.or_(*(name.icontains(q, autoescape=True) for name in names)))
    return conditions


Filters = Annotated[list[Condition], Depends(_filters)]


def found(tx: MemberTx, only: list[Condition], status: str | None) -> corpus.Select:
    listed = corpus.visible(tx).where(*only)
    return listed.where(versions.c.status == status) if status else listed


def counts(tx: MemberTx, only: list[Condition]) -> dict[str, int]:
    grouped = found(tx, only, None).with_only_columns(versions.c.status, sa.func.count())
    counted = {"ingesting": 0, "ready": 0, "failed": 0}
    counted |= {status.lower(): n for status, n in tx.execute(grouped.group_by(versions.c.status))}
    return {**counted, "total": sum(counted.values())}


def sources(tx: MemberTx) -> list[str]:
    source = documents.c.source
    named = corpus.visible(tx).where(source.is_not(None)).with_only_columns(source).distinct()
    return list(tx.execute(named.order_by(source).limit(_MOST_SOURCES)).scalars())
