"""A version on its way into the index."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any

from infra.errors import NotFoundError
from infra.schema import Row
from ingestion import chunking
from ingestion.extraction import Block, Extraction, ReadError, ReadWarning, dump_blocks, load_blocks
from policy.scope import TenantTx
from retrieval.analysis import detect_language
from retrieval.documents import held_classes
from retrieval.index import Entry
from retrieval.tables import contents, documents, versions

# How far ahead an unchanged passage is looked for. It keeps the search linear in a rewritten text.
_LOOK_AHEAD_CHARACTERS = 200_000


@dataclass
class Draft:
    job: Row
    version: Row
    content: Row
    document: Row = field(init=False)
    extraction: Extraction = field(init=False)
    indexed_title: str | None = field(init=False)
    """The document's own title, as it was when the text was cut."""
    entries: list[Entry] = field(default_factory=list)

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
        """Passages in `keep` stay whole where the text still has them, wherever they have moved."""
        text, blocks = self.extraction.text, self.extraction.blocks
        self.indexed_title = self.document.title
        stem = PurePosixPath(self.version.filename or "").stem
        title = self.indexed_title or self.extraction.title or stem or None
        for part in _divided(blocks, _edges(text, keep)):
            for piece in chunking.chunk(
                text, part, title=title, count_tokens=count_tokens, window=window
            ):
                passage = text[piece.start : piece.end]
                indexed = chunking.indexed_text(piece.context, passage)
                self.entries.append(Entry(asdict(piece), passage, indexed))
        if not self.entries:
            raise ReadError("The document has no text to search.", code=ReadError.NO_TEXT)
        language = detect_language(text) if len(self.entries) > 1 else None
        for entry in self.entries:
            entry.analyse(language)


def _edges(text: str, passages: Sequence[str]) -> list[int]:
    edges: list[int] = []
    for passage in passages:
        since = edges[-1] if edges else 0
        start = text.find(passage, since, since + _LOOK_AHEAD_CHARACTERS)
        end = start + len(passage)
        if start >= 0 and _is_break(text, start) and _is_break(text, end):
            edges += start, end
    return edges


def _is_break(text: str, at: int) -> bool:
    """An edit that lengthened a passage's first or last sentence has changed that passage."""
    before, after = text[max(0, at - 8) : at], text[at : at + 8]
    gap = before[len(before.rstrip()) :] + after[: len(after) - len(after.lstrip())]
    if at in (0, len(text)) or "\n" in gap:
        return True
    last = before.rstrip().rstrip("\"'”’)")[-1:]
    return bool(last) and (last in "。！？" or (last in ".!?" and bool(gap)))


def _divided(blocks: Sequence[Block], edges: list[int]) -> Iterator[list[Block]]:
    part: list[Block] = []
    ahead = edges[::-1]
    for block in blocks:
        while ahead and ahead[-1] < block.end:
            edge = ahead.pop()
            if edge > block.start:
                part.append(replace(block, end=edge))
                block = replace(block, start=edge)
            yield part
            part = []
        part.append(block)
    yield part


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
