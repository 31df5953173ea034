"""Drops passages that say what a better-ranked one has said."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from retrieval.query import Passage

_WORD = re.compile(r"\w+")
_YEAR = re.compile(r"(?:19|20)\d\d")
_LEAST_OVERLAP = 0.85
# Negations and modal verbs. "t" is what is left of "don't".
_TURNS_MEANING = frozenset(
    _WORD.findall(
        "no not t never none nor cannot without except only may must shall should can "
        "nicht kein keine nie ohne ne pas jamais sans non nunca sin não sem niet geen не нет"
    )
)
# Of the words as white space divides them. They only spare most pairs the closer look.
_LEAST_ROUGH_OVERLAP = 0.5
_LEAST_SIZE = 0.7


def distinct(passages: Iterable[Passage], query: str) -> Iterator[Passage]:
    kept: list[tuple[Passage, set[str]]] = []
    for passage in passages:
        rough = set(passage.text.casefold().split())
        if not any(
            _LEAST_SIZE * len(theirs) <= len(rough) <= len(theirs) / _LEAST_SIZE
            and len(rough & theirs) >= _LEAST_ROUGH_OVERLAP * max(len(rough), len(theirs))
            # A copy of a higher class may be withheld from a model, so it stands in for no other.
            and passage.sensitivity.covers(other.sensitivity)
            and _same(passage, other, query)
            for other, theirs in kept
        ):
            kept.append((passage, rough))
            yield passage


def _same(first: Passage, second: Passage, query: str) -> bool:
    """Passages that differ in a figure, a negation or a word of the query are never the same.

    Two price lists, or two editions with another date, differ in little else.
    """
    mine, theirs, asked = _words(first.text), _words(second.text), set(_words(query))
    if asked & (set(mine) ^ set(theirs)) or _telling(mine) != _telling(theirs):
        return False
    named = _heading_words(first) ^ _heading_words(second)
    if asked & named or any(map(_YEAR.fullmatch, named)):
        return False
    my_pairs, their_pairs = set(pairwise(["", *mine])), set(pairwise(["", *theirs]))
    return len(my_pairs & their_pairs) >= _LEAST_OVERLAP * len(my_pairs | their_pairs)


def _heading_words(passage: Passage) -> set[str]:
    return set(_words(f"{passage.name} {passage.context}"))


def _telling(words: list[str]) -> list[str]:
    return [word for word in words if word in _TURNS_MEANING or not word.isalpha()]


def _words(text: str) -> list[str]:
    return _WORD.findall(text.casefold())
