"""Decodes text that may name its encoding, and may name it wrongly."""

import codecs
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from ingestion.extraction import ReadWarning
from ingestion.readers import limits
from ingestion.readers.decoding import SAMPLE_BYTES, load_text, marked_encoding

_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)", re.DOTALL)
_DECLARATION = re.compile(
    rb"<(?:meta\s[^<>]{0,500}?charset|\?xml\s[^<>]{0,100}?encoding)\s*=\s*[\"']?\s*([\w:.-]+)",
    re.IGNORECASE,
)
# As in browsers, these labels mean the larger encodings that Windows writes under them.
_SUPERSETS = {
    "iso8859-1": "cp1252",
    "iso8859-9": "cp1254",
    "tis-620": "cp874",
    "euc_kr": "cp949",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "shift_jis": "cp932",
    "big5": "cp950",
}
_ALIASES = {"x-sjis": "cp932", "windows-874": "cp874", "iso-8859-8-i": "iso8859-8"}
_LEGACY = re.compile(
    r"cp\d+|iso8859-\d+|iso2022\w+|koi8-\w|mac-\w+|euc_\w+|gb18030|big5hkscs|utf-7"
)


def declared_in_markup(data: bytes) -> str | None:
    match = _DECLARATION.search(_COMMENT.sub(b"", data[:SAMPLE_BYTES]))
    return match[1].decode() if match else None


def decode(data: bytes, declared: str | None) -> tuple[str, tuple[ReadWarning, ...]]:
    """A byte-order mark, or text that is valid UTF-8, outranks the declaration."""
    limits.check(len(data), limits.TEXT_BYTES, "bytes of text")
    if marked_encoding(data[:SAMPLE_BYTES]) is None:
        legacy = _legacy_codec(declared or "")
        for encoding in (legacy,) if data.isascii() and legacy else ("utf-8", legacy):
            try:
                if encoding:
                    return re.sub(r"\r+\n|\r", "\n", data.decode(encoding)), ()
            except UnicodeError:
                continue
    with TemporaryDirectory(prefix="citewell-") as folder:
        path = Path(folder, "text")
        path.write_bytes(data)
        return load_text(path)


def narrowed(data: bytes) -> bytes:
    """Undo an editor's saving of a byte-based format as UTF-16, or with a byte-order mark."""
    if (encoding := marked_encoding(data[:SAMPLE_BYTES]) or "").startswith(("utf-16", "utf-32")):
        data = data.decode(encoding, "replace").encode()
    return data.removeprefix(codecs.BOM_UTF8)


def _legacy_codec(label: str) -> str | None:
    try:
        name = codecs.lookup(_ALIASES.get(label.lower(), label)).name
    except (LookupError, ValueError):
        return None
    name = _SUPERSETS.get(name, name)
    return name if _LEGACY.fullmatch(name) else None
