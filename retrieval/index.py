"""Writes and removes versions' passages, postings and vectors."""

import hashlib
import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid5

import numpy as np
import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.models.embedding import Vectors
from infra.schema import Row
from policy.scope import TenantTx
from retrieval import markup
from retrieval.analysis import detect_language, index_terms
from retrieval.analysis.initials import initial_terms
from retrieval.postings import KEYS_PER_BLOCK, Batch, term_hash
from retrieval.tables import chunks, embeddings, index_state, index_statistics
from retrieval.vectors import Space

_CHUNKS_PER_STATEMENT = 256

# COPY is not allowed under row-level security, so rows travel as one JSON array.
_ADD = sa.text("""
    WITH sent AS (
        SELECT * FROM json_to_recordset(CAST(:rows AS json)) AS entry(
            key bigint, id uuid, document_id uuid, version_id uuid, is_current boolean, start int,
            "end" int, page int, sheet text, length int, language text, heading_path jsonb,
            context text, text text, digest uuid, terms bigint[], frequencies smallint[],
            space uuid, vectors json)
    ), added AS (
        INSERT INTO chunks (workspace_id, key, id, document_id, version_id, is_current, start,
            "end", page, sheet, length, language, heading_path, context, text, digest, terms,
            frequencies, space)
        SELECT :workspace, key, id, document_id, version_id, is_current, start,
            "end", page, sheet, length, language, heading_path, context, text, digest, terms,
            frequencies, space FROM sent
    )
    INSERT INTO embeddings (workspace_id, chunk_key, space, width, vector)
    SELECT :workspace, key, one.space, one.width, CAST(one.vector AS halfvec)
    FROM sent, json_to_recordset(vectors) AS one(space uuid, width smallint, vector text)
""")


@dataclass
class Entry:
    """A passage as it goes into the index."""

    place: dict[str, Any]
    """`start`, `end`, `page`, `sheet`, `heading_path` and `context`."""
    text: str
    indexed_text: str
    vector: Vectors | None = None
    language: str = ""
    terms: Counter[int] | None = None
    multilingual_vector: Vectors | None = None

    @property
    def digest(self) -> UUID:
        """Equal for passages that would get the same vector."""
        return UUID(bytes=hashlib.blake2b(self.indexed_text.encode(), digest_size=16).digest())

    def analyse(self, document_language: str | None) -> None:
        """Only the first call does the work. Pass None when the passage is the whole document."""
        if self.terms is not None:
            return
        known = {"default": document_language} if document_language else {}
        self.language = detect_language(markup.plain(self.text), **known)
        terms = index_terms(self.indexed_text, self.language) + initial_terms(self.indexed_text)
        self.terms = Counter(map(term_hash, terms))


def passages_of(
    tx: TenantTx, version_id: UUID, space: Space | None
) -> Sequence[tuple[Row, Vectors | None]]:
    """A version's passages in order, each with its vector in `space` if it has one."""
    vector = sa.select(sa.func.halfvec_send(embeddings.c.vector)).where(
        tx.here(embeddings),
        embeddings.c.chunk_key == chunks.c.key,
        embeddings.c.space == (space.id if space else None),
    )
    found = tx.select(chunks, chunks.c.version_id == version_id).order_by(chunks.c.start)
    columns = chunks.c.text, chunks.c.digest, vector.scalar_subquery().label("vector")
    # pgvector's binary form is four bytes of header, then big-endian half floats.
    return [
        (row, np.frombuffer(row.vector, ">f2", space.dimensions, 4).astype(np.float32))
        if space and row.vector
        else (row, None)
        for row in tx.execute(found.with_only_columns(*columns))
    ]


