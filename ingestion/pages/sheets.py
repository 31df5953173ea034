"""One page of a PDF or one frame of an image, opened in a parser process."""

import ctypes
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Protocol

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import Image

from ingestion.extraction import ReadError
from ingestion.pages.layout import PDF
from ingestion.readers import images, progress
from ingestion.readers.pdf import ocr, scans
from ingestion.readers.pdf.glyphs import Glyph
from ingestion.readers.pdf.lines import Line, page_characters
from ingestion.readers.pdf.pages import PDFIUM_LOCK, open_document, read_page

Reading = tuple[list[Line], list[Glyph]]
"""Lines, and the glyphs that their cells' `origins` point into."""

_GRID = 10**6


class Sheet(Protocol):
    size: tuple[float, float]

    def picture(self, width: int, height: int) -> Image.Image: ...

    def readings(self) -> Iterator[Reading]:
        """The ways in which ingestion may have read it, the cheapest first."""


@contextmanager
def open_sheet(path: Path, media_type: str, number: int, *, forms: bool) -> Iterator[Sheet]:
    """`forms` has the values of form fields drawn, which they are not for OCR."""
    damaged = ReadError("The page is damaged.")
    if media_type != PDF:
        with Image.open(path, formats=images.FORMATS) as image:
            if (frame := images.frame_of(image, number - 1)) is None:
                raise damaged
            yield _Frame(frame)
        return
    with PDFIUM_LOCK, closing(open_document(path)) as document:
        try:
            if forms:
                document.init_forms()
            with closing(document[number - 1]) as page:
                yield _PdfPage(page, number)
        except pdfium.PdfiumError:
            raise damaged from None


def _recognise(picture: Image.Image) -> Reading:
    return ocr.recognise(picture, lambda: progress.report(0))


class _Frame:
    def __init__(self, picture: Image.Image) -> None:
        self._picture = picture
        self.size: tuple[float, float] = picture.size

    def picture(self, width: int, height: int) -> Image.Image:
        return self._picture.resize((width, height))

    def readings(self) -> Iterator[Reading]:
        yield _recognise(self._picture)


class _PdfPage:
    def __init__(self, page: pdfium.PdfPage, number: int) -> None:
        self._page, self._number = page, number
        self.size: tuple[float, float] = page.get_size()

    def picture(self, width: int, height: int) -> Image.Image:
        # PDFium rounds sizes up, so a hair too much would add a pixel.
        return scans.render(
            self._page, min(width / self.size[0], height / self.size[1]) * (1 - 1e-9)
        )

    def readings(self) -> Iterator[Reading]:
        rotation = self._page.get_rotation()
        read = read_page(self._page, self._number)
        with closing(self._page.get_textpage()) as text:
            self._page.set_rotation(rotation)
            glyphs = list(self._glyphs(text))
        yield read.lines, glyphs
        if scans.needs_ocr(read):
            yield _recognise(scans.picture_for_ocr(self._page))

    def _glyphs(self, text: pdfium.PdfTextPage) -> Iterator[Glyph]:
        origin, across, down = self._at(0, 0), self._at(_GRID, 0), self._at(0, _GRID)
        across, down = across - origin, down - origin
        box = raw.FS_RECTF()
        for index, character in enumerate(page_characters(text.raw)):
            raw.FPDFText_GetLooseCharBox(text.raw, index, box)
            a, b = complex(box.left, box.top) - origin, complex(box.right, box.bottom) - origin
            left, right = sorted(((a / across).real, (b / across).real))
            top, bottom = sorted(((a / down).real, (b / down).real))
            yield Glyph(character, left, top, right, bottom)

    def _at(self, x: int, y: int) -> complex:
        """The point of the page that is shown there, after cropping and rotation."""
        found = ctypes.c_double(), ctypes.c_double()
        raw.FPDF_DeviceToPage(self._page, 0, 0, _GRID, _GRID, 0, x, y, *found)
        return complex(found[0].value, found[1].value)
