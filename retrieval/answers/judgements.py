"""What the two judges of evidence share: the sentences that they weigh, and their verdict."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from math import log

from retrieval.analysis import index_terms
from retrieval.answers.units import Kind, Unit, units_of
from retrieval.evidence import Question
from retrieval.evidence.context import in_context
from retrieval.evidence.coverage import Wording
from retrieval.query import Passage

Similarities = Callable[[Sequence[str]], Sequence[float]]
"""Embeds the texts and returns the cosine of each with a question."""

# A sentence often leaves its subject to the heading or to the sentence before it.
_NEARBY_CREDIT = 0.5
# These are added to log odds. Answers tend to open their passage, and to be of some length.
_LATE, _LONG, _USUAL_LENGTH = -0.5, 0.35, 100
_DANGLING, _ECHO = -3.0, -8.0


class Confidence(IntEnum):
    NONE = 0
    NEAR = 1
    """Nothing answers, but something is on the topic."""
    UNSURE = 2
    SURE = 3


@dataclass(frozen=True)
class Sentence:
    """A unit of a passage, measured against the question's words."""

    passage: Passage
    units: Sequence[Unit]
    index: int
    terms: frozenset[str]
    heading: frozenset[str]
    share: float
    """How much of the question's wording is in it or, for less credit, just before it."""
    prior: float
    """The log odds that it answers, by its form and place alone."""

    @property
    def unit(self) -> Unit:
        return self.units[self.index]

    @property
    def text(self) -> str:
        return self.unit.self_contained


@dataclass(frozen=True)
class Judgement:
    confidence: Confidence = Confidence.NONE
    odds: Sequence[tuple[Sentence, float]] = ()
    """Sentences with the log odds that each answers, up to a constant."""


def sentences_of(question: Question, passage: Passage) -> list[Sentence]:
    """Return what could be quoted. Of a table, that is only the rows that match best."""
    found = [one for one in _sentences(question, passage) if not one.unit.is_link]
    best_row = max((one.share for one in found if one.unit.kind is Kind.ROW), default=0)
    return [one for one in found if one.unit.kind is not Kind.ROW or one.share >= best_row]


def _sentences(question: Question, passage: Passage) -> Iterator[Sentence]:
    wording, units = Wording(in_context(question)), units_of(passage)
    heading = frozenset(index_terms(f"{passage.name}\n{passage.context}", passage.language))
    above = wording.matches(heading)
    asked = set(index_terms(question.text, passage.language))
    previous = [0.0] * len(above)
    for index, unit in enumerate(units):
        terms = frozenset(index_terms(unit.self_contained, passage.language))
        own, is_row = wording.matches(terms), unit.kind is Kind.ROW
        matches = [
            max(here, _NEARBY_CREDIT * max(over, 0 if is_row else before))
            for here, over, before in zip(own, above, previous, strict=True)
        ]
        is_last = index == len(units) - 1
        prior = _LONG * log((len(unit.text) + 20) / _USUAL_LENGTH)
        prior += 0 if is_row else _LATE * log(1 + index)
        prior += _DANGLING * (unit.leads_on and is_last)
        # A fragment made only of the question's own words matches perfectly and says nothing.
        prior += _ECHO * (terms <= asked and (is_last or not unit.leads_on))
        yield Sentence(passage, units, index, terms, heading, wording.share(matches), prior)
        previous = own


def addressing(
    question: Question,
    sentences: Sequence[Sentence],
    own_similarities: Similarities | None,
    paraphrase: float,
) -> list[Sentence]:
    """Drop what answers only the question that this one follows.

    `own_similarities` compares with the follow-up's own words, without what it follows.
    """
    if not (question.follows and question.terms):
        return list(sentences)
    wording = Wording(question)
    kept = [any(wording.matches(one.terms | one.heading)) for one in sentences]
    others = [
        at for at, one in enumerate(sentences) if not kept[at] and one.text not in question.said
    ]
    if own_similarities and others:
        for at, cosine in zip(
            others, own_similarities([sentences[at].text for at in others]), strict=True
        ):
            kept[at] = cosine >= paraphrase
    return [one for one, keep in zip(sentences, kept, strict=True) if keep]
