"""The ingestion job: read, cut, embed, and make the version current in one transaction."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import PurePosixPath

import numpy as np
import sqlalchemy as sa

from infra.errors import Notice, ProviderRefusedError
from infra.models.embedding import Vectors
from infra.schema import Row
from infra.storage import ObjectStorage
from ingestion import chunking, readers
from ingestion.extraction import Extraction, ReadError, ReadWarning, dump_blocks, load_blocks
from ingestion.jobs.lease import Lease, LeaseLostError
from ingestion.jobs.queue import Jobs
from ingestion.kinds import INGEST
from policy.gate import EmbeddingGate
from policy.scope import TenantTx
from retrieval.analysis import ANALYSIS_VERSION, detect_language
from retrieval.documents import class_of, content_of, held_classes
from retrieval.index import Entry, IndexWriter, analysed
from retrieval.tables import contents, documents, versions
from retrieval.vectors import Space

# With windows of up to 8,192 tokens, this stays under OpenAI's 300,000 tokens a request.
_PASSAGES_PER_CALL = 32
_KEYWORDS_ONLY: Notice = {
    "code": "KEYWORDS_ONLY",
    "message": "The document's class is above the embedding provider's ceiling, "
    "so it is indexed for keyword search only.",
}


class Ingest:
    kind = INGEST

    def __init__(self, storage: ObjectStorage, embedder: EmbeddingGate, jobs: Jobs) -> None:
        self._jobs = jobs
        self._storage = storage
        self._embedder = embedder

    def run(self, lease: Lease) -> None:
        with lease.transaction(stage="READING", progress=0) as tx:
            version = _version(tx, lease)
            document = _document(tx, version)
            content = content_of(tx, version, *contents.c)
        extraction = self._extract(version, content)
        title = document.title or extraction.title or PurePosixPath(version.filename or "").stem
        entries = self._cut(extraction, title)
        embedded = self._embed(lease, version, document, entries)
        with lease.succeeding() as tx:
            latest = _document(tx, version, lock=True)
            _publish(tx, _version(tx, lease), latest, extraction, entries, embedded)
            reclassified = not embedded and self._embedder.admits(class_of(latest))
            if latest.title != document.title or reclassified:
                self._jobs.add(tx, INGEST, version.id, **lease.job.arguments)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        # A version that was ready goes on serving from the index that it had.
        unready = (versions.c.id == job.subject_id) & (versions.c.status == "INGESTING")
        tx.update(versions, unready, status="FAILED", error=error)

    def _extract(self, version: Row, content: Row) -> Extraction:
        # Citations point into the stored text, so a file that was read is never read again.
        if content.text is not None:
            stored = content.structure
            warnings = tuple(ReadWarning(**warning) for warning in stored["warnings"])
            blocks = load_blocks(stored["blocks"])
            return Extraction(
                content.text,
                blocks,
                warnings,
                version.content_type,
                stored["title"],
                version.page_count,
            )
        if content.original is not None:
            return readers.read_text(content.original.decode())
        with self._storage.as_file(version.object_key) as path:
            return readers.read(path, filename=version.filename, content_type=version.content_type)

    def _cut(self, extraction: Extraction, title: str) -> list[Entry]:
        text = extraction.text
        document_language = detect_language(text[:20_000])
        entries = []
        for piece in chunking.chunk(
            text,
            extraction.blocks,
            title=title or None,
            count_tokens=self._embedder.count_tokens,
            window=self._embedder.window,
        ):
            passage = text[piece.start : piece.end]
            indexed = chunking.indexed_text(piece.context, passage)
            place = (piece.start, piece.end, piece.page, piece.heading_path, piece.context)
            entries.append(Entry(*place, passage, *analysed(passage, indexed, document_language)))
        if not entries:
            raise ReadError("The document has no text to search.", code=ReadError.NO_TEXT)
        return entries

    def _embed(
        self, lease: Lease, version: Row, document: Row, entries: Sequence[Entry]
    ) -> tuple[Space, Vectors] | None:
        parts: list[Vectors] = []
        for first in range(0, len(entries), _PASSAGES_PER_CALL):
            if first or self._embedder.remote:
                # The class is read again before each call, as it may have been raised meanwhile.
                progress = 0.1 + 0.8 * first / len(entries)
                with lease.transaction(stage="EMBEDDING", progress=progress) as tx:
                    document = _document(tx, version)
            sensitivity = class_of(document)
            if not self._embedder.admits(sensitivity):
                return None
            texts = [
                chunking.indexed_text(entry.context, entry.text)
                for entry in entries[first : first + _PASSAGES_PER_CALL]
            ]
            parts.append(self._embedder.embed(lease.tenant, texts, sensitivity))
        if len({part.shape[1] for part in parts}) > 1:
            raise ProviderRefusedError("The embedding provider changed the size of its vectors.")
        return Space(self._embedder.name, parts[0].shape[1]), np.concatenate(parts)


def _version(tx: TenantTx, lease: Lease) -> Row:
    version = tx.execute(tx.select(versions, versions.c.id == lease.subject_id)).first()
    if version is None:
        raise LeaseLostError
    return version


def _document(tx: TenantTx, version: Row, *, lock: bool = False) -> Row:
    found = tx.select(
        documents, documents.c.id == version.document_id, documents.c.deleted_at.is_(None)
    ).add_columns(held_classes(tx, version.id))
    document = tx.execute(found.with_for_update() if lock else found).first()
    if document is None:
        raise LeaseLostError  # Deleting the document cancelled this job.
    return document


def _publish(
    tx: TenantTx,
    version: Row,
    document: Row,
    extraction: Extraction,
    entries: Sequence[Entry],
    embedded: tuple[Space, Vectors] | None,
) -> None:
    """`document` is locked, so of two versions that race, the higher number ends up current."""
    index = IndexWriter(tx)
    warnings = [asdict(warning) for warning in extraction.warnings]
    this = versions.c.id == version.id
    is_current = document.current_version_id == version.id
    if version.status == "READY":
        index.remove(version.id)
    else:
        structure = {
            "title": extraction.title,
            "blocks": dump_blocks(extraction.blocks),
            "warnings": warnings,
        }
        mine = contents.c.version_id == version.id
        tx.update(contents, mine, text=extraction.text, structure=structure)
        is_current = _take_over(tx, index, version, document)
    index.add(version, entries, embedded, is_current=is_current)
    tx.update(
        versions,
        this,
        status="READY",
        error=None,
        content_type=extraction.media_type,
        page_count=extraction.page_count,
        warnings=warnings if embedded else [*warnings, _KEYWORDS_ONLY],
        analysis_version=ANALYSIS_VERSION,
        embedding_space=embedded[0].id if embedded else None,
    )
    index.finish()


def _take_over(tx: TenantTx, index: IndexWriter, version: Row, document: Row) -> bool:
    now = tx.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    if serving := document.current_version_id:
        older = (versions.c.id == serving) & (versions.c.number < version.number)
        if not tx.update(versions, older, current_until=now):
            return False
        index.retire(serving)
    tx.update(versions, versions.c.id == version.id, current_from=now)
    tx.update(documents, documents.c.id == document.id, current_version_id=version.id)
    return True
