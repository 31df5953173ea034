"""Makes the extracts that answer a question when no chat model does."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from infra.errors import ModelMissingError
from policy.scope import Scope
from retrieval.analysis import index_terms
from retrieval.analysis.codes import code_numbers
from retrieval.answers import by_cross_encoder, by_similarity, excerpts
from retrieval.answers.comparing import Comparers
from retrieval.answers.excerpts import Excerpt
from retrieval.answers.judgements import Confidence, Judgement
from retrieval.models import SearchModels
from retrieval.query import Passage, RetrievalResult


@dataclass(frozen=True)
class Extracts:
    confidence: Confidence
    excerpts: Sequence[Excerpt] = ()
    """The best first. Below `UNSURE`, they are only the nearest."""


def extracts(scope: Scope, models: SearchModels, found: RetrievalResult, room: int) -> Extracts:
    """Return excerpts of about `room` characters at most, their sources' names included."""
    passages = [passage for passage in found.passages if not passage.set_aside]
    # A sentence about PPR-1000 looks like a fine answer about PPR-9999, and is a wrong one.
    if numbers := code_numbers(found.question.text):
        passages = [
            one for one in passages if numbers & set(index_terms(one.indexed_text, one.language))
        ]
    best = Judgement()
    for judgement in _judgements(scope, models, found, passages):
        best = max(best, judgement, key=lambda one: one.confidence)
        if best.confidence is Confidence.SURE:
            break
    if best.confidence is Confidence.NONE:
        return Extracts(Confidence.NONE)
    room //= 1 if best.confidence >= Confidence.UNSURE else 2
    is_sure = best.confidence is Confidence.SURE
    chosen = excerpts.choose(found.question, best.odds, room, marked=is_sure)
    return Extracts(best.confidence, chosen)


def _judgements(
    scope: Scope, models: SearchModels, found: RetrievalResult, passages: Sequence[Passage]
) -> Iterator[Judgement]:
    """Judge each passage by the best means that can read it. The means' scores do not compare."""
    comparers, model = Comparers.of(scope, models, found), models.cross_encoder
    if legible := [
        one for one in passages if by_cross_encoder.can_judge(model, found.question, one)
    ]:
        with suppress(ModelMissingError):  # The search has warned of it.
            keep_order = found.reranker not in (None, model.name)
            yield by_cross_encoder.judge(model, comparers.main, legible, keep_order=keep_order)
            passages = [one for one in passages if one not in legible]
    by_comparer: dict[int, list[Passage]] = {}
    for passage in passages:
        by_comparer.setdefault(id(comparers.for_passage(passage)), []).append(passage)
    for some in by_comparer.values():
        yield by_similarity.judge(comparers.for_passage(some[0]), some)
