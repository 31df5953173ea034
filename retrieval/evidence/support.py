"""How far a passage exceeds what chance alone would have matched.

Support is on the scale of the built-in model's cosines. At zero or above, a passage is evidence.
"""

from dataclasses import dataclass
from math import log

from retrieval.analysis import UNDETERMINED, index_terms
from retrieval.evidence.coverage import Wording
from retrieval.evidence.types import Candidate, Question

WORDS_BESIDE_COSINE = 0.25
WORDS_ALONE = 0.5
"""What containing all of the question's wording is worth, with a cosine and without one."""

# Several rare words together are no accident, even when the question has many more.
_RARE_WORD = 0.17
_SENTENCE_SHARE = 0.75
# Of the wording, what a passage in another language is taken to have: that of a fair match.
_FOREIGN_SHARE = 0.6

# The best of many passages matches better by chance than the best of a few, so each bar rises
# from its first value, in a tiny workspace, to its second.
_WORDS_BAR = (0.48, 0.83)
_TINY, _LARGE = 8, 128


@dataclass(frozen=True)
class Assessment:
    """One candidate, measured against the question."""

    share: float
    """How much of the question's wording the passage and its context contain."""

    cosine: float | None
    """None unless its scale is known and the model knows the passage's language."""

    bar: float
    rare_words: float
    words_bar: float
    words_suffice: bool
    """Outside English, where cosines are less sure, they only ever add evidence."""

    def support(self, sentence_cosine: float | None = None, *, strictness: float = 1.0) -> float:
        """Return the distance above the bar, which `strictness` scales."""
        bar = strictness * self.bar
        by_words = self.share + _RARE_WORD * self.rare_words - strictness * self.words_bar
        if self.cosine is None:
            return WORDS_ALONE * by_words
        # A passage on several subjects has a low cosine even when one sentence answers exactly.
        sentence = self.cosine if sentence_cosine is None else max(self.cosine, sentence_cosine)
        meaning = self.cosine + _SENTENCE_SHARE * (sentence - self.cosine)
        by_meaning = meaning + WORDS_BESIDE_COSINE * self.share - bar
        if self.words_suffice:
            return max(by_meaning, WORDS_ALONE * by_words)
        # A model may not know a name or a code, but a passage with every word is still evidence.
        return max(by_meaning, WORDS_ALONE * (self.share - strictness))


def assess(question: Question, wording: Wording, candidate: Candidate) -> Assessment:
    terms = index_terms(f"{candidate.context}\n{candidate.text}", candidate.language)
    matches, scale = wording.matches(set(terms)), candidate.scale
    share = max(wording.share(matches), _FOREIGN_SHARE * candidate.is_foreign)
    words_bar = by_size(*_WORDS_BAR, question)
    return Assessment(
        share,
        candidate.similarity if scale else None,
        by_size(scale.among_few, scale.among_many, question) if scale else words_bar,
        wording.rare_words(matches),
        words_bar,
        words_suffice=not candidate.is_foreign and candidate.language not in ("en", UNDETERMINED),
    )


def by_size(low: float, high: float, question: Question) -> float:
    """Return `low` for a tiny workspace, `high` for a large one, and else something between."""
    size = min(max(question.passage_count, _TINY), _LARGE)
    return low + (high - low) * log(size / _TINY) / log(_LARGE / _TINY)
