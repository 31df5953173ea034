"""Loads the passages that a ranking chose."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from policy.scope import MemberTx
from retrieval.candidates import admitted
from retrieval.documents import class_of, held_classes
from retrieval.query import Passage
from retrieval.tables import chunks, documents, embeddings, versions
from retrieval.vectors import Probe


def readable_chunks(
    tx: MemberTx, keys: list[int], *columns: sa.Column[Any]
) -> sa.Select[*tuple[Any, ...]]:
    wanted = (
        sa.func.unnest(sa.literal(keys, ARRAY(sa.BigInteger)))
        .table_valued("key")
        .render_derived("wanted")
    )
    found = admitted(tx, wanted.c.key, None, chunks.c.key, *columns)
    return sa.select(found).select_from(wanted.join(found, sa.true()))


def load(tx: MemberTx, scores: Mapping[int, float], probe: Probe | None) -> list[Passage]:
    """Return the passages in the order of `scores`."""
    statement = readable_chunks(
        tx,
        list(scores),
        *chunks.c["id", "document_id", "version_id", "text", "context", "language"],
        *chunks.c["start", "page", "heading_path"],
        *documents.c["external_id", "title", "sensitivity"],
    )
    chunk = statement.selected_columns
    filename = sa.select(versions.c.filename).where(
        tx.here(versions), versions.c.id == chunk.version_id
    )
    similarity: sa.ColumnElement[Any] = sa.null()
    if probe:
        similarity = (
            sa.select(-probe.distance(embeddings.c.vector))
            .where(
                tx.here(embeddings),
                embeddings.c.chunk_key == chunk["key"],
                embeddings.c.space == probe.space.id,
            )
            .scalar_subquery()
        )
    statement = statement.add_columns(
        filename.scalar_subquery().label("filename"),
        similarity.label("similarity"),
        held_classes(tx, chunk.version_id),
    )
    rows = {row.key: row for row in tx.execute(statement)}
    return [
        Passage(
            chunk_id=row.id,
            document_id=row.document_id,
            version_id=row.version_id,
            external_id=row.external_id,
            title=row.title or row.filename,
            filename=row.filename,
            sensitivity=class_of(row),
            text=row.text,
            context=row.context,
            language=row.language,
            start=row.start,
            page=row.page,
            heading_path=row.heading_path,
            score=score,
            similarity=row.similarity,
        )
        for key, score in scores.items()
        if (row := rows.get(key))
    ]
