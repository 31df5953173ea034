"""Turns files into text and blocks. A format is one module and one entry in `_READERS`."""

from collections.abc import Callable
from pathlib import Path
from pkgutil import resolve_name

from ingestion.extraction import Extraction, ReadError
from ingestion.readers import detection, limits
from ingestion.readers.characters import has_text, make_storable

__all__ = ["read", "read_text"]

# Named, not imported: a process pays only for the formats that it meets.
_READERS = {
    detection.PDF: "pdf:read_pdf",
    detection.MARKDOWN: "markdown:read_markdown",
    detection.PLAIN: "plain:read_plain",
    detection.DOCX: "office.docx:read_docx",
    detection.PPTX: "office.pptx:read_pptx",
    detection.ODT: "office.odt:read_odt",
    detection.RTF: "office.rtf:read_rtf",
    detection.DOC: "office.doc:read_doc",
    detection.HTML: "web.html:read_html",
    detection.EPUB: "web.epub:read_epub",
    detection.EMAIL: "web.eml:read_eml",
    detection.WORKBOOK: "sheets:read_workbook",
    detection.DELIMITED: "delimited:read_delimited",
    detection.JSON: "json_records:read_json",
    detection.IMAGE: "images:read_image",
}


def read(path: Path, *, filename: str | None, content_type: str | None) -> Extraction:
    """Return text that is not blank, or raise `ReadError`. Safe to call from several threads."""
    limits.check(path.stat().st_size, limits.FILE_BYTES, "bytes")
    with limits.document():
        found = detection.detect(path, filename, content_type)
        if found not in _READERS:
            raise ReadError(
                f"The file seems to be {found.description}, which cannot be read. "
                "Save its content as PDF, DOCX, PPTX, XLSX or text and send that.",
                code=ReadError.UNSUPPORTED_FORMAT,
            )
        reader: Callable[[Path], Extraction] = resolve_name(f"{__name__}.{_READERS[found]}")
        return _with_text(reader(path))


def read_text(text: str) -> Extraction:
    """Read Markdown or plain text, keeping every character at the offset where it was sent."""
    from ingestion.readers.markdown import parse_markdown
    from ingestion.readers.plain import parse_plain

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
