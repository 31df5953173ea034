"""Picks from a search's results what an answer can rest on."""

from collections.abc import Sequence

from infra.models.embedding import Vectors
from policy.gate import EmbeddingGate
from policy.scope import Scope
from policy.sensitivity import highest
from retrieval import evidence
from retrieval.query import Passage, RetrievalResult


def _candidates(found: RetrievalResult) -> list[evidence.Candidate]:
    return [
        evidence.Candidate(passage.text, passage.context, passage.language, passage.similarity)
        for passage in found.passages
    ]


def relevant_passages(embedder: EmbeddingGate, found: RetrievalResult) -> list[Passage]:
    kept = evidence.relevant(found.question, _candidates(found), calibrated=not embedder.remote)
    return [found.passages[at] for at in kept]


def extracts(
    scope: Scope, embedder: EmbeddingGate, found: RetrievalResult
) -> list[tuple[Passage, int, int]]:
    """Up to three sentences that answer, each as a passage and offsets in it."""
    level = highest(passage.sensitivity for passage in found.passages)
    embedded: dict[str, Vectors] = {}

    def similarities(sentences: Sequence[str]) -> list[float]:
        assert found.vector is not None
        vectors = embedder.embed(scope, sentences, level)
        embedded.update(zip(sentences, vectors, strict=True))
        return [float(cosine) for cosine in vectors @ found.vector]

    def own_similarities(sentences: Sequence[str]) -> list[float]:
        own = embedder.embed(scope, [found.question.text], level)[0]
        return [float(embedded[sentence] @ own) for sentence in sentences]

    # Only the local model's cosines have a known scale, so a provider is not asked for any.
    local = not embedder.remote
    best = evidence.best_extracts(
        found.question,
        _candidates(found),
        similarities if local and found.vector is not None else None,
        calibrated=local,
        own_similarities=own_similarities if local else None,
    )
    return [(found.passages[extract.candidate], extract.start, extract.end) for extract in best]
