"""Judges evidence by shared words and cosines, where no cross-encoder can read it."""

from collections.abc import Sequence
from math import log

from retrieval.answers.comparing import Comparer
from retrieval.answers.judgements import Confidence, Judgement, addressing, sentences_of
from retrieval.evidence.context import in_context
from retrieval.evidence.coverage import Wording
from retrieval.evidence.support import WORDS_ALONE, WORDS_BESIDE_COSINE, assess
from retrieval.query import Passage

_MOST_EMBEDDED = 64
# Support is on the scale of cosines. This turns it into log odds.
_ODDS, _PASSAGE_SHARE = 15, 0.65
_SURE, _SURE_ACROSS_LANGUAGES = 0.1, 0.25
# A fragment is near in meaning to many questions, and answers few.
_LENGTH, _FULL_LENGTH = 0.04, 150
_NEAR_STRICTNESS = 0.65


def judge(comparer: Comparer, passages: Sequence[Passage]) -> Judgement:
    """The passages are all measured by `comparer`'s model, or all by their words alone."""
    question = comparer.question
    widened = in_context(question)
    wording = Wording(widened)
    assessed = {one.key: assess(widened, wording, comparer.candidate(one)) for one in passages}
    sentences = [sentence for one in passages for sentence in sentences_of(question, one)]
    sentences.sort(
        key=lambda s: -(assessed[s.passage.key].support() + WORDS_BESIDE_COSINE * s.share)
    )
    scale = comparer.thresholds
    sentences = sentences[:_MOST_EMBEDDED] if scale else sentences
    own = comparer.own_similarities if scale else None
    sentences = addressing(question, sentences, own, scale.paraphrase if scale else 0)
    cosines = comparer.similarities([one.text for one in sentences]) if scale else None

    sure = _SURE_ACROSS_LANGUAGES if comparer.is_multilingual else _SURE
    odds, confidence = [], dict.fromkeys(assessed, Confidence.NONE)
    for at, sentence in enumerate(sentences):
        key, cosine = sentence.passage.key, cosines[at] if cosines else None
        passage = assessed[key]
        if cosine is None and not sentence.share:
            continue
        match = WORDS_ALONE * sentence.share
        if cosine is not None:
            match = WORDS_BESIDE_COSINE * sentence.share + cosine
            match += _LENGTH * log(min(len(sentence.text) / _FULL_LENGTH, 1))
        odds.append(
            (sentence, _ODDS * (match + _PASSAGE_SHARE * passage.support()) + sentence.prior)
        )
        reached = (
            passage.support(cosine, strictness=_NEAR_STRICTNESS) >= 0,
            passage.support(cosine) >= 0,
            passage.support(cosine) >= sure,
        )
        confidence[key] = max(confidence[key], Confidence(sum(reached)))
    best = max(confidence.values(), default=Confidence.NONE)
    least = min(best, Confidence.UNSURE)
    return Judgement(best, [one for one in odds if confidence[one[0].passage.key] >= least])
