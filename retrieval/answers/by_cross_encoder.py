"""Judges evidence with a cross-encoder, which reads the question with each passage and sentence.

Its scores count in steps: 0 is where a passage begins to answer, and 1 is where it surely does.
The weights were fitted on model-labelled questions about staff handbooks.
"""

from collections.abc import Sequence
from dataclasses import replace
from math import log

from infra.models.embedding import CosineThresholds
from policy.gate import RerankGate
from policy.sensitivity import Sensitivity
from retrieval.analysis import index_terms
from retrieval.analysis.stop_words import content_tokens
from retrieval.answers.comparing import Comparer
from retrieval.answers.judgements import Confidence, Judgement, Sentence, addressing, sentences_of
from retrieval.evidence import Question
from retrieval.evidence.context import in_context
from retrieval.evidence.coverage import Wording
from retrieval.evidence.languages import can_read
from retrieval.evidence.support import by_size
from retrieval.query import Passage

_MOST_PASSAGES, _MOST_SENTENCES = 4, 40

# Beside the cross-encoder's score, in steps. A cosine counts from unrelated, 0, to evidence, 1.
_COSINE, _FUSED, _FUSED_ALONE = 1.1, 0.6, 1.7
_MISSING_NAME = -0.75
# Among few passages, none matches well by chance.
_AMONG_FEW = 0.75
# The lowest scores are all alike, so without a cosine only words tell near from unrelated.
_NOTHING_IN_COMMON = -0.3
# A question that tells its story has more words that no passage answers, so it scores less.
_LENGTH, _FEW_TERMS, _USUAL_TERMS, _MANY_TERMS = 0.7, 2, 3.4, 6
# A passage on several subjects scores less than the sentence of it that answers.
_SENTENCE_DISCOUNT = 0.6

# In a sentence's log odds.
_OF_PASSAGE, _OF_SENTENCE, _OF_ITS_COSINE, _OF_SENTENCE_ALONE = 0.75, 2.0, 1.1, 2.5


def can_judge(model: RerankGate, question: Question, passage: Passage) -> bool:
    """A model with thresholds scores anything highly beside a question that asks nothing."""
    asks = question.follows or content_tokens(question.text, {question.language: 1})
    return bool(asks or not model.thresholds) and can_read(model.languages, question, passage)


def passage_rank(passage: Passage, scale: CosineThresholds | None) -> float:
    """Return what orders the passages that the cross-encoder has read."""
    assert passage.relevance is not None
    if scale is None or passage.similarity is None:
        return passage.relevance + _FUSED_ALONE * passage.score
    return passage.relevance + _COSINE * scale.strength(passage.similarity) + _FUSED * passage.score


def margin(comparer: Comparer, passage: Passage, relevance: float) -> float:
    """Return how many steps the passage is above the least that answers, by all the signals."""
    question, scale, cosine = comparer.question, comparer.thresholds, comparer.cosine(passage)
    few = by_size(_AMONG_FEW, 0, question)
    if scale and cosine is not None:
        relevance += _COSINE * (scale.strength(cosine) - 0.5) + few
    elif _shares_a_word(question, passage):
        relevance += few / 2
    else:
        return relevance + _NOTHING_IN_COMMON
    length = log(min(max(len(question.terms), _FEW_TERMS), _MANY_TERMS) / _USUAL_TERMS)
    return relevance + _LENGTH * length + _MISSING_NAME * _lacks_a_name(question, passage)


def _shares_a_word(question: Question, passage: Passage) -> bool:
    terms = set(index_terms(passage.indexed_text, passage.language))
    return any(term.forms & terms for term in in_context(question).terms)


def _lacks_a_name(question: Question, passage: Passage) -> bool:
    """A passage about another person or product reads like a fine answer, and is a wrong one."""
    words = [token.text for token in content_tokens(question.text, {passage.language: 1})]
    names = [word for word in words if word.istitle() and f" {word}" in question.text]
    if not names or question.text.istitle():
        return False
    terms = set(index_terms(passage.indexed_text, passage.language))
    return any(terms.isdisjoint(index_terms(name, passage.language)) for name in names)


