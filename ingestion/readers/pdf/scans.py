"""Reads by OCR the pages that are pictures, or whose fonts name none of their characters."""

from contextlib import closing
from functools import partial
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image

from ingestion.readers import progress
from ingestion.readers.characters import REPLACEMENT
from ingestion.readers.pdf import ocr
from ingestion.readers.pdf.pages import PDFIUM_LOCK, Page, open_document

_DOTS_PER_POINT = 200 / 72


def needs_ocr(page: Page) -> bool:
    text = "".join(line.text for line in page.lines)
    return page.pictured or text.count(REPLACEMENT) > len(text) / 2


def read_scans(path: Path, scans: list[Page], start: float) -> None:
    """Replace the lines of each page where OCR finds more. Progress runs from `start` to 1."""
    with PDFIUM_LOCK:
        document = open_document(path)
    try:
        for index, page in enumerate(scans):
            alive = partial(progress.report, start + (1 - start) * index / len(scans))
            alive()
            try:
                with PDFIUM_LOCK, closing(document[page.number - 1]) as opened:
                    picture = picture_for_ocr(opened)
            except (pdfium.PdfiumError, ValueError):
                page.failed, page.pictured = True, False
                continue
            lines = ocr.recognise(picture, alive).lines
            known = sum(c.isalnum() for line in page.lines for c in line.text)
            if sum(c.isalnum() for line in lines for c in line.text) > known:
                page.lines, page.pictured = lines, False
    finally:
        with PDFIUM_LOCK:
            document.close()


def picture_for_ocr(page: pdfium.PdfPage) -> Image.Image:
    return render(page, min(_DOTS_PER_POINT, (ocr.LONGEST_SIDE - 1) / max(*page.get_size(), 1)))


def render(page: pdfium.PdfPage, scale: float) -> Image.Image:
    with closing(page.render(scale=scale)) as bitmap:
        picture: Image.Image = bitmap.to_pil().copy()
        return picture
