"""PDF: PDFium gives each page's lines, which are set again as paragraphs, rows and headings."""

from pathlib import Path

from ingestion.extraction import Extraction
from ingestion.readers import progress
from ingestion.readers.pdf import scans
from ingestion.readers.pdf.catalog import Catalog
from ingestion.readers.pdf.composing import compose
from ingestion.readers.pdf.pages import load_pages
from ingestion.readers.pdf.problems import report_problems


def read_pdf(path: Path) -> Extraction:
    pages = load_pages(path)
    done = sum(not page.pictured for page in pages) / max(len(pages), 1)
    with path.open("rb") as file:
        catalog = Catalog(file)
        for page in pages:
            catalog.complete(page)
            progress.report(done)
        title, outline = catalog.title(), catalog.outline()
    if scanned := [page for page in pages if scans.needs_ocr(page)]:
        scans.read_scans(path, scanned, done)
    warnings = report_problems(pages)
    text, blocks = compose(pages, outline)
    return Extraction(text, blocks, warnings, "application/pdf", title, len(pages))
