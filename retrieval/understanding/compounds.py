"""Joins or splits a compound that the documents spell the other way, as "back up" and "backup"."""

from collections.abc import Iterator, Sequence

import regex

from retrieval.analysis.stop_words import is_english_stop_word
from retrieval.query import Passage
from retrieval.understanding.vocabulary import Change

_PAIR = regex.compile(r"\b([A-Za-z]{3,}) ([a-z]{2,})\b")
_PARTICLES = ("in", "on")
_SHORTEST_PART = 3


def joined(question: str, best: Sequence[Passage]) -> Iterator[Change]:
    """Yield two words of the question that one of the best passages writes as one."""
    texts = [passage.text.lower() for passage in best]
    for pair in _PAIR.finditer(question, overlapped=True, concurrent=False):
        first, second = pair[1].lower(), pair[2]
        if is_english_stop_word(first) or (
            is_english_stop_word(second) and second not in _PARTICLES
        ):
            continue
        word = first + second
        for passage, text in zip(best, texts, strict=True):
            if word in text and regex.search(rf"\b{word}s?\b", text):
                yield Change(pair[0], word, passage.sensitivity)
                break


def split(word: str, best: Sequence[Passage]) -> Change | None:
    """Return a word that no passage has as the two that one of the best has side by side."""
    typed = word.lower()
    cuts = range(_SHORTEST_PART, len(typed) - 1)
    for passage in best if cuts else ():
        text = passage.text.lower().replace("-", " ")
        for meant in (f"{typed[:at]} {typed[at:]}" for at in cuts):
            if meant in text and regex.search(rf"\b{meant}s?\b", text):
                return Change(word, meant, passage.sensitivity, replaces=True)
    return None
