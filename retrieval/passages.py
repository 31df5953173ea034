"""Loads the passages that a ranking chose."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from pgvector.sqlalchemy import HALFVEC

from infra.schema import integer_array
from policy.scope import MemberTx
from retrieval.access import readable_chunks
from retrieval.documents import class_of, held_classes, title_of
from retrieval.indexed_text import document_name
from retrieval.query import Passage
from retrieval.tables import chunks, documents, embeddings, versions
from retrieval.vectors import Probe


def _statement(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    statement = readable_chunks(
        tx.scope,
        None,
        *chunks.c["id", "document_id", "version_id", "text", "context", "language"],
        *chunks.c["start", "page", "sheet", "heading_path"],
        *documents.c["external_id", "title", "path", "sensitivity"],
    )
    chunk = statement.selected_columns
    filename = sa.select(versions.c.filename).where(
        tx.here(versions), versions.c.id == chunk.version_id
    )
    # A subquery, so that the vector is parsed once.
    probe = sa.select(sa.cast(sa.bindparam("probe", type_=sa.Text), HALFVEC())).scalar_subquery()
    similarity = sa.select(-embeddings.c.vector.op("<#>", return_type=sa.Double)(probe)).where(
        tx.here(embeddings),
        embeddings.c.chunk_key == chunk["key"],
        embeddings.c.space == sa.bindparam("space"),
    )
    return statement.add_columns(
        filename.scalar_subquery().label("filename"),
        similarity.scalar_subquery().label("similarity"),
        held_classes(tx, chunk.version_id),
    )


def in_order(
    tx: MemberTx, ranking: Sequence[tuple[int, float]], probe: Probe | None, at_a_time: int
) -> Iterator[Passage]:
    """Loads more only if more are asked for, as when duplicates have been dropped."""
    start, end = 0, at_a_time
    while start < len(ranking):
        yield from _load(tx, dict(ranking[start:end]), probe)
        start, end = end, end * 3


def opening(tx: MemberTx, version_id: UUID, count: int, skipped: int = 0) -> list[Passage]:
    """A version's first passages, if the caller may read it."""
    keys = tx.select(chunks, chunks.c.version_id == version_id).with_only_columns(chunks.c.key)
    first = tx.execute(keys.order_by(chunks.c.start).offset(skipped).limit(count)).scalars()
    return _load(tx, dict.fromkeys(first, 0.0), None)


def by_label(tx: MemberTx, keys: Mapping[int, int]) -> dict[int, Passage]:
    """Those of the passages that the caller may read, each under its key's label."""
    found = {p.key: p for p in _load(tx, dict.fromkeys(keys.values(), 0.0), None)} if keys else {}
    return {label: found[key] for label, key in keys.items() if key in found}


def _load(tx: MemberTx, scores: Mapping[int, float], probe: Probe | None) -> list[Passage]:
    terms = {
        "keys": integer_array(scores),
        "probe": probe.literal if probe else None,
        "space": probe.space.id if probe else None,
    }
    found = tx.rows(tx.scope.statement("passages", lambda: _statement(tx)), **terms)
    rows = {row.key: row for row in found}
    return [
        Passage(
            key=key,
            chunk_id=row.id,
            document_id=row.document_id,
            version_id=row.version_id,
            external_id=row.external_id,
            title=title_of(row),
            filename=row.filename,
            sensitivity=class_of(row),
            text=row.text,
            context=row.context,
            language=row.language,
            start=row.start,
            page=row.page,
            sheet=row.sheet,
            heading_path=row.heading_path,
            score=score,
            similarity=row.similarity,
            name=document_name(row.path, row.filename),
        )
        for key, score in scores.items()
        if (row := rows.get(key))
    ]
