"""PDF: PDFium gives each page's lines, which are set again as paragraphs, rows and headings."""

from pathlib import Path

from ingestion.extraction import Block, BlockKind, Extraction
from ingestion.readers.headings import HeadingTrail
from ingestion.readers.pdf.catalog import Catalog
from ingestion.readers.pdf.headings import mark_headings
from ingestion.readers.pdf.joining import LineJoiner
from ingestion.readers.pdf.layout import Paragraph, find_paragraphs
from ingestion.readers.pdf.margins import mark_margins
from ingestion.readers.pdf.pages import Page, load_pages
from ingestion.readers.pdf.problems import report_problems

_ONE_PER_LINE = (BlockKind.LIST_ITEM, BlockKind.TABLE_ROW)


def read_pdf(path: Path) -> Extraction:
    pages = load_pages(path)
    with path.open("rb") as file:
        catalog = Catalog(file)
        for page in pages:
            catalog.complete(page)
        title, outline = catalog.title(), catalog.outline()
    warnings = report_problems(pages)
    mark_margins(pages)
    paragraphs = [find_paragraphs(page) for page in pages]
    mark_headings(paragraphs, outline)
    text, blocks = _compose(pages, paragraphs)
    return Extraction(text, blocks, warnings, "application/pdf", title, len(pages))


def _compose(pages: list[Page], paragraphs: list[list[Paragraph]]) -> tuple[str, tuple[Block, ...]]:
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
                tight = kind in _ONE_PER_LINE and (last.kind, last.page) == (kind, page.number)
                parts.append("\n" if tight else "\n\n")
                start = last.end + len(parts[-1])
            parts.append(body)
            blocks.append(Block(start, start + len(body), kind, page.number, trail.path))
    return "".join(parts), tuple(blocks)
