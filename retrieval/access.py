"""The read predicate and a query's filters, applied in SQL to passages.

The `OFFSET 0`s keep the planner from rewriting look-ups by key as joins over the whole workspace.
"""

from collections.abc import Container, Sequence, Set
from itertools import islice
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from infra.schema import integer_array
from policy.scope import MemberTx, Scope
from policy.visibility import Condition, not_held, readable
from retrieval import folders
from retrieval.query import Filters, RetrievalQuery
from retrieval.tables import access_holds, chunks, documents, versions

Select = sa.Select[*tuple[Any, ...]]

_ZERO = sa.literal_column("0", sa.Integer)
_CHECKED_BY_KEY = 1000


def readable_chunks(scope: Scope, query: RetrievalQuery | None, *columns: sa.Column[Any]) -> Select:
    """Select columns of chunks and documents, for those of the parameter `keys` that pass."""
    keys = sa.cast(sa.bindparam("keys", type_=sa.Text), ARRAY(sa.BigInteger))
    wanted = sa.func.unnest(keys).table_valued("key").render_derived("wanted")
    chunk = sa.select(chunks).where(
        chunks.c.workspace_id == scope.workspace_id,
        chunks.c.key == wanted.c.key,
        not_held(scope, access_holds, chunks.c.version_id),
    )
    if query and query.current_only:
        chunk = chunk.where(chunks.c.is_current)
    elif query and query.as_of:
        version = _versions(scope, query).where(versions.c.id == chunks.c.version_id)
        chunk = chunk.where(version.correlate(chunks).exists())
    found = chunk.correlate(wanted).offset(_ZERO).lateral("chunk")
    document = _documents(scope, query).where(documents.c.id == found.c.document_id)
    owner = document.correlate(found).offset(_ZERO).lateral("document")
    selected = [(found if c.table is chunks else owner).c[c.name] for c in (chunks.c.key, *columns)]
    return sa.select(*selected).select_from(wanted.join(found, sa.true()).join(owner, sa.true()))


def admitted(
    tx: MemberTx, query: RetrievalQuery, keys: set[int], space_id: UUID | None
) -> dict[int, bool]:
    """Those of the keys that the caller's query may return, each with whether it has a vector."""

    def build() -> Select:
        found = readable_chunks(tx.scope, query, chunks.c.space).subquery()
        has_vector = found.c.space == sa.bindparam("space")
        return sa.select(sa.func.array_agg(found.c.key), sa.func.array_agg(has_vector))

    terms = {"keys": integer_array(keys), "space": space_id}
    if query.current_only and query.filters == Filters():
        passed = tx.first(tx.scope.statement("admitted", build), **terms)
    else:
        passed = tx.execute(build(), terms).one()
    return dict(zip(passed[0] or (), passed[1] or (), strict=True))


def languages(tx: MemberTx, keys: Set[int]) -> dict[int, str]:
    """Return the language of each of these passages that the caller may read."""
    statement = tx.scope.statement(
        "languages", lambda: readable_chunks(tx.scope, None, chunks.c.language)
    )
    return {row.key: row.language for row in tx.rows(statement, keys=integer_array(keys))}


def any_replaced(tx: MemberTx, query: RetrievalQuery, keys: Set[int]) -> bool:
    """Say whether any of these passages has left the index that the query reads."""
    these = chunks.c.key == sa.any_(sa.literal(list(keys), ARRAY(sa.BigInteger)))
    found = tx.select(chunks, these, *([chunks.c.is_current] if query.current_only else ()))
    return bool(tx.execute(found.with_only_columns(sa.func.count())).scalar_one() < len(keys))


def readable_among(
    tx: MemberTx, query: RetrievalQuery, keys: Sequence[int], most: int
) -> list[int]:
    """Return the first of the keys that the caller's query may return, and `most` at most."""
    first = keys[:_CHECKED_BY_KEY]
    allowed: Container[int] = admitted(tx, query, set(first), None) if first else ()
    if len(keys) > len(first) and sum(key in allowed for key in first) < most:
        allowed = set(every_key(tx, query))
    return list(islice((key for key in keys if key in allowed), most))


def every_key(tx: MemberTx, query: RetrievalQuery) -> list[int]:
    """All that the caller's query may return. Its cost grows with the workspace's documents."""
    document = _documents(tx.scope, query).offset(_ZERO).subquery("document")
    version = _versions(tx.scope, query).where(
        versions.c.document_id == document.c.id, not_held(tx.scope, access_holds, versions.c.id)
    )
    found = version.correlate(document).offset(_ZERO).lateral("version")
    chunk = tx.select(chunks, chunks.c.version_id == found.c.id).correlate(found)
    passage = chunk.offset(_ZERO).lateral("chunk")
    joined = document.join(found, sa.true()).join(passage, sa.true())
    return (
        tx.execute(sa.select(sa.func.array_agg(passage.c.key)).select_from(joined)).scalar() or []
    )


def _versions(scope: Scope, query: RetrievalQuery) -> Select:
    found = sa.select(versions.c.id).where(versions.c.workspace_id == scope.workspace_id)
    since, until = versions.c.current_from, versions.c.current_until
    if query.as_of:
        return found.where(since <= query.as_of, until.is_(None) | (until > query.as_of))
    return found if query.history else found.where(since.is_not(None), until.is_(None))


def _documents(scope: Scope, query: RetrievalQuery | None) -> Select:
    narrowed = filter_conditions(query.filters) if query else ()
    return sa.select(documents).where(readable(scope, documents), *narrowed)


def filter_conditions(filters: Filters) -> list[Condition]:
    document = documents.c
    conditions: list[Condition] = [
        column.in_(allowed)
        for column, allowed in (
            (document.project_id, filters.project_ids),
            (document.id, filters.document_ids),
            (document.source, filters.sources),
        )
        if allowed is not None
    ]
    conditions.append(
        document.attached_as.is_not(None) if filters.attached else document.attached_as.is_(None)
    )
    if filters.created_after:
        conditions.append(document.created_at > filters.created_after)
    if filters.created_before:
        conditions.append(document.created_at < filters.created_before)
    if filters.metadata:
        conditions.append(document.metadata.contains(filters.metadata))
    return conditions + folders.matching(filters.folder, recursive=True)
