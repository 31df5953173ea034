"""Drops passages that say what a better-ranked one has said."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from retrieval.query import Passage

_WORD = re.compile(r"\w+")
_LEAST_OVERLAP = 0.85


@dataclass(frozen=True)
class _Print:
    words: list[str]
    telling: frozenset[str]

    def repeats(self, other: "_Print") -> bool:
        shorter, longer = sorted((len(self.words), len(other.words)))
        if self.telling != other.telling or shorter < _LEAST_OVERLAP * longer:
            return False
        mine, theirs = set(pairwise(["", *self.words])), set(pairwise(["", *other.words]))
        return len(mine & theirs) >= _LEAST_OVERLAP * len(mine | theirs)


def distinct(passages: Iterable[Passage], query: str) -> Iterator[Passage]:
    """Passages that differ in a figure, or in a word of the query, are never the same.

    Two price lists, or two editions with another date, differ in little else.
    """
    asked = set(_WORD.findall(query.casefold()))
    kept: list[_Print] = []
    for passage in passages:
        text = passage.text.casefold()
        words = _WORD.findall(text)
        telling = {word for word in words if not word.isalpha()} | asked.intersection(words)
        telling |= asked.intersection(_WORD.findall(passage.context.casefold()))
        mark = _Print(words, frozenset(telling))
        if not any(mark.repeats(other) for other in kept):
            kept.append(mark)
            yield passage
