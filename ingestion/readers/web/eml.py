"""Email: the main headers, the body once, and then each attachment."""

import binascii
import re
from email.message import Message
from pathlib import Path

from ingestion.extraction import Extraction, ReadError, ReadWarning
from ingestion.readers import limits, progress
from ingestion.readers.archives import locked
from ingestion.readers.attachments import read_attachment
from ingestion.readers.characters import has_text
from ingestion.readers.composing import Composer
from ingestion.readers.flow import Paragraph
from ingestion.readers.web import mime
from ingestion.readers.web.charsets import declared_in_markup, decode, narrowed
from ingestion.readers.web.html import add_html

MEDIA_TYPE = "message/rfc822"

_HEADERS = ("From", "To", "Cc", "Date", "Subject")
_SIGNATURE = re.compile(r"application/(?:x-)?(?:pkcs7|pgp)-signature")
_ENCRYPTED = re.compile(r"multipart/encrypted|application/(?:x-)?pkcs7-mime")
# An image in the body that is smaller than this is a logo or an icon.
_DECORATION_BYTES = 20_000


def read_eml(path: Path) -> Extraction:
    limits.check(path.stat().st_size, limits.MESSAGE_BYTES, "bytes in one message")
    data = narrowed(path.read_bytes())
    return _message(mime.parse(data.lstrip().rstrip(b"\0\x1a")))


def _message(message: Message) -> Extraction:
    signed = mime.parameter(message, "smime-type") == "signed-data"
    if _ENCRYPTED.fullmatch(message.get_content_type()) and not signed:
        raise locked()
    charset = next(filter(None, (mime.parameter(p, "charset") for p in message.walk())), None)
    headers = {
        name: mime.header_text(", ".join(message.get_all(name, [])), charset) for name in _HEADERS
    }
    composer = Composer()
    composer.add([Paragraph("\n".join(f"{k}: {v}" for k, v in headers.items() if v))])
    attachments: list[Message] = []
    _add_body(composer, message, attachments)
    for index, part in enumerate(attachments):
        progress.report(index / len(attachments))
        _add_attachment(composer, part)
    return composer.finish(MEDIA_TYPE, headers["Subject"])


def _add_body(composer: Composer, part: Message, attachments: list[Message]) -> None:
    kind = part.get_content_type()
    if kind == "multipart/alternative" and part.is_multipart():
        # Later alternatives are the richer ones, and a plain one is often only a notice.
        versions = [version for version in reversed(_parts(part)) if _has_words(version)]
        chosen = versions[:1] or _parts(part)[-1:]
        for version in chosen:
            _add_body(composer, version, attachments)
        attachments += [p for p in _parts(part) if p not in chosen and _filename(p)]
    elif kind.startswith("multipart/") and part.is_multipart():
        for inner in _parts(part):
            _add_body(composer, inner, attachments)
    elif kind == "message/delivery-status":
        fields = (field for group in _parts(part) for field in group.items())
        lines = (mime.header_text(f"{name}: {value}", None) for name, value in fields)
        composer.add([Paragraph("\n".join(lines))])
    elif _is_body(part):
        _add_text(composer, part)
    elif not (_SIGNATURE.fullmatch(kind) or _is_decoration(part)):
        attachments.append(part)


def _add_text(composer: Composer, part: Message) -> None:
    data = _content(part)
    is_html = part.get_content_type() == "text/html"
    charset = mime.parameter(part, "charset") or (declared_in_markup(data) if is_html else None)
    try:
        text, warnings = decode(data, charset)
    except ReadError as error:
        if error.code != ReadError.UNSUPPORTED_FORMAT:
            raise
        message = f"A part of the body was left out. {error.message}"
        composer.warnings.append(ReadWarning("PART_MISSING", message))
        return
    composer.warnings += warnings
    if is_html:
        add_html(composer, text, furniture=False)
        return
    text = re.sub(r"(?<!\x00)\x00++(?=\s|\Z)", "", text)
    if mime.parameter(part, "format").lower() == "flowed":
        joint = "" if mime.parameter(part, "delsp").lower() == "yes" else " "
        text = re.sub(r"(?<!\n--) \n(?=[^\n>])", joint, text)
    composer.add(Paragraph(paragraph) for paragraph in re.split(r"\n[ \t]*\n", text))


def _add_attachment(composer: Composer, part: Message) -> None:
    kind, name = part.get_content_type(), _filename(part)
    encoded = part.get("Content-Transfer-Encoding", "").strip().lower() == "base64"
    if not part.is_multipart():
        data = _content(part)
        if kind.startswith("text/") and (charset := mime.parameter(part, "charset")):
            data = _as_utf8(data, charset)
        read_attachment(composer, data, name or kind, kind)
    elif encoded:
        # Against the standard, some mailers encode an attached message, which hides its headers.
        for inner in _parts(part):
            try:
                data = binascii.a2b_base64(_content(inner) + b"==")
            except binascii.Error:
                data = _content(inner)
            read_attachment(composer, data, name or "message", kind)
    else:
        for inner in _parts(part):
            _add_message(composer, inner, name)


def _add_message(composer: Composer, message: Message, name: str) -> None:
    with limits.document():
        try:
            found = _message(message)
        except ReadError as error:
            if error.code == ReadError.TOO_LARGE:
                raise
            cause = f"An attached message was left out. {error.message}"
            composer.warnings.append(ReadWarning("ATTACHMENT_UNREADABLE", cause))
            return
    if has_text(found.text):
        composer.embed(f"Attachment: {name or found.title or 'message'}", found)
    composer.warnings += found.warnings


def _has_words(version: Message) -> bool:
    for part in version.walk():
        if _is_body(part):
            trial = Composer()
            _add_text(trial, part)
            if trial.finish(MEDIA_TYPE, None).blocks:
                return True
    return False


def _as_utf8(data: bytes, charset: str) -> bytes:
    try:
        text, warnings = decode(data, charset)
    except ReadError:
        return data
    # Mailers label files of any kind as text.
    binary = b"\0" in data or data.startswith((b"%PDF", b"{\\rtf"))
    return data if warnings or binary else text.encode("utf-8", "replace")


def _is_body(part: Message) -> bool:
    kind = part.get_content_type()
    # A multipart whose boundary never appears is left as text.
    textual = kind in ("text/plain", "text/html") or kind.startswith("multipart/")
    attached = part.get_content_disposition() == "attachment" or _filename(part)
    return textual and not attached and not part.is_multipart()


def _is_decoration(part: Message) -> bool:
    if part.get_content_disposition() == "attachment":
        return False
    placed = "Content-ID" in part or "Content-Location" in part
    if placed and part.get_content_maintype() == "image":
        return len(_content(part)) < _DECORATION_BYTES
    return part.get_content_type() == "text/css"


def _filename(part: Message) -> str:
    return mime.parameter(part, "filename", "content-disposition") or mime.parameter(part, "name")


def _parts(part: Message) -> list[Message]:
    payload = part.get_payload()
    return [p for p in payload if isinstance(p, Message)] if isinstance(payload, list) else []


def _content(part: Message) -> bytes:
    if encoding := part.get("Content-Transfer-Encoding"):
        part.replace_header("Content-Transfer-Encoding", encoding.strip()[:20])
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""