def judge(
    model: RerankGate, comparer: Comparer, passages: Sequence[Passage], *, keep_order: bool
) -> Judgement:
    """With `keep_order`, another reranker has ordered the passages, and its order counts."""
    question, scale = comparer.question, comparer.thresholds
    assert model.thresholds

    def read(asked: str, texts: Sequence[str]) -> list[float]:
        assert model.thresholds
        scores = model.score(comparer.scope, asked, texts, Sensitivity.RESTRICTED)
        return list(map(model.thresholds.steps, scores))

    unread = [one.indexed_text for one in passages if one.relevance is None]
    fresh = iter(read(question.with_earlier, unread) if unread else ())
    passages = [
        one if one.relevance is not None else replace(one, relevance=next(fresh))
        for one in passages
    ]
    ranks = [passage_rank(one, scale) for one in passages]
    ranks = sorted(ranks, reverse=True) if keep_order else ranks
    rank_of = {one.key: rank for one, rank in zip(passages, ranks, strict=True)}

    sentences = _shortlist(comparer, sorted(passages, key=lambda one: -rank_of[one.key]))
    if not sentences:
        return Judgement()
    texts = [f"{_heading(one.passage)}: {one.text}" for one in sentences]
    scores = read(question.with_earlier, texts)
    if question.follows and question.terms:
        scores = [(a + b) / 2 for a, b in zip(scores, read(question.text, texts), strict=True)]
    own = [_OF_SENTENCE_ALONE * score for score in scores]
    if scale:
        cosines = map(scale.strength, comparer.similarities([one.text for one in sentences]))
        own = [_OF_SENTENCE * s + _OF_ITS_COSINE * c for s, c in zip(scores, cosines, strict=True)]
    odds = [
        (one, _OF_PASSAGE * rank_of[one.passage.key] + its_own + one.prior)
        for one, its_own in zip(sentences, own, strict=True)
    ]

    relevance = {one.passage.key: one.passage.relevance or 0.0 for one in sentences}
    for one, score in zip(sentences, scores, strict=True):
        relevance[one.passage.key] = max(relevance[one.passage.key], score - _SENTENCE_DISCOUNT)
    best = max(
        margin(comparer, one, relevance[one.key]) for one in passages if one.key in relevance
    )
    near = model.thresholds.steps(model.thresholds.unrelated)
    confidence = Confidence(sum(best >= step for step in (near, 0, 1)))
    if any(_has_every_word(question, one) for one in sentences):
        confidence = max(confidence, Confidence.UNSURE)
    return Judgement(confidence, odds)


def _shortlist(comparer: Comparer, passages: Sequence[Passage]) -> list[Sentence]:
    """Return the sentences of the best passages that have any to offer."""
    question, scale = comparer.question, comparer.thresholds
    own = comparer.own_similarities if scale else None
    found: list[list[Sentence]] = []
    for passage in passages:
        sentences = sentences_of(question, passage)
        if kept := addressing(question, sentences, own, scale.paraphrase if scale else 0):
            found.append(kept)
        if len(found) == _MOST_PASSAGES:
            break
    promise = [
        (one.share - place / _MOST_PASSAGES, one)
        for place, some in enumerate(found)
        for one in some
    ]
    # A follow-up's sentences are read twice.
    most = _MOST_SENTENCES // 2 if question.follows else _MOST_SENTENCES
    return [one for _, one in sorted(promise, key=lambda pair: -pair[0])[:most]]


def _heading(passage: Passage) -> str:
    """A row names its own columns, so they are left out."""
    return replace(
        passage, text="", context=passage.context.partition("\n")[0]
    ).indexed_text.strip()


def _has_every_word(question: Question, sentence: Sentence) -> bool:
    """A model may not know a name or a code, but a sentence with every word is still evidence."""
    matches = Wording(question).matches(sentence.terms | sentence.heading)
    return bool(matches) and all(match == 1 for match in matches)
