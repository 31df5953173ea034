"""The ingestion job: read, cut, embed, and publish. Short texts go through it many at a time."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress

from infra.errors import CitewellError, Notice
from infra.schema import Row
from infra.storage import ObjectStorage
from ingestion import readers, reindexing
from ingestion.drafts import Draft, load_drafts, reload_documents
from ingestion.extraction import Extraction
from ingestion.jobs.lease import Lease
from ingestion.jobs.queue import Jobs
from ingestion.kinds import INGEST, LIGHT_BYTES
from ingestion.library import fail_version
from ingestion.parsing import Parsers
from ingestion.publishing import publish
from policy.scope import TenantTx
from policy.sensitivity import highest
from retrieval import multilingual, settings
from retrieval.documents import class_of
from retrieval.index import Entry, passages_of
from retrieval.models import SearchModels
from retrieval.vectors import Space

Announce = Callable[[TenantTx, Jobs, Sequence[Row], str, str | None], None]

# With windows of up to 8,192 tokens, this stays under OpenAI's 300,000 tokens a request.
_PASSAGES_PER_CALL = 32
_READ, _EMBEDDED = 0.2, 0.9


def _give_way() -> None:
    """Answers share the process, and must get a core first. Only Linux ranks single threads."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(10)


class Ingest:
    kind = INGEST

    def __init__(
        self,
        storage: ObjectStorage,
        parsers: Parsers,
        models: SearchModels,
        jobs: Jobs,
        announce: Announce,
    ) -> None:
        self._storage = storage
        self._parsers = parsers
        self._models = models
        self._embedder = models.embedder
        self._jobs = jobs
        self._announce = announce
        self._cores = ThreadPoolExecutor(os.cpu_count(), "embedding", _give_way)

    def run(self, lease: Lease) -> None:
        with lease.transaction(stage="READING", progress=0) as tx:
            drafts = load_drafts(tx, lease.jobs)
            wants_multilingual = settings.current(tx).multilingual
        missing = self._embedder.missing()
        for draft in drafts:
            draft.extraction = draft.stored_extraction() or self._read(lease, draft)
            self._cut(lease, draft, reuse=not missing)
        if not missing:
            self._embed(lease, drafts)
        for draft in drafts:
            for entry in draft.entries:
                entry.analyse(draft.language)
        is_multilingual = wants_multilingual and not self._models.multilingual.missing()
        for draft in drafts if is_multilingual else ():
            self._embed_multilingually(lease, draft)
        if len(drafts) == 1 and len(drafts[0].entries) > _PASSAGES_PER_CALL:
            lease.report("INDEXING", _EMBEDDED)
        with lease.succeeding() as tx:
            outdated = publish(tx, drafts, self._models, missing)
            # The setting is read again, now that the index is locked against its change.
            if missing or (not is_multilingual and settings.current(tx).multilingual):
                reindexing.check_later(tx, self._jobs)
            for draft in outdated:
                self._jobs.add(tx, INGEST, draft.version.id, **draft.job.arguments)
            self._announce_asked_for(tx, lease.jobs, "SUCCEEDED", None)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        fail_version(tx, job, error)
        self._announce_asked_for(tx, [job], "FAILED", error["code"])

    def _announce_asked_for(
        self, tx: TenantTx, ended: Sequence[Row], status: str, code: str | None
    ) -> None:
        # Re-indexing for a new model has no principal. It and attachments are nobody's news.
        if asked_for := [
            job for job in ended if job.principal_id and "private" not in job.arguments
        ]:
            self._announce(tx, self._jobs, asked_for, status, code)

    def _read(self, lease: Lease, draft: Draft) -> Extraction:
        def progress(fraction: float) -> None:
            lease.report("READING", _READ * fraction)

        version, original = draft.version, draft.content.original
        if original is not None and len(original) <= LIGHT_BYTES:
            return readers.read_text(original.decode())
        if original is not None:
            return self._parsers.read_text(original.decode(), progress=progress)
        try:
            with self._storage.as_file(version.object_key) as path:
                return self._parsers.read(
                    path,
                    filename=version.filename,
                    content_type=version.content_type,
                    progress=progress,
                )
        except FileNotFoundError:
            message = "The file is missing from the store. Upload it again."
            raise CitewellError(message, code="FILE_MISSING") from None

    def _cut(self, lease: Lease, draft: Draft, *, reuse: bool) -> None:
        """Keep the passages that the serving version had, so that their vectors serve again."""
        embedder, earlier = self._embedder, []
        if reuse and (serving := draft.document.current_version_id):
            known = embedder.dimensions(lease.tenant)
            with lease.tenant.transaction() as tx:
                earlier = list(passages_of(tx, serving, Space(embedder.name, known)))
        kept = [row.text for row, vector in earlier if vector is not None]
        draft.cut(embedder.count_tokens, embedder.window, kept)
        vectors = {row.digest: vector for row, vector in earlier}
        for entry in draft.entries if vectors else ():
            entry.vector = vectors.get(entry.digest)

    def _embed(self, lease: Lease, drafts: Sequence[Draft]) -> None:
        waiting = [(d, entry) for d in drafts for entry in d.entries if entry.vector is None]
        under_way: list[Future[None]] = []
        for first in range(0, len(waiting), _PASSAGES_PER_CALL):
            part = waiting[first : first + _PASSAGES_PER_CALL]
            if self._embedder.remote or (first and len(drafts) == 1):
                # Classes are read again before each call, as they may have been raised meanwhile.
                progress = _READ + (_EMBEDDED - _READ) * first / len(waiting)
                with lease.transaction(stage="EMBEDDING", progress=progress) as tx:
                    reload_documents(tx, list({id(draft): draft for draft, _ in part}.values()))
            admitted = [
                (d, entry) for d, entry in part if self._embedder.admits(class_of(d.document))
            ]
            if self._embedder.remote and admitted:
                self._embed_together(lease, admitted)
            elif admitted:
                # One part ahead keeps every core busy, and still lets other jobs take turns.
                before = under_way
                under_way = [
                    self._cores.submit(self._embed_together, lease, [one]) for one in admitted
                ]
                for future in before:
                    future.result()
        for future in under_way:
            future.result()

    def _embed_together(self, lease: Lease, passages: Sequence[tuple[Draft, Entry]]) -> None:
        level = highest(class_of(draft.document) for draft, _ in passages)
        vectors = self._embedder.embed(
            lease.tenant, [entry.indexed_text for _, entry in passages], level
        )
        for (draft, entry), vector in zip(passages, vectors, strict=True):
            entry.vector = vector
            entry.analyse(draft.language)  # Here, it runs beside the model on the other cores.

    def _embed_multilingually(self, lease: Lease, draft: Draft) -> None:
        model, known = self._models.multilingual, {}
        if serving := draft.document.current_version_id:
            space = Space(model.name, model.dimensions(lease.tenant))
            with lease.tenant.transaction() as tx:
                known = {row.digest: vector for row, vector in passages_of(tx, serving, space)}

        def embed(entry: Entry) -> None:
            if (vector := known.get(entry.digest)) is None:
                text, language = entry.indexed_text, entry.language
                vector = multilingual.passage_vector(model, lease.tenant, text, language)
            entry.multilingual_vector = vector

        # A part at a time, so that other jobs take turns on the cores.
        for first in range(0, len(draft.entries), _PASSAGES_PER_CALL):
            list(self._cores.map(embed, draft.entries[first : first + _PASSAGES_PER_CALL]))
