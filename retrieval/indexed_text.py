"""The text by which a passage is found: its document's name, its headings, and its words."""

import re
from pathlib import PurePosixPath

from retrieval import markup
from retrieval.paths import name_of

_MOST_FOLDERS = 3
_LONGEST_NAME = 120
_SEPARATORS = re.compile(r"%20|(?<=[^\W\d])-|-(?=[^\W\d])|(?<=[a-z]{2})(?=[A-Z][a-z])")
_EXTENSION = re.compile(r"\.[A-Za-z][A-Za-z0-9]{0,7}$")
_WORD = re.compile(r"\w+")
_CODE = re.compile(r"[A-Za-z]{1,5}(?:-\d+)+")


def document_name(path: str | None, filename: str | None) -> str:
    """Return the nearest folders and the file's name as words: "suppliers > Marrow Timber"."""
    folders = PurePosixPath(path).parts[:-1][-_MOST_FOLDERS:] if path else ()
    parts = (*folders, _EXTENSION.sub("", name_of(path) or filename or ""))
    return " > ".join(filter(None, map(_as_words, parts)))[-_LONGEST_NAME:]


def _as_words(name: str) -> str:
    """A code such as INV-1211 stays whole."""
    words = re.split(r"[\s_]+", name)
    return " ".join(w if _CODE.fullmatch(w) else _SEPARATORS.sub(" ", w) for w in words).strip()


def indexed_text(name: str, context: str, passage: str) -> str:
    """Return what is embedded and analysed. The name is left out where the context says it all."""
    said = set(_WORD.findall(context.casefold()))
    new = [part for part in name.split(" > ") if not said >= set(_WORD.findall(part.casefold()))]
    heading = " > ".join(filter(None, [*new, context]))
    words = markup.plain(passage)
    return f"{heading}\n\n{words}" if heading else words
