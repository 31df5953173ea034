"""A saved search's results, kept as places in versions. Their text is read when they are shown."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.conversations.tables import runs
from ingestion.jobs.lease import Lease
from policy.scope import MemberTx
from retrieval.documents import readable_classes, title_of
from retrieval.query import Passage
from retrieval.tables import chunks, contents, documents, versions

Json = dict[str, Any]


def keep(lease: Lease, passages: Sequence[Passage]) -> None:
    kept = [
        {
            "chunk_id": str(passage.chunk_id),
            "version_id": str(passage.version_id),
            "score": passage.score,
            "locator": {k: v for k, v in passage.locator().items() if isinstance(v, int)},
        }
        for passage in passages
    ]
    with lease.transaction() as tx:
        tx.update(runs, runs.c.id == lease.subject_id, results=kept)


def shown(tx: MemberTx, kept: Sequence[Json]) -> list[Json]:
    readable = readable_classes(tx, {UUID(result["version_id"]) for result in kept})
    found = (_passage(tx, result) for result in kept if UUID(result["version_id"]) in readable)
    return list(filter(None, found))


def _passage(tx: MemberTx, result: Json) -> Json | None:
    start, end = result["locator"]["start"], result["locator"]["end"]
    # Indexing again can cut the text differently, and the passage then has no context.
    same = tx.select(
        chunks, chunks.c.version_id == versions.c.id, chunks.c.id == result["chunk_id"]
    ).lateral()
    row = tx.execute(
        sa.select(
            *versions.c["document_id", "filename"],
            *documents.c["external_id", "title", "path"],
            sa.func.coalesce(
                same.c.text, sa.func.substr(contents.c.text, start + 1, end - start)
            ).label("text"),
            sa.func.coalesce(same.c.context, "").label("context"),
            *same.c["heading_path", "sheet"],
        )
        .select_from(versions.join(documents).join(contents).outerjoin(same, sa.true()))
        .where(tx.here(versions), versions.c.id == result["version_id"])
    ).first()
    if row is None:
        return None
    named = {name: value for name in ("heading_path", "sheet") if (value := getattr(row, name))}
    return {
        **row._asdict(),
        "title": title_of(row),
        **result,
        "locator": {**result["locator"], **named},
    }
