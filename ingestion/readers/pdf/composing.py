"""Sets the lines of all pages as one text, with its blocks."""

from ingestion.extraction import Block, BlockKind
from ingestion.readers.headings import HeadingTrail
from ingestion.readers.pdf.catalog import Bookmark
from ingestion.readers.pdf.column_names import name_columns
from ingestion.readers.pdf.headings import mark_headings
from ingestion.readers.pdf.joining import LineJoiner
from ingestion.readers.pdf.layout import find_paragraphs
from ingestion.readers.pdf.margins import mark_margins
from ingestion.readers.pdf.pages import Page

_ONE_PER_LINE = {
    (BlockKind.LIST_ITEM, BlockKind.LIST_ITEM),
    (BlockKind.TABLE_HEADER, BlockKind.TABLE_HEADER),
    (BlockKind.TABLE_HEADER, BlockKind.TABLE_ROW),
    (BlockKind.TABLE_ROW, BlockKind.TABLE_ROW),
}


def compose(pages: list[Page], outline: list[Bookmark]) -> tuple[str, tuple[Block, ...]]:
    mark_margins(pages)
    paragraphs = [find_paragraphs(page) for page in pages]
    mark_headings(paragraphs, outline)
    name_columns(paragraphs)
    joiner = LineJoiner(line for page in pages for line in page.lines)
    trail = HeadingTrail()
    parts: list[str] = []
    blocks: list[Block] = []
    for page, on_page in zip(pages, paragraphs, strict=True):
        for paragraph in on_page:
            body, kind = joiner.join(paragraph.lines), paragraph.kind
            if kind == BlockKind.HEADING:
                trail.enter(paragraph.level, body)
            start = 0
            if blocks:
                last = blocks[-1]
                tight = (last.kind, kind) in _ONE_PER_LINE and last.page == page.number
                parts.append("\n" if tight else "\n\n")
                start = last.end + len(parts[-1])
            parts.append(body)
            end = start + len(body)
            blocks.append(Block(start, end, kind, page.number, trail.path, paragraph.columns))
    return "".join(parts), tuple(blocks)
