"""Tells a file's format from its content. Its name and declared type only break ties."""

import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ingestion.readers.decoding import SAMPLE_BYTES, preview
from ingestion.readers.front_matter import find_front_matter


class Format(NamedTuple):
    name: str
    description: str


PDF = Format("pdf", "a PDF")
MARKDOWN = Format("markdown", "Markdown")
PLAIN = Format("text", "plain text")
HTML = Format("html", "an HTML page")
EMAIL = Format("eml", "an email message (EML)")
ZIP = Format("zip", "a ZIP archive")
BINARY = Format("binary", "binary data")

_SIGNATURES = (
    (rb"PK(\x03\x04|\x05\x06)", ZIP),
    (rb"\xd0\xcf\x11\xe0", Format("ole", "an older or encrypted Office file (DOC, XLS, PPT, MSG)")),
    (rb"\{\\rtf", Format("rtf", "an RTF document")),
    (rb"%!PS", Format("postscript", "a PostScript file")),
    (rb"\x89PNG", Format("png", "a PNG image")),
    (rb"\xff\xd8\xff", Format("jpeg", "a JPEG image")),
    (rb"GIF8[79]a", Format("gif", "a GIF image")),
    (rb"II\*\x00|MM\x00\*", Format("tiff", "a TIFF image")),
    (rb"BM....\x00\x00\x00\x00", Format("bmp", "a BMP image")),
    (rb"RIFF....WEBP", Format("webp", "a WebP image")),
    (rb"\x00...ftyp(hei|mif1|avif)", Format("heif", "a HEIC or AVIF image")),
    (
        rb"RIFF....(WAVE|AVI )|\x00...ftyp|ID3[\x02-\x04]|OggS\x00|fLaC\x00|\x1aE\xdf\xa3",
        Format("media", "audio or video"),
    ),
    (
        rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd"
        rb"|.{257}ustar(\x00|  \x00)",
        Format("archive", "an archive or a compressed file"),
    ),
    (rb"\x7fELF|MZ.\x00", Format("program", "a program")),
    (rb"SQLite format 3\x00", Format("sqlite", "an SQLite database")),
)
# A ZIP file names its members in the clear, at its start and again at its end.
_ZIP_MEMBERS = (
    (b"word/document", Format("docx", "a Word document (DOCX)")),
    (b"xl/workbook", Format("xlsx", "an Excel workbook (XLSX)")),
    (b"ppt/presentation", Format("pptx", "a PowerPoint presentation (PPTX)")),
    (b"opendocument.text", Format("odt", "an OpenDocument text (ODT)")),
    (b"opendocument.spreadsheet", Format("ods", "an OpenDocument spreadsheet (ODS)")),
    (b"application/epub+zip", Format("epub", "an EPUB book")),
)
_PDF_HEADER = re.compile(rb"%PDF-\d\.\d[ \t]*[\r\n%]")
_PDF_OBJECT = re.compile(rb"\d\s+\d\s+obj\b")
_HTML = re.compile(r"(?:\s|<\?xml[^>]*>|<!--.*?-->)*+<(?:!doctype\s+html|html|head)\b", re.I | re.S)
_EMAIL = re.compile(r"(?:(?:[\w-]+:|From |[ \t]).*\n)*?MIME-Version: *1", re.IGNORECASE)
_MARKDOWN_CUE = re.compile(
    r"(?:\A\ufeff?|(?<=[\r\n]))(?:#{1,6} +\S|```|~~~|={3,} *(?![^\r\n])"
    r"|\|? *:?-+:? *\|[ :|-]*(?![^\r\n]))|\w(?:\r\n|\r|\n)-{3,} *(?![^\r\n])"
)
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdown", ".mkd", ".mdx")
# In these, a line that starts with "# " is a comment or data.
_PLAIN_SUFFIX = re.compile(r"\.(?:te?xt|log|[ct]sv|jsonl?|rst|py|sh|ya?ml|toml|ini|cfg|conf)")


def detect(path: Path, filename: str | None, content_type: str | None) -> Format:
    with path.open("rb") as file:
        head = file.read(SAMPLE_BYTES)
        file.seek(max(path.stat().st_size - SAMPLE_BYTES, 0))
        tail = file.read()
    for signature, found in _SIGNATURES:
        if re.match(signature, head, re.DOTALL):
            members = _ZIP_MEMBERS if found == ZIP else ()
            return next((kind for name, kind in members if name in head or name in tail), found)
    # A PDF may have stray bytes before its header, and a text may quote that header.
    if head.startswith(b"%PDF-") or (
        _PDF_HEADER.search(head, 0, 1100) and _PDF_OBJECT.search(head) and b"%%EOF" in tail[-32:]
    ):
        return PDF
    text = preview(head)
    return BINARY if text is None else _text_format(text, filename or "", content_type or "")


def looks_like_markdown(text: str) -> bool:
    return bool(_MARKDOWN_CUE.search(text, 0, SAMPLE_BYTES) or find_front_matter(text)[0])


def _text_format(text: str, filename: str, content_type: str) -> Format:
    suffix = PurePosixPath(filename).suffix.lower()
    if _HTML.match(text):
        return HTML
    if suffix in _MARKDOWN_SUFFIXES or "markdown" in content_type.lower():
        return MARKDOWN
    if _EMAIL.match(text):
        return EMAIL
    return MARKDOWN if not _PLAIN_SUFFIX.fullmatch(suffix) and looks_like_markdown(text) else PLAIN
