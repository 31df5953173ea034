"""The stored text of single pages. Postgres cuts it out, as a report's whole text is megabytes."""

from dataclasses import dataclass
from itertools import groupby, pairwise

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB, JSONPATH

from infra.errors import ConflictError, InvalidInputError
from infra.schema import Row
from ingestion.extraction import LANDMARKS, BlockKind, load_blocks
from ingestion.pages.layout import PDF
from policy.scope import TenantTx
from retrieval import documents as corpus
from retrieval.tables import contents

_MOST_CHARACTERS = 20_000
_MOST_PAGES = 5


@dataclass(frozen=True)
class PageText:
    number: int
    start: int
    text: str
    margins: list[str]


def require_pages(version: Row) -> None:
    if version.status != "READY":
        raise corpus.not_ready(version)
    if not (version.page_count and version.content_type.startswith((PDF, "image/"))):
        message = "Only PDFs and scanned images have pages to show."
        raise ConflictError(message, code="NO_PAGES", document_id=version.document_id)


def pages_under(tx: TenantTx, version: Row, span: range) -> list[PageText]:
    if not 0 < span.stop - span.start <= _MOST_CHARACTERS:
        raise InvalidInputError.at("end", f"must be 1 to {_MOST_CHARACTERS} more than start")
    path = sa.cast(LANDMARKS, JSONPATH)
    landmarks = sa.func.jsonb_path_query_array(contents.c.structure["blocks"], path, type_=JSONB)
    stored, length = corpus.content_of(tx, version, landmarks, sa.func.length(contents.c.text))
    if span.stop > length:
        raise InvalidInputError.at("end", f"is beyond the text, which has {length} characters")
    pages = [list(blocks) for _, blocks in groupby(load_blocks(stored), lambda block: block.page)]
    extents = pairwise([*(blocks[0].start for blocks in pages), length])
    under = [
        (blocks, start, end)
        for blocks, (start, end) in zip(pages, extents, strict=True)
        if start < span.stop and span.start < end
    ]
    if len(under) > _MOST_PAGES:
        raise InvalidInputError.at("end", f"makes a span of more than {_MOST_PAGES} pages")
    cuts = (sa.func.substr(contents.c.text, start + 1, end - start) for _, start, end in under)
    texts = corpus.content_of(tx, version, *cuts)
    return [
        PageText(
            blocks[0].page or 1,
            start,
            text,
            [text[b.start - start : b.end - start] for b in blocks if b.kind == BlockKind.MARGIN],
        )
        for (blocks, start, _), text in zip(under, texts, strict=True)
    ]
