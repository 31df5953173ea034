"""Writes and removes a version's passages, postings and vectors.

The caller holds the document's row lock, and calls `finish` last.
"""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID, uuid5

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.models.embedding import Vectors
from infra.schema import Row
from policy.scope import TenantTx
from retrieval.analysis import detect_language, index_terms
from retrieval.keyword import term_hash
from retrieval.tables import chunks, index_statistics
from retrieval.vectors import Space

_SMALLINT = 32767
_CHUNKS_PER_STATEMENT = 200

# COPY is not allowed under row-level security, so rows travel as one JSON array.
_ADD = sa.text("""
    WITH sent AS (
        SELECT * FROM json_to_recordset(CAST(:entries AS json)) AS entry(
            id uuid, start int, "end" int, page int, length int, language text, heading_path jsonb,
            context text, text text, terms bigint[], frequencies smallint[], vector text)
    ), added AS (
        INSERT INTO chunks (workspace_id, document_id, version_id, is_current, id, start, "end",
            page, length, language, heading_path, context, text, terms, frequencies)
        SELECT :workspace, :document, :version, :is_current, id, start, "end",
            page, length, language, heading_path, context, text, terms, frequencies FROM sent
        RETURNING key, id, length, terms, frequencies
    ), posted AS (
        INSERT INTO postings (workspace_id, is_current, term, chunk_key, frequency, length)
        SELECT :workspace, :is_current, term, key, frequency, least(length, 32767)
        FROM added, unnest(terms, frequencies) AS posting(term, frequency)
    )
    INSERT INTO embeddings (workspace_id, chunk_key, space, width, vector)
    SELECT :workspace, key, :space, :width, CAST(vector AS halfvec)
    FROM added JOIN sent USING (id) WHERE vector IS NOT NULL
""")

# By row address, found through whole-key look-ups: no plan may walk the workspace's postings.
_OF_VERSION = """
    postings.ctid = ANY (ARRAY(
        SELECT (SELECT ctid FROM postings p
                WHERE p.workspace_id = c.workspace_id AND p.is_current = c.is_current
                    AND p.term = own.term AND p.chunk_key = c.key)
        FROM chunks c, unnest(c.terms) AS own(term)
        WHERE c.workspace_id = :workspace AND c.version_id = :version))
"""
_REMOVE_POSTINGS = sa.text(f"DELETE FROM postings WHERE {_OF_VERSION}")
_RETIRE_POSTINGS = sa.text(f"UPDATE postings SET is_current = false WHERE {_OF_VERSION}")


@dataclass(frozen=True)
class Entry:
    """A passage as it goes into the index."""

    start: int
    end: int
    page: int | None
    heading_path: Sequence[str]
    context: str
    text: str
    language: str
    terms: Counter[int]


def analysed(passage: str, indexed_text: str, document_language: str) -> tuple[str, Counter[int]]:
    language = detect_language(passage, default=document_language)
    return language, Counter(map(term_hash, index_terms(indexed_text, language)))


class IndexWriter:
    def __init__(self, tx: TenantTx) -> None:
        self._tx = tx
        self._chunks: Counter[tuple[bool, str]] = Counter()
        self._length: Counter[tuple[bool, str]] = Counter()

    def add(
        self,
        version: Row,
        entries: Sequence[Entry],
        embedded: tuple[Space, Vectors] | None,
        *,
        is_current: bool,
    ) -> None:
        space, vectors = embedded or (None, None)
        for first in range(0, len(entries), _CHUNKS_PER_STATEMENT):
            rows = [
                {
                    **vars(entry),
                    "id": str(uuid5(version.id, f"{entry.start}:{entry.end}")),
                    "length": entry.terms.total(),
                    "terms": list(entry.terms),
                    "frequencies": [min(count, _SMALLINT) for count in entry.terms.values()],
                    "vector": space.literal(vectors[at]) if space and vectors is not None else None,
                }
                for at, entry in enumerate(entries[first : first + _CHUNKS_PER_STATEMENT], first)
            ]
            self._tx.execute(
                _ADD,
                {
                    "entries": json.dumps(rows, ensure_ascii=False),
                    "workspace": version.workspace_id,
                    "document": version.document_id,
                    "version": version.id,
                    "is_current": is_current,
                    "space": space.id if space else None,
                    "width": space.width if space else None,
                },
            )
        for entry in entries:
            self._count(is_current, entry.language, 1, entry.terms.total())

    def retire(self, version_id: UUID) -> None:
        """Leave a current version to searches of history."""
        self._tx.execute(_RETIRE_POSTINGS, self._keys(version_id))
        retired = sa.update(chunks).values(is_current=False)
        for chunk in self._each_chunk(retired, version_id):
            self._count(True, chunk.language, -1, -chunk.length)
            self._count(False, chunk.language, 1, chunk.length)

    def remove(self, version_id: UUID) -> None:
        self._tx.execute(_REMOVE_POSTINGS, self._keys(version_id))
        for chunk in self._each_chunk(sa.delete(chunks), version_id):
            self._count(chunk.is_current, chunk.language, -1, -chunk.length)

    def finish(self) -> None:
        """A workspace's writers all meet on its statistics, so they lock them last and in order."""
        rows = [
            {
                "workspace_id": self._tx.scope.workspace_id,
                "is_current": key[0],
                "language": key[1],
                "chunks": self._chunks[key],
                "length": self._length[key],
            }
            for key in sorted(self._chunks)
        ]
        if rows:
            new = insert(index_statistics)
            sums = {n: index_statistics.c[n] + new.excluded[n] for n in ("chunks", "length")}
            upsert = new.on_conflict_do_update(constraint=index_statistics.primary_key, set_=sums)
            self._tx.execute(upsert, rows)

    def _each_chunk(self, change: sa.Update | sa.Delete, version_id: UUID) -> Sequence[Row]:
        change = change.where(self._tx.here(chunks), chunks.c.version_id == version_id)
        return self._tx.execute(
            change.returning(*chunks.c["is_current", "language", "length"])
        ).all()

    def _keys(self, version_id: UUID) -> dict[str, UUID]:
        return {"workspace": self._tx.scope.workspace_id, "version": version_id}

    def _count(self, is_current: bool, language: str, passages: int, length: int) -> None:
        self._chunks[is_current, language] += passages
        self._length[is_current, language] += length
