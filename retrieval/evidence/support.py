"""How far a passage exceeds what chance alone would have matched.

Support is on the scale of the local model's cosines. At zero or above, a passage is evidence.
"""

from dataclasses import dataclass
from math import log

from retrieval.analysis import UNDETERMINED, index_terms
from retrieval.analysis.query_language import is_latin
from retrieval.evidence.coverage import Wording
from retrieval.evidence.types import Candidate, Question

WORDS_BESIDE_COSINE = 0.25
WORDS_ALONE = 0.5
"""What containing all of the question's wording is worth, with a cosine and without one."""

# Several rare words together are no accident, even when the question has many more.
_RARE_WORD = 0.17
_SENTENCE_SHARE = 0.75

# The best of many passages matches better by chance than the best of a few, so each bar rises
# from its first value, in a tiny workspace, to its second.
_MEANING_BAR = (0.30, 0.535)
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

    def support(self, sentence_cosine: float | None = None, *, strictness: float = 1.0) -> float:
        """Return the distance above the bar, which `strictness` scales."""
        bar = strictness * self.bar
        if self.cosine is None:
            return WORDS_ALONE * (self.share + _RARE_WORD * self.rare_words - bar)
        # A passage on several subjects has a low cosine even when one sentence answers exactly.
        sentence = self.cosine if sentence_cosine is None else max(self.cosine, sentence_cosine)
        meaning = self.cosine + _SENTENCE_SHARE * (sentence - self.cosine)
        by_meaning = meaning + WORDS_BESIDE_COSINE * self.share - bar
        # A model may not know a name or a code, but a passage with every word is still evidence.
        return max(by_meaning, WORDS_ALONE * (self.share - strictness))


def assess(
    question: Question, wording: Wording, candidate: Candidate, *, calibrated: bool
) -> Assessment:
    terms = index_terms(f"{candidate.context}\n{candidate.text}", candidate.language)
    matches = wording.matches(set(terms))
    cosine = candidate.similarity if calibrated and _is_english(question, candidate) else None
    low, high = _WORDS_BAR if cosine is None else _MEANING_BAR
    size = min(max(question.passage_count, _TINY), _LARGE)
    bar = low + (high - low) * log(size / _TINY) / log(_LARGE / _TINY)
    return Assessment(wording.share(matches), cosine, bar, wording.rare_words(matches))


def _is_english(question: Question, candidate: Candidate) -> bool:
    return is_latin(question.text) and (
        candidate.language == "en"
        or (candidate.language == UNDETERMINED and is_latin(candidate.text))
    )
