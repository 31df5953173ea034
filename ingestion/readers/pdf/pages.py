"""Opens a PDF with PDFium and takes the lines of each page."""

import threading
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from ingestion.extraction import ReadError
from ingestion.readers import limits, progress
from ingestion.readers.pdf.lines import Line, main_direction, read_lines

# PDFium is not thread-safe, even across documents. Every object is closed under this lock too,
# because one left to the garbage collector would be closed by whichever thread collects it.
PDFIUM_LOCK = threading.Lock()

# A scan often carries a stamp or a page number as real text.
_STAMP_CHARACTERS = 80
_MANY_DRAWINGS = 100


@dataclass(slots=True)
class Page:
    number: int
    lines: list[Line] = field(default_factory=list)
    failed: bool = False
    pictured: bool = False
    """Whether the page's content is an image or a drawing, with at most a stamp of text."""
    has_annotations: bool = False
    fields: list[str] = field(default_factory=list)
    """Filled form fields, each as `name: value`."""


def load_pages(path: Path) -> list[Page]:
    with PDFIUM_LOCK:
        document = open_document(path)
        count = len(document)
    try:
        limits.check(count, limits.PAGES, "pages")
        pages, characters, done = [], 0, 0
        for index in range(count):
            # Locking by the page lets a short document pass a long one.
            with PDFIUM_LOCK:
                pages.append(_load_page(document, index))
            done += not pages[-1].pictured
            progress.report(done / count)
            characters += sum(len(line.text) for line in pages[-1].lines)
            limits.check(characters, limits.TEXT_CHARACTERS, "characters")
        return pages
    finally:
        with PDFIUM_LOCK:
            document.close()


def open_document(path: Path) -> pdfium.PdfDocument:
    # PDFium keeps its last error until the next one, so it is only true of a load that failed.
    handle = raw.FPDF_LoadDocument(bytes(path) + b"\x00", None)
    if handle:
        return pdfium.PdfDocument(handle)
    error = raw.FPDF_GetLastError()
    if error == raw.FPDF_ERR_PASSWORD:
        raise ReadError(
            "The PDF needs a password to open. Save a copy without the password and send that.",
            code=ReadError.PASSWORD_REQUIRED,
        )
    if error == raw.FPDF_ERR_SECURITY:
        raise ReadError(
            "The PDF is locked by a certificate or by rights management. Send an unprotected copy.",
            code=ReadError.PASSWORD_REQUIRED,
        )
    raise ReadError(
        "The PDF is damaged or incomplete. Download or export it again and send the new copy.",
        code=ReadError.CORRUPT_FILE,
    )


def _load_page(document: pdfium.PdfDocument, index: int) -> Page:
    try:
        with closing(document[index]) as page:
            return read_page(page, index + 1)
    except pdfium.PdfiumError:
        return Page(index + 1, failed=True)


def read_page(page: pdfium.PdfPage, number: int) -> Page:
    """It leaves `page` turned as it was when its characters were indexed."""
    lines = _upright_lines(page)
    characters = sum(len(line.text) for line in lines)
    return Page(
        number,
        lines,
        pictured=characters < _STAMP_CHARACTERS and _is_pictured(page, characters > 0),
        has_annotations=raw.FPDFPage_GetAnnotCount(page) > 0,
    )


def _upright_lines(page: pdfium.PdfPage) -> list[Line]:
    """PDFium orders text as the page is shown, so a page of sideways text is turned first."""
    with closing(page.get_textpage()) as text:
        lines = read_lines(text.raw)
    turns = main_direction(lines)
    if not lines or turns == raw.FPDFPage_GetRotation(page):
        return lines
    page.set_rotation(90 * turns)
    with closing(page.get_textpage()) as text:
        return read_lines(text.raw)


def _is_pictured(page: pdfium.PdfPage, stamped: bool) -> bool:
    width, height = page.get_size()
    covered, drawings = 0.0, 0
    for item in page.get_objects():
        if item.type == raw.FPDF_PAGEOBJ_IMAGE:
            left, bottom, right, top = item.get_bounds()
            covered += (right - left) * (top - bottom)
        drawings += item.type == raw.FPDF_PAGEOBJ_PATH
    if stamped:
        return bool(covered > 0.7 * width * height)
    return covered > 0 or drawings > _MANY_DRAWINGS
