"""The part of a search in which a cross-encoder reads the best passages and reorders them."""

from collections.abc import Sequence
from dataclasses import replace

from policy.gate import EmbeddingGate, RerankGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity, highest
from retrieval.answers.by_cross_encoder import can_judge, passage_rank
from retrieval.evidence import Question
from retrieval.query import Passage


def rerank(
    scope: Scope,
    reranker: RerankGate,
    embedder: EmbeddingGate,
    question: Question,
    level: Sensitivity,
    found: Sequence[Passage],
    depth: int,
) -> tuple[list[Passage], dict[int, float]]:
    """Return the passages in their new order, and the scores that those which moved were given.

    Passages above the model's ceiling, or in a language that it does not know, keep their places.
    The others swap among themselves. `level` is the class of the question.
    """
    places = [
        at
        for at, passage in enumerate(found[:depth])
        if reranker.admits(passage.sensitivity) and can_judge(reranker, question, passage)
    ]
    sent = [found[at] for at in places if not found[at].set_aside]
    scale = reranker.thresholds
    if len(sent) < (1 if scale else 2):
        return list(found), {}
    level = highest([level, *(passage.sensitivity for passage in sent)])
    texts = [passage.indexed_text for passage in sent]
    scores = reranker.score(scope, question.with_earlier, texts, level)
    if scale:
        sent = [
            replace(one, relevance=scale.steps(score))
            for one, score in zip(sent, scores, strict=True)
        ]
        scores = [passage_rank(one, embedder.thresholds) for one in sent]
    order = sorted(zip(scores, sent, strict=True), key=lambda pair: -pair[0])
    order += [(min(scores) - 1, found[at]) for at in places if found[at].set_aside]
    reordered = list(found)
    # Each takes the score of its new place, so that scores still fall and share one scale.
    for at, (_, passage) in zip(places, order, strict=True):
        reordered[at] = replace(passage, score=found[at].score)
    return reordered, {passage.key: score for score, passage in order}
