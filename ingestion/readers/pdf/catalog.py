"""What pypdf adds: title, outline, form values, and a second try at pages that PDFium missed."""

import logging
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from pypdf import PdfReader

from ingestion.readers.characters import REPLACEMENT
from ingestion.readers.headings import short_name
from ingestion.readers.pdf.glyphs import SOFT_HYPHEN, clean_line
from ingestion.readers.pdf.lines import Line
from ingestion.readers.pdf.pages import Page

# pypdf logs each flaw that it works round, with pieces of the document.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)

_PLACEHOLDER_TITLE = re.compile(
    r"^(?:untitled|unknown|document|slide|title|powerpoint presentation)?[\W\d_]*$"
    r"|^microsoft \w+ - |\.(?:docx?|xlsx?|pptx?|pdf|dvi|tex|indd|qxd|odt|rtf|txt|html?)$|\ufffd",
    re.IGNORECASE,
)
_PASSWORD_FIELD = 1 << 13
# pypdf is ten times slower than PDFium, so a document full of unknown glyphs is not read twice.
_SECOND_OPINIONS = 50


class Bookmark(NamedTuple):
    page: int
    depth: int
    title: str


class Catalog:
    """pypdf raises errors of every type on damaged files. None may cost the text already read."""

    def __init__(self, file: BinaryIO) -> None:
        self._reader: PdfReader | None = None
        self._opinions = 0
        self._has_form = False
        with suppress(Exception):
            self._reader = PdfReader(file)
            self._has_form = "/AcroForm" in self._reader.root_object

    def title(self) -> str | None:
        with suppress(Exception):
            if self._reader and self._reader.metadata:
                title = short_name(_clean(self._reader.metadata.title or ""))
                return None if _PLACEHOLDER_TITLE.search(title) else title
        return None

    def outline(self) -> list[Bookmark]:
        with suppress(Exception):
            if self._reader:
                return list(_bookmarks(self._reader, self._reader.outline, 0))
        return []

    def complete(self, page: Page) -> None:
        """Add the page's form values, and use pypdf's text if it knows more of the glyphs."""
        if self._reader is None:
            return
        if self._has_form and page.has_annotations:
            with suppress(Exception):
                page.fields = list(dict.fromkeys(_fields(self._reader.pages[page.number - 1])))
        text = "".join(line.text for line in page.lines)
        doubtful = page.failed or text.count(REPLACEMENT) > len(text) / 20
        if (doubtful or not (text or page.pictured)) and self._opinions < _SECOND_OPINIONS:
            self._opinions += 1
            try:
                source = self._reader.pages[page.number - 1].extract_text()
            except Exception:
                page.failed = not text
                return
            lines = list(filter(None, map(_clean, source.splitlines())))
            second = "".join(lines)
            if len(second) > len(text) / 2 and REPLACEMENT not in second:
                page.lines, page.failed = _placed(lines), False


def _clean(text: str) -> str:
    return clean_line(text.rstrip("\x00")).replace(SOFT_HYPHEN, "-")


def _placed(lines: list[str]) -> list[Line]:
    """pypdf gives no places, so the lines are set as a typewriter would set them."""
    return [Line(text, 0, 5 * len(text), -12 * index) for index, text in enumerate(lines)]


def _bookmarks(reader: PdfReader, items: list[Any], depth: int) -> Iterator[Bookmark]:
    for item in items:
        if isinstance(item, list):
            yield from _bookmarks(reader, item, depth + 1)
        elif (index := reader.get_destination_page_number(item)) is not None:
            yield Bookmark(index + 1, depth, _clean(item.title or ""))


def _fields(page: Any) -> Iterator[str]:
    for reference in page.annotations or ():
        widget = reference.get_object()
        if widget.get("/Subtype") != "/Widget":
            continue
        field = widget if "/T" in widget or "/Parent" not in widget else widget["/Parent"]
        value = field.get_inherited("/V", "")
        if int(field.get_inherited("/Ff", 0)) & _PASSWORD_FIELD or value == "/Off":
            continue
        if field.get_inherited("/FT", "") == "/Btn" and isinstance(value, str):
            value = value.removeprefix("/")
        values = value if isinstance(value, list) else [value]
        if text := _clean(", ".join(item for item in values if isinstance(item, str))):
            name = _clean(str(field.get_inherited("/TU", "") or field.get_inherited("/T", "")))
            yield f"{name}: {text}" if name else text
