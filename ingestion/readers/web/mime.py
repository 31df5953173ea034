"""Parses a message within the limits on its parts, and decodes its headers."""

import binascii
import re
from email.message import Message
from email.parser import BytesParser
from email.policy import Compat32

from ingestion.extraction import ReadError
from ingestion.readers import limits
from ingestion.readers.archives import damaged
from ingestion.readers.web.charsets import decode

_WORD = r"=\?([\w.:-]+)(?:\*[\w-]+)?\?([bBqQ])\?([!->@-~ ]*)\?="
_WORDS = re.compile(rf"{_WORD}(?:\s*{_WORD})*")
_LONGEST_HEADER = 20_000


class _RawHeaders(Compat32):
    def header_fetch_parse(self, name: str, value: str) -> str:
        """Keep bytes that are not ASCII, as Latin-1, so that their encoding can be found."""
        return value[:_LONGEST_HEADER].encode("utf-8", "surrogateescape").decode("latin-1")


def parse(data: bytes) -> Message:
    count = 0

    class Part(Message):
        depth = 0

        def attach(self, payload: Message | str) -> None:
            nonlocal count
            count += 1
            limits.check(count, limits.MESSAGE_PARTS, "parts in one message")
            limits.check(self.depth + 1, limits.MESSAGE_DEPTH, "levels of nested message parts")
            if isinstance(payload, Part):
                payload.depth = self.depth + 1
            super().attach(payload)

    try:
        return BytesParser(Part, policy=_RawHeaders()).parsebytes(data)
    except (TypeError, ValueError) as error:
        # The standard library raises these for some malformed RFC 2231 parameters.
        raise damaged("its MIME headers are malformed") from error


def parameter(part: Message, name: str, header: str = "content-type") -> str:
    try:
        value = part.get_param(name, "", header)
    except (TypeError, ValueError):
        return ""
    if isinstance(value, tuple):
        return _decoded(value[2].encode("latin-1", "replace"), value[0])
    return header_text(value, None)


def header_text(value: str, charset: str | None) -> str:
    text = _decoded(value.encode("latin-1", "replace"), charset)
    return " ".join(_WORDS.sub(_decode_words, text).split())


def _decode_words(run: re.Match[str]) -> str:
    """Neighbouring words are decoded together: some mailers split a character between them."""
    groups: list[tuple[str, bytearray]] = []
    for charset, method, encoded in re.findall(_WORD, run[0]):
        if not groups or groups[-1][0] != charset:
            groups.append((charset, bytearray()))
        try:
            if method in "bB":
                groups[-1][1].extend(binascii.a2b_base64(encoded + "=="))
            else:
                groups[-1][1].extend(binascii.a2b_qp(encoded, header=True))
        except binascii.Error:
            return run[0]
    return "".join(_decoded(bytes(data), charset) for charset, data in groups)


def _decoded(data: bytes, charset: str | None) -> str:
    try:
        return decode(data, charset)[0]
    except ReadError:
        return data.decode("utf-8", "replace")
