"""Splits text into words, numbers, identifiers and, where there are no spaces, character pairs."""

from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import regex

from retrieval.analysis.folding import normalize


class Kind(Enum):
    WORD = auto()
    NUMBER = auto()
    IDENTIFIER = auto()
    """The whole of something like PPR-9087 or max_retries. Its parts are tokens too."""
    JOINED = auto()
    """A hyphenated word such as e-mail, closed up. Its parts are tokens too."""
    CHARACTER = auto()
    PAIR = auto()


class Token(NamedTuple):
    text: str
    kind: Kind


# Korean has spaces, but attaches particles to its words, so pairs serve it better too.
_UNSPACED = (
    r"[[\p{Han}\p{Hiragana}\p{Katakana}ー\p{Hangul}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]"
    r"&&[\p{L}\p{M}\p{Nl}]]"
)
_LETTER = rf"[[\p{{L}}\p{{M}}]--{_UNSPACED}]"
_NUMBER = r"[0-9]{1,3}(?:,[0-9]{3})+(?![0-9])(?:\.[0-9]+)?|[0-9]+(?:\.[0-9]+)*"
_PART = rf"(?:{_LETTER}++|{_NUMBER})"

_PARTS = regex.compile(_PART, regex.V1)
_CHUNKS = regex.compile(
    rf"({_UNSPACED}+)"
    r"|((?:[A-Za-z]\.){2,}+(?![A-Za-z])|[A-Z](?:\.[A-Z])+\b|[A-Za-z](?:\+\+|#)(?![A-Za-z]))"
    rf"|({_PART}(?:[-_]?{_PART})*+)",
    regex.V1,
)
_UNSPACED_CHARACTER = regex.compile(_UNSPACED, regex.V1)
_CHARACTERS = regex.compile(r".\p{M}{0,3}")
_LONGEST_PREFIX = 3


def tokens(text: str) -> Iterator[Token]:
    """Yield the tokens in reading order, normalised, but with their case and accents."""
    # Left to itself, `regex` hands over the interpreter's lock at every match.
    for unspaced, abbreviation, chunk in _CHUNKS.findall(normalize(text), concurrent=False):
        if chunk.isalpha():
            yield Token(chunk, Kind.WORD)
        elif chunk:
            yield from _compound(chunk)
        elif abbreviation:
            yield Token(abbreviation.replace(".", ""), Kind.WORD)
        else:
            characters = _CHARACTERS.findall(unspaced, concurrent=False)
            yield from (Token(first + second, Kind.PAIR) for first, second in pairwise(characters))
            yield from (Token(character, Kind.CHARACTER) for character in characters)


def is_unspaced(text: str) -> bool:
    """Say whether the text begins in a script that is indexed by characters and pairs."""
    return bool(_UNSPACED_CHARACTER.match(text))


def _compound(chunk: str) -> Iterator[Token]:
    parts = [
        Token(part.replace(",", ""), Kind.NUMBER) if part[0].isdigit() else Token(part, Kind.WORD)
        for part in _PARTS.findall(chunk, concurrent=False)
    ]
    if len(parts) > 1 and ("_" in chunk or any(part.kind is Kind.NUMBER for part in parts)):
        # One spelling for PPR-9087, PPR_9087 and PPR9087.
        yield Token("-".join(part.text for part in parts), Kind.IDENTIFIER)
    elif len(parts) == 2 and len(parts[0].text) <= _LONGEST_PREFIX:
        yield Token(parts[0].text + parts[1].text, Kind.JOINED)
    yield from parts
