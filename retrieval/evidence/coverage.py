"""How much of a question's wording a text contains."""

from collections.abc import Sequence, Set
from math import log

from retrieval.analysis.tokens import is_unspaced
from retrieval.evidence.types import Question

# Without spaces, one word gives about two terms' weight in characters and pairs.
_TERMS_PER_UNSPACED_WORD = 2
_COMPOUND_CREDIT = 0.7
_SHORTEST_COMPOUND_PART = 5


class Wording:
    """A question's terms, each weighted by its rarity: 1 for a word that one passage has."""

    def __init__(self, question: Question) -> None:
        self._terms = question.terms
        count = max(question.passage_count, 1)
        # A word that no passage has counts as rare, and no more: it may be only a synonym.
        self._weights = [
            term.weight * log(1 + count / max(term.document_frequency, 1)) / log(1 + count)
            for term in self._terms
        ]
        self._total = sum(self._weights)
        self._word_sizes = [
            _TERMS_PER_UNSPACED_WORD if any(map(is_unspaced, term.forms)) else 1
            for term in self._terms
        ]

    def matches(self, terms: Set[str]) -> list[float]:
        """Return how fully each of the question's terms is among these, from 0 to 1."""
        stems = [term.partition(":") for term in terms if ":" in term]
        return [
            1.0 if term.forms & terms else _COMPOUND_CREDIT * _shares_a_part(term.forms, stems)
            for term in self._terms
        ]

    def share(self, matches: Sequence[float]) -> float:
        """Return the share of the question's weight that is matched."""
        matched = sum(weight * match for weight, match in zip(self._weights, matches, strict=True))
        return matched / self._total if self._total else 0.0

    def rare_words(self, matches: Sequence[float]) -> float:
        """Return how many rare words the matches are worth."""
        return sum(
            weight * match / size
            for weight, match, size in zip(self._weights, matches, self._word_sizes, strict=True)
        )


def _shares_a_part(forms: Set[str], stems: Sequence[tuple[str, str, str]]) -> bool:
    """Match "Urlaub" with "Resturlaub". English stems carry no language mark, so take no part."""
    for form in forms:
        language, _, word = form.partition(":")
        if len(word) >= _SHORTEST_COMPOUND_PART and any(
            other_language == language
            and len(other) >= _SHORTEST_COMPOUND_PART
            and (word in other or other in word)
            for other_language, _, other in stems
        ):
            return True
    return False
