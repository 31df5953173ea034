"""A version on its way into the index."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import PurePosixPath
from typing import Any

from infra.errors import NotFoundError
from infra.schema import Row
from ingestion import chunking
from ingestion.chunking.context import fitted_name
from ingestion.extraction import Extraction, ReadError, ReadWarning, dump_blocks, load_blocks
from ingestion.recutting import chunks_keeping
from policy.scope import TenantTx
from retrieval.analysis import detect_language
from retrieval.documents import held_classes
from retrieval.index import Entry
from retrieval.indexed_text import document_name, indexed_text
from retrieval.tables import contents, documents, versions


@dataclass
class Draft:
    job: Row
    version: Row
    content: Row
    document: Row = field(init=False)
    extraction: Extraction = field(init=False)
    indexed_names: tuple[str | None, str] = field(init=False)
    """Its `names`, as they were when the text was cut."""
    language: str | None = None
    entries: list[Entry] = field(default_factory=list)

    @property
    def names(self) -> tuple[str | None, str]:
        """The document's own title, and its folders and file name. Both are indexed."""
        return self.document.title, document_name(self.document.path, self.version.filename)

    def stored_extraction(self) -> Extraction | None:
        """Citations point into the stored text, so a file that was read is never read again."""
        if self.content.text is None:
            return None
        stored, version = self.content.structure, self.version
        warnings = tuple(ReadWarning(**warning) for warning in stored["warnings"])
        parts = self.content.text, load_blocks(stored["blocks"]), warnings
        return Extraction(*parts, version.content_type, stored["title"], version.page_count)

    def structure(self) -> dict[str, Any]:
        return {
            "title": self.extraction.title,
            "blocks": dump_blocks(self.extraction.blocks),
            "warnings": [asdict(warning) for warning in self.extraction.warnings],
        }

    def cut(self, count_tokens: Callable[[str], int], window: int, keep: Sequence[str]) -> None:
        text, blocks = self.extraction.text, self.extraction.blocks
        self.indexed_names = own_title, name = self.names
        name = fitted_name(name, count_tokens, window)
        stem = PurePosixPath(self.document.path or self.version.filename or "").stem
        title = own_title or self.extraction.title or stem or None
        cut = partial(
            chunking.chunk, title=title, count_tokens=count_tokens, window=window, name=name
        )
        for piece in chunks_keeping(keep, text, blocks, cut):
            passage = text[piece.start : piece.end]
            indexed = indexed_text(name, piece.context, passage)
            self.entries.append(Entry(asdict(piece), passage, indexed))
        if not self.entries:
            raise ReadError("The document has no text to search.", code=ReadError.NO_TEXT)
        self.language = detect_language(text) if len(self.entries) > 1 else None


def load_drafts(tx: TenantTx, jobs: Sequence[Row]) -> list[Draft]:
    ids = [job.subject_id for job in jobs]
    found = {row.id: row for row in tx.execute(tx.select(versions, versions.c.id.in_(ids)))}
    stored = tx.execute(tx.select(contents, contents.c.version_id.in_(ids)))
    by_version = {row.version_id: row for row in stored}
    if by_version.keys() & found.keys() != set(ids):
        raise NotFoundError
    drafts = [Draft(job, found[job.subject_id], by_version[job.subject_id]) for job in jobs]
    reload_documents(tx, drafts)
    return drafts


def reload_documents(tx: TenantTx, drafts: Sequence[Draft]) -> None:
    """Raises if one has been deleted, which has cancelled its job too."""
    found = (
        tx.select(documents, documents.c.deleted_at.is_(None))
        .join(versions)
        .where(
            versions.c.id.in_([draft.version.id for draft in drafts]),
            documents.c.id.in_([draft.version.document_id for draft in drafts]),
        )
        .add_columns(
            versions.c.id.label("version_id"), versions.c.status, held_classes(tx, versions.c.id)
        )
    )
    rows = {row.version_id: row for row in tx.execute(found)}
    for draft in drafts:
        if draft.version.id not in rows:
            raise NotFoundError
        draft.document = rows[draft.version.id]
