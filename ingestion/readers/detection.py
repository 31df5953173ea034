"""Tells a file's format from its content. Its name and declared type only break ties."""

import re
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ingestion.readers.archives import locked, open_archive
from ingestion.readers.decoding import SAMPLE_BYTES, preview
from ingestion.readers.front_matter import find_front_matter
from ingestion.readers.office.compound import stream_names


class Format(NamedTuple):
    name: str
    description: str


PDF = Format("pdf", "a PDF")
MARKDOWN = Format("markdown", "Markdown")
PLAIN = Format("text", "plain text")
HTML = Format("html", "an HTML page")
EMAIL = Format("eml", "an email message (EML)")
DELIMITED = Format("csv", "CSV or TSV")
JSON = Format("json", "JSON")
DOCX = Format("docx", "a Word document (DOCX)")
PPTX = Format("pptx", "a PowerPoint presentation (PPTX)")
ODT = Format("odt", "an OpenDocument text (ODT)")
EPUB = Format("epub", "an EPUB book")
RTF = Format("rtf", "an RTF document")
DOC = Format("doc", "a Word 97-2003 document (DOC)")
WORKBOOK = Format("workbook", "a workbook")
IMAGE = Format("image", "an image")
COMPOUND = Format("ole", "an older Office file")
ZIP = Format("zip", "a ZIP archive")
BINARY = Format("binary", "binary data")

