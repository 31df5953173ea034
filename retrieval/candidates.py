"""The step that every stage of a search ends in: keep only what the caller may read."""

from typing import Any

import sqlalchemy as sa

from policy.scope import MemberTx
from policy.visibility import Condition, not_held, readable
from retrieval.query import RetrievalQuery
from retrieval.tables import access_holds, chunks, documents, versions


def admitted(
    tx: MemberTx, chunk_key: sa.ColumnElement[Any], query: RetrievalQuery | None, *columns: Any
) -> sa.FromClause:
    """Join this to rows with a chunk key, to drop those that the predicate or the query excludes.

    The `OFFSET 0`s keep the planner from rewriting these look-ups as joins. They then run one row
    at a time in the order of the ranking, and stop as soon as its LIMIT is met.
    """
    chunk = tx.select(chunks, chunks.c.key == chunk_key).correlate_except(chunks)
    chunk = chunk.where(not_held(tx.scope, access_holds, chunks.c.version_id))
    if query:
        chunk = chunk.where(*_version_conditions(tx, query))
    found = chunk.offset(sa.literal_column("0")).lateral("chunk")
    document = sa.select(documents).where(
        documents.c.id == found.c.document_id,
        readable(tx.scope, documents),
        *(_filter_conditions(query) if query else ()),
    )
    owner = document.correlate(found).offset(sa.literal_column("0")).lateral("document")
    selected = [(found if c.table is chunks else owner).c[c.name] for c in columns]
    return (
        sa.select(*selected or [found.c.key])
        .select_from(found.join(owner, sa.true()))
        .lateral("admitted")
    )


def _version_conditions(tx: MemberTx, query: RetrievalQuery) -> list[Condition]:
    if query.as_of is None:
        return [] if query.history else [chunks.c.is_current]
    then_current = tx.select(
        versions,
        versions.c.id == chunks.c.version_id,
        versions.c.current_from <= query.as_of,
        versions.c.current_until.is_(None) | (versions.c.current_until > query.as_of),
    )
    return [then_current.correlate(chunks).exists()]


def _filter_conditions(query: RetrievalQuery) -> list[Condition]:
    filters, document = query.filters, documents.c
    conditions: list[Condition] = [
        column.in_(allowed)
        for column, allowed in (
            (document.project_id, filters.project_ids),
            (document.id, filters.document_ids),
            (document.source, filters.sources),
        )
        if allowed is not None
    ]
    if filters.created_after:
        conditions.append(document.created_at > filters.created_after)
    if filters.created_before:
        conditions.append(document.created_at < filters.created_before)
    if filters.metadata:
        conditions.append(document.metadata.contains(filters.metadata))
    return conditions
