"""Bytes to text, the same whatever encoding and line endings the file was saved with."""

import codecs
import re
import unicodedata
from pathlib import Path

from ingestion.extraction import ReadError, ReadWarning
from ingestion.readers import limits
from ingestion.readers.characters import REPLACEMENT, make_storable
from ingestion.readers.code_pages import guess_code_page

SAMPLE_BYTES = 64 * 1024

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROL = re.compile(r"[\x00-\x07\x0e-\x19\x1c-\x1f]")
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_STRAY_BYTES = re.compile(r"[\udc80-\udcff]+")
_PADDING = re.compile(r"\x00(?<!\x00\x00)\x00*+(?=\s)")
_JIS_ESCAPE = re.compile(rb"\x1b\$[B@]")


def load_text(path: Path) -> tuple[str, tuple[ReadWarning, ...]]:
    """Return the file's text in NFC, with line feeds and no byte-order mark."""
    limits.check(path.stat().st_size, limits.TEXT_BYTES, "bytes of text")
    data = path.read_bytes()
    warnings = []
    encoding = marked_encoding(data[:SAMPLE_BYTES]) or ("utf-8" if _is_utf8(data) else None)
    if encoding is None:
        encoding = _legacy_encoding(data)
        message = (
            f"The file is not UTF-8 and does not name its encoding; it was read as {encoding}. "
            "If the text looks wrong, save it as UTF-8 and send it again."
        )
        warnings.append(ReadWarning("ENCODING_GUESSED", message))
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding == "utf-8":
            text = _STRAY_BYTES.sub(_as_cp1252, data.decode(encoding, "surrogateescape"))
            message = "Some bytes are not valid UTF-8; they were read as cp1252 or replaced."
        else:
            text = data.decode(encoding, "replace")
            message = f"Bytes that are not valid {encoding} were replaced with U+FFFD."
        warnings.append(ReadWarning("CHARACTERS_REPLACED", message))
    # NUL padding and the DOS end-of-file mark are not content.
    text = _PADDING.sub("", text.replace("\ufeff", "")).rstrip("\x00\x1a")
    text, replaced = make_storable(re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text)
    return unicodedata.normalize("NFC", text), (*warnings, *replaced)


def preview(sample: bytes) -> str | None:
    """Return the start of a file with its ASCII right, or None if the file is not text."""
    text = sample.decode(marked_encoding(sample) or "latin-1", "replace").rstrip("\x00")
    return None if len(_CONTROL.findall(text)) > max(2, len(text) // 50) else text.lstrip("\ufeff")


def marked_encoding(sample: bytes) -> str | None:
    """Return the encoding shown by a byte-order mark, by escapes or by where the zeros fall."""
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.isascii() and _JIS_ESCAPE.search(sample):
        return "iso2022_jp"
    if b"\x00" not in sample or len(sample) < 4:
        return None
    zeros = [sample[i::4].count(0) / len(sample[i::4]) for i in range(4)]
    if zeros[3] == 1 and zeros[2] > 0.8 and zeros[0] < 0.2:
        return "utf-32-le"
    if zeros[0] == 1 and zeros[1] > 0.8 and zeros[3] < 0.2:
        return "utf-32-be"
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if len(sample) % 2 == 0 and max(even, odd) > max(4 * min(even, odd), len(sample) / 40, 2):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
        return encoding if REPLACEMENT not in sample.decode(encoding, "replace")[:-1] else None
    return None


def _is_utf8(data: bytes) -> bool:
    """Allow a few bad bytes: other encodings form valid sequences too seldom to pass."""
    text = data.decode("utf-8", "replace")
    bad = text.count(REPLACEMENT) - data.count(REPLACEMENT.encode())
    good = len(text) - len(text.encode("ascii", "ignore")) - bad
    mostly_ascii = good + bad < len(text) / 5
    return good >= (bad if mostly_ascii else 4 * bad)


def _as_cp1252(stray: re.Match[str]) -> str:
    """A stray byte is most often a letter typed in a Windows editor; a longer run is damage."""
    if len(stray[0]) > 1:
        return REPLACEMENT
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _legacy_encoding(data: bytes) -> str:
    first = match.start() if (match := _NOT_ASCII.search(data)) else 0
    start = max(first - 200, 0)
    encoding = guess_code_page(data[start : start + SAMPLE_BYTES])
    if encoding is None:
        raise ReadError(
            "The file seems to be binary data, or text in an encoding that could not be "
            "identified. If it is text, save it as UTF-8 and send it again.",
            code=ReadError.UNSUPPORTED_FORMAT,
        )
    return encoding
