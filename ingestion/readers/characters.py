"""Characters that cannot be stored or searched as they come."""

import re
import unicodedata

import regex

from infra.text import UNSTORABLE
from ingestion.extraction import ReadWarning

REPLACEMENT = "\ufffd"

_VISIBLE = regex.compile(r"[^\s\p{Cc}\p{Cf}\p{Co}\ufffd]")
# Only presentation forms: NFKC on everything would turn 10² into 102.
_LIGATURES = re.compile(r"[\ufb00-\ufdff\ufe70-\ufefc\u2f00-\u2fd5]+")


def has_text(text: str) -> bool:
    return _VISIBLE.search(text) is not None


def make_storable(text: str) -> tuple[str, tuple[ReadWarning, ...]]:
    """Replace what Postgres cannot hold, one code point for one."""
    text, count = UNSTORABLE.subn(REPLACEMENT, text)
    message = f"NUL or invalid Unicode characters were replaced with U+FFFD ({count:,} in all)."
    return text, (ReadWarning("CHARACTERS_REPLACED", message),) if count else ()


def expand_ligatures(text: str) -> str:
    return _LIGATURES.sub(lambda match: unicodedata.normalize("NFKC", match[0]), text)
