"""Drops passages that say what a better-ranked one has said."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from retrieval.query import Passage

_WORD = re.compile(r"\w+")
_LEAST_OVERLAP = 0.85
# Of the words as white space divides them. It only spares most pairs the closer look.
_LEAST_ROUGH_OVERLAP = 0.5


def distinct(passages: Iterable[Passage], query: str) -> Iterator[Passage]:
    kept: list[tuple[Passage, set[str]]] = []
    for passage in passages:
        rough = set(passage.text.casefold().split())
        if not any(
            len(rough & theirs) >= _LEAST_ROUGH_OVERLAP * max(len(rough), len(theirs))
            and _same(passage, other, query)
            for other, theirs in kept
        ):
            kept.append((passage, rough))
            yield passage


def _same(first: Passage, second: Passage, query: str) -> bool:
    """Passages that differ in a figure, or in a word of the query, are never the same.

    Two price lists, or two editions with another date, differ in little else.
    """
    mine, theirs, asked = _words(first.text), _words(second.text), set(_words(query))
    different = set(mine) ^ set(theirs)
    if any(word in asked or not word.isalpha() for word in different):
        return False
    if asked & (set(_words(first.context)) ^ set(_words(second.context))):
        return False
    my_pairs, their_pairs = set(pairwise(["", *mine])), set(pairwise(["", *theirs]))
    return len(my_pairs & their_pairs) >= _LEAST_OVERLAP * len(my_pairs | their_pairs)


def _words(text: str) -> list[str]:
    return _WORD.findall(text.casefold())
