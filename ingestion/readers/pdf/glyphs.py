"""The characters that a PDF's fonts map to, and their repair."""

import re
import unicodedata
from typing import NamedTuple

import regex

from ingestion.readers.characters import REPLACEMENT, expand_ligatures

# Marks a line that ends in a hyphen, until the lines are joined. It is a noncharacter.
SOFT_HYPHEN = "\uffff"

_SURROGATE = re.compile(r"[\ud800-\udfff]")
# Word sets bullets in Symbol and Wingdings, whose glyphs map to the private-use area.
_PRIVATE_BULLET = re.compile(r"^[\uf020-\uf0ff](?=\s|$)|^[\uf0a7\uf0b7]")
_UNKNOWN = regex.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ufffe\p{Co}]")
_INVISIBLE = re.compile(r"[\u200b\ufeff]|\xad(?!$)")
_DASH_IN_WORD = re.compile(r"(?<=[^\W_])[\u2012\u2013](?=[^\W_])|[\u2010\u2011]")


class Glyph(NamedTuple):
    """A character, and its edges in fractions of the page as it is shown."""

    text: str
    left: float
    top: float
    right: float
    bottom: float


def clean_line(text: str) -> str:
    """Return the line as a person would type it, with U+FFFD for each glyph that is unknown."""
    if not (text.isascii() and text.isprintable()):
        if _SURROGATE.search(text):
            text = text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")
        text = _UNKNOWN.sub(REPLACEMENT, _PRIVATE_BULLET.sub("•", text))
        text = _INVISIBLE.sub("", text).replace("\xad", SOFT_HYPHEN)
        text = unicodedata.normalize("NFC", _DASH_IN_WORD.sub("-", expand_ligatures(text)))
    return " ".join(text.split())
