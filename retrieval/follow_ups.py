"""Reads a question in the light of the exchanges before it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from infra.models.embedding import Vectors, unit_length
from retrieval.analysis.references import points_back
from retrieval.analysis.stop_words import content_tokens
from retrieval.evidence import Question
from retrieval.evidence.coverage import Wording
from retrieval.query import RetrievalQuery

# Weights are beside the question's own, which is 1.
_ALONE = 0.4
_FRAGMENT = 0.25
_POINTING = 0.8
_EMPTY = 3.0
_REWRITTEN = 0.6
# Of the last question, its answer, and the questions before it.
_SHARES = (0.4, 0.35, 0.25)
# History counts in full once it has this share of the question's wording, and in part with none.
_SAME_TOPIC = 0.3
_NO_WORD_SHARED = 0.25

# How many rare words a question may be worth and still lean, without and with a pointing word.
_LONGEST_FRAGMENT = 1.0
_LONGEST_POINTING = 3.0

_MOST_TOKENS = 48
_CHARACTERS_PER_TOKEN = 8


class Texts(NamedTuple):
    """What a search reads. Any but the first may be empty."""

    own: str
    rewritten: str = ""
    question: str = ""
    answer: str = ""
    older: str = ""


@dataclass(frozen=True)
class Reading:
    """Weights are in the order of `Texts`."""

    ranking: Sequence[float]
    evidence: Sequence[float]
    """History may reorder what any question finds, but is evidence only for one that leans."""

    leans: bool
    question: Question


def texts(query: RetrievalQuery, count_tokens: Callable[[str], int]) -> Texts:
    def opening(text: str, most: int = _MOST_TOKENS) -> str:
        text = text.strip()[: most * _CHARACTERS_PER_TOKEN]
        while text and count_tokens(text) > most:
            text = text[: len(text) * 7 // 8]
        return text

    repeats = (query.rewritten or "").strip().casefold() == query.text.strip().casefold()
    rewritten = "" if repeats else opening(query.rewritten or "", 2 * _MOST_TOKENS)
    if not query.earlier:
        return Texts(query.text, rewritten)
    last, *older = reversed(query.earlier)
    before = " ".join(exchange.question for exchange in older[:2])
    return Texts(query.text, rewritten, *map(opening, (last.question, last.answer, before)))


def read(questions: Sequence[Question], languages: Mapping[str, int]) -> Reading:
    """`questions` has an entry for each of the `Texts`, or for the first alone."""
    if len(questions) == 1:
        return Reading([1.0], [1.0], False, questions[0])
    own, rewritten, last, answer, older = questions
    need = _need(own, languages)
    leaning = need if last.text else 0.0
    restated = max(_REWRITTEN, need) if rewritten.text else 0.0
    history = max(leaning, _ALONE * _relatedness(own, (last, answer, older)))
    ranking = [1.0, restated, *(history * share for share in _SHARES)]

    chained = older.text and _need(last, languages) >= _POINTING
    evidence = [1.0, restated, leaning, 0.0, leaning / 2 if chained else 0.0]
    follows = [(other, w) for other, w in zip(questions[1:], evidence[1:], strict=True) if w]
    if follows:
        terms = [] if need == _EMPTY else own.terms
        own = replace(own, terms=terms, follows=follows, said=answer.text)
    return Reading(ranking, evidence, leaning >= _POINTING, own)


def blend(vectors: Vectors, weights: Sequence[float]) -> Vectors:
    if not any(weights[1:]):
        return np.asarray(vectors[0])
    return np.asarray(unit_length(np.array([weights], np.float32) @ vectors)[0])


def _need(question: Question, languages: Mapping[str, int]) -> float:
    """Return the weight of the history that the question needs: none if it can stand alone."""
    if not content_tokens(question.text, languages):
        return _EMPTY
    worth = Wording(question).rare_words([1.0] * len(question.terms))
    if worth <= _LONGEST_POINTING and points_back(question.text, languages):
        return _POINTING
    # A lone word that no passage has is a new topic, and one that the workspace does not cover.
    known = any(term.document_frequency for term in question.terms)
    return _FRAGMENT if known and worth <= _LONGEST_FRAGMENT else 0.0


def _relatedness(question: Question, history: Sequence[Question]) -> float:
    """By words, because cosines have no scale that holds across models and languages."""
    said = {form for text in history for term in text.terms for form in term.forms}
    wording = Wording(question)
    shared = min(1.0, wording.share(wording.matches(said)) / _SAME_TOPIC)
    return _NO_WORD_SHARED + (1 - _NO_WORD_SHARED) * shared