_SIGNATURES = (
    (rb"PK(\x03\x04|\x05\x06)", ZIP),
    (rb"\xd0\xcf\x11\xe0", COMPOUND),
    (rb"(\xef\xbb\xbf)?\s*\{\\rtf", RTF),
    (rb"%!PS", Format("postscript", "a PostScript file")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|BM....\x00{4}|RIFF....WEBP", IMAGE),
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
_ZIP_MEMBERS = {
    "word/document.xml": DOCX,
    "word/document2.xml": DOCX,
    "ppt/presentation.xml": PPTX,
    "xl/workbook.xml": WORKBOOK,
    "xl/workbook.bin": Format("xlsb", "a binary Excel workbook (XLSB)"),
    "META-INF/container.xml": EPUB,
    "Index/Document.iwa": Format("iwork", "a Pages, Numbers or Keynote file"),
}
# Found in the member that states the package's type.
_ZIP_TYPES = {
    b"opendocument.text": ODT,
    b"opendocument.spreadsheet": WORKBOOK,
    b"opendocument.presentation": Format("odp", "an OpenDocument presentation (ODP)"),
    b"wordprocessingml.document.main": DOCX,
    b"presentationml.presentation.main": PPTX,
    b"spreadsheetml.sheet.main": WORKBOOK,
}
_STREAMS = {
    "worddocument": DOC,
    "workbook": WORKBOOK,
    "book": WORKBOOK,
    "powerpoint document": Format("ppt", "a PowerPoint 97-2003 presentation (PPT)"),
    "__properties_version1.0": Format("msg", "an Outlook message (MSG)"),
}
_PDF_HEADER = re.compile(rb"%PDF-\d\.\d[ \t]*[\r\n%]")
_PDF_OBJECT = re.compile(rb"\d\s+\d\s+obj\b")
# Each repeated group is atomic: before 3.11.5, Python keeps part of a turn that has failed.
_PROLOGUE = r"(?>\s|<\?xml[^>]*>|<!--.*?-->)*+"
_HTML = re.compile(_PROLOGUE + r"<(?:!doctype\s+html|(?:html|head|body)[\s>])", re.I | re.S)
_HTML_FRAGMENT = re.compile(
    _PROLOGUE + r"<(?:p|div|h[1-6]|table|[uo]l|meta|title|section|article|main|span|style)[\s>]",
    re.I | re.S,
)
_TAG = re.compile(r"<(?:/[a-z]\w*|br */?|p)>", re.IGNORECASE)
_HEADER_BLOCK = re.compile(r"(?:From .*\n)?(?>[!-9;-~]+:.*\n(?>[ \t].*\n)*+)++")
_HEADER_NAME = re.compile(r"^([\w-]+):", re.MULTILINE)
_TRANSPORT_HEADERS = {"mime-version", "message-id", "received", "return-path", "content-type"}
_LETTER_HEADERS = {"from", "to", "subject", "date"}
_MARKDOWN_CUE = re.compile(
    r"(?:\A\ufeff?|(?<=[\r\n]))(?:#{1,6} +\S|```|~~~|={3,} *(?![^\r\n])"
    r"|\|? *:?-+:? *\|[ :|-]*(?![^\r\n]))|\w(?:\r\n|\r|\n)-{3,} *(?![^\r\n])"
)
_MARKDOWN_SUFFIXES = (".md", ".markdown", ".mdown", ".mkd", ".mdx")
# In these, a line that starts with "# " is a comment or data.
_SOURCE_SUFFIX = re.compile(r"\.(?:log|rst|py|sh|ya?ml|toml|ini|cfg|conf)")
_JSON_SUFFIXES = (".json", ".jsonl", ".ndjson")
_DELIMITED_SUFFIXES = (".csv", ".tsv", ".tab")
_DELIMITED_TYPES = ("text/csv", "text/tab-separated-values")


def detect(path: Path, filename: str | None, content_type: str | None) -> Format:
    with path.open("rb") as file:
        head = file.read(SAMPLE_BYTES)
        file.seek(max(path.stat().st_size - SAMPLE_BYTES, 0))
        tail = file.read()
    for signature, found in _SIGNATURES:
        if re.match(signature, head, re.DOTALL):
            if found == ZIP:
                return _zip_format(path)
            return _compound_format(path) if found == COMPOUND else found
    # A PDF may have stray bytes before its header, and a text may quote that header.
    if head.startswith(b"%PDF-") or (
        _PDF_HEADER.search(head, 0, 1100) and _PDF_OBJECT.search(head) and b"%%EOF" in tail[-32:]
    ):
        return PDF
    text = preview(head)
    return BINARY if text is None else _text_format(text, filename or "", content_type or "")


def looks_like_markdown(text: str) -> bool:
    return bool(_MARKDOWN_CUE.search(text, 0, SAMPLE_BYTES) or find_front_matter(text)[0])


def _zip_format(path: Path) -> Format:
    with open_archive(path) as archive:
        for member, found in _ZIP_MEMBERS.items():
            if member in archive:
                return found
        for member in ("mimetype", "[Content_Types].xml", "META-INF/manifest.xml"):
            stated = archive.read(member) if member in archive else b""
            # Embedded objects are listed too, after the package itself.
            if places := [(stated.find(m), kind) for m, kind in _ZIP_TYPES.items() if m in stated]:
                return min(places)[1]
    return ZIP


def _compound_format(path: Path) -> Format:
    names = stream_names(path)
    if "encryptedpackage" in names:
        raise locked()
    return next((found for name, found in _STREAMS.items() if name in names), COMPOUND)


def _text_format(text: str, filename: str, content_type: str) -> Format:
    suffix = PurePosixPath(filename).suffix.lower()
    declared = content_type.partition(";")[0].strip().lower()
    if text.startswith("{\\rtf"):
        return RTF
    if _HTML.match(text):
        return HTML
    if suffix in _MARKDOWN_SUFFIXES or "markdown" in declared:
        return MARKDOWN
    if _is_email(text, named=suffix == ".eml" or declared == "message/rfc822"):
        return EMAIL
    if (suffix in (".html", ".htm", ".xhtml") or "html" in declared) and _TAG.search(text):
        return HTML
    if suffix in _JSON_SUFFIXES and text.lstrip().startswith(("{", "[")):
        return JSON
    if suffix in _DELIMITED_SUFFIXES:
        return DELIMITED
    if _SOURCE_SUFFIX.fullmatch(suffix):
        return PLAIN
    from ingestion.readers.delimited import looks_delimited
    from ingestion.readers.json_records import looks_like_json

    if looks_like_json(text):
        return JSON
    if suffix not in (".txt", ".text") and looks_like_markdown(text):
        return MARKDOWN
    if _HTML_FRAGMENT.match(text) and _TAG.search(text):
        return HTML
    return DELIMITED if declared in _DELIMITED_TYPES or looks_delimited(text) else PLAIN


def _is_email(text: str, *, named: bool) -> bool:
    """A memo may open with To, From and Subject, but has no header that only a mailer writes."""
    block = _HEADER_BLOCK.match(re.sub(r"\r+\n?", "\n", text.lstrip()) + "\n")
    names = {name.lower() for name in _HEADER_NAME.findall(block[0])} if block else set()
    letter, transport = names & _LETTER_HEADERS, names & _TRANSPORT_HEADERS
    if named:
        return bool(letter or transport)
    return "mime-version" in names or (bool(transport) and "from" in letter)