class IndexWriter:
    """A workspace's writers take turns. Lock the documents first, and call `finish` last."""

    def __init__(self, tx: TenantTx) -> None:
        self._tx = tx
        self._next_key: int = lock_state(tx).next_key
        self._rows: list[dict[str, Any]] = []
        self._added: dict[bool, list[tuple[int, Counter[int]]]] = {True: [], False: []}
        self._chunks: Counter[tuple[bool, str]] = Counter()
        self._length: Counter[tuple[bool, str]] = Counter()

    def add(
        self,
        version: Row,
        entries: Sequence[Entry],
        model: str,
        *,
        is_current: bool,
        multilingual_model: str = "",
    ) -> None:
        for entry in entries:
            assert entry.terms is not None
            row = {
                **entry.place,
                "key": self._next_key,
                "id": uuid5(version.id, f"{entry.place['start']}:{entry.place['end']}"),
                "document_id": version.document_id,
                "version_id": version.id,
                "is_current": is_current,
                "text": entry.text,
                "digest": entry.digest,
                "language": entry.language,
                "length": entry.terms.total(),
                "terms": list(entry.terms),
                "frequencies": list(entry.terms.values()),
            }
            if entry.vector is not None:
                row["space"] = Space(model, len(entry.vector)).id
            # An operator may have named one model as both.
            vectors = {multilingual_model: entry.multilingual_vector, model: entry.vector}
            row["vectors"] = [_stored(name, v) for name, v in vectors.items() if v is not None]
            self._rows.append(row)
            self._added[is_current].append((self._next_key, entry.terms))
            self._count(is_current, entry.language, 1, entry.terms.total())
            self._next_key += 1
            if len(self._rows) >= _CHUNKS_PER_STATEMENT:
                self._flush_rows()

    def retire(self, version_id: UUID) -> None:
        """Leave a current version to searches of history."""
        for chunk, terms in self._take(
            sa.update(chunks).values(is_current=False), version_id, True
        ):
            self._added[False].append((chunk.key, terms))
            self._count(False, chunk.language, 1, chunk.length)

    def remove(self, version_id: UUID) -> None:
        for is_current in (True, False):
            self._take(sa.delete(chunks), version_id, is_current)

    def finish(self) -> None:
        self._flush()
        self._tx.update(index_state, next_key=self._next_key)
        if self._chunks:
            rows = [
                {
                    "workspace_id": self._tx.scope.workspace_id,
                    "is_current": key[0],
                    "language": key[1],
                    "chunks": count,
                    "length": self._length[key],
                }
                for key, count in self._chunks.items()
            ]
            new = insert(index_statistics)
            sums = {n: index_statistics.c[n] + new.excluded[n] for n in ("chunks", "length")}
            upsert = new.on_conflict_do_update(constraint=index_statistics.primary_key, set_=sums)
            self._tx.execute(upsert, rows)

    def _flush_rows(self) -> None:
        if self._rows:
            rows = json.dumps(self._rows, ensure_ascii=False, default=str)
            self._tx.execute(_ADD, {"rows": rows, "workspace": self._tx.scope.workspace_id})
            self._rows.clear()

    def _flush(self) -> None:
        self._flush_rows()
        for is_current, passages in self._added.items():
            for first in range(0, len(passages), KEYS_PER_BLOCK):
                Batch(passages[first : first + KEYS_PER_BLOCK]).add(self._tx, is_current=is_current)
            passages.clear()

    def _take(
        self, change: sa.Update | sa.Delete, version_id: UUID, is_current: bool
    ) -> list[tuple[Row, Counter[int]]]:
        """Apply `change` to the version's chunks, and take them out of the keyword index."""
        self._flush()  # The version may have been added by this very writer.
        change = change.where(
            self._tx.here(chunks),
            chunks.c.version_id == version_id,
            chunks.c.is_current == is_current,
        )
        columns = chunks.c["key", "language", "length", "terms", "frequencies"]
        taken = [
            (chunk, Counter(dict(zip(chunk.terms, chunk.frequencies, strict=True))))
            for chunk in self._tx.execute(change.returning(*columns))
        ]
        if taken:
            Batch((chunk.key, terms) for chunk, terms in taken).remove(
                self._tx, is_current=is_current
            )
        for chunk, _ in taken:
            self._count(is_current, chunk.language, -1, -chunk.length)
        return taken

    def _count(self, is_current: bool, language: str, passages: int, length: int) -> None:
        self._chunks[is_current, language] += passages
        self._length[is_current, language] += length


def _stored(model: str, vector: Vectors) -> dict[str, Any]:
    space = Space(model, len(vector))
    return {"space": space.id, "width": space.width, "vector": space.literal(vector)}


def lock_state(tx: TenantTx) -> Row:
    new = insert(index_state).values(workspace_id=tx.scope.workspace_id)
    unchanged = {"next_key": index_state.c.next_key}
    locked = new.on_conflict_do_update(constraint=index_state.primary_key, set_=unchanged)
    return tx.one(locked.returning(index_state))
