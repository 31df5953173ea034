"""Turns files into text and blocks. A format is one module and one entry in `_READERS`."""

from collections.abc import Callable
from pathlib import Path

from ingestion.extraction import Extraction, ReadError
from ingestion.readers import detection, limits
from ingestion.readers.characters import has_text, make_storable
from ingestion.readers.markdown import parse_markdown, read_markdown
from ingestion.readers.pdf import read_pdf
from ingestion.readers.plain import parse_plain, read_plain

__all__ = ["read", "read_text"]

_READERS: dict[detection.Format, Callable[[Path], Extraction]] = {
    detection.PDF: read_pdf,
    detection.MARKDOWN: read_markdown,
    detection.PLAIN: read_plain,
}


def read(path: Path, *, filename: str | None, content_type: str | None) -> Extraction:
    """Return text that is not blank, or raise `ReadError`. Safe to call from several threads."""
    limits.check(path.stat().st_size, limits.FILE_BYTES, "bytes")
    found = detection.detect(path, filename, content_type)
    if found not in _READERS:
        raise ReadError(
            f"The file seems to be {found.description}, which cannot be read. "
            "Save it as PDF, Markdown or plain text and send that.",
            code=ReadError.UNSUPPORTED_FORMAT,
        )
    return _with_text(_READERS[found](path))


def read_text(text: str) -> Extraction:
    """Read Markdown or plain text, keeping every character at the offset where it was sent."""
    limits.check(len(text), limits.TEXT_CHARACTERS, "characters")
    text, warnings = make_storable(text)
    parse = parse_markdown if detection.looks_like_markdown(text) else parse_plain
    return _with_text(parse(text, warnings))


def _with_text(extraction: Extraction) -> Extraction:
    if not has_text(extraction.text):
        raise ReadError(
            "The document is empty or blank. Check that it was saved and sent in full.",
            code=ReadError.NO_TEXT,
        )
    return extraction
