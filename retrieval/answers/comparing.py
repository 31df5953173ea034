"""Compares texts with a question, by whichever local model knows both their languages."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from infra.models.embedding import CosineThresholds, Vectors
from policy.gate import EmbeddingGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from retrieval.analysis import UNDETERMINED
from retrieval.evidence import Candidate, Question
from retrieval.evidence.languages import can_read
from retrieval.models import SearchModels
from retrieval.query import Passage, RetrievalResult


@dataclass(frozen=True)
class Comparer:
    """Without a model it has no `thresholds`, and nothing may be embedded."""

    scope: Scope
    question: Question
    model: EmbeddingGate | None = None
    vector: Vectors | None = None
    is_multilingual: bool = False
    _embedded: dict[str, Vectors] = field(default_factory=dict)

    @property
    def thresholds(self) -> CosineThresholds | None:
        return self.model.thresholds if self.model else None

    def cosine(self, passage: Passage) -> float | None:
        """Return the passage's cosine with the question, if this model can be trusted with it."""
        if not (self.model and can_read(self.model.languages, self.question, passage)):
            return None
        return passage.multilingual_similarity if self.is_multilingual else passage.similarity

    def candidate(self, passage: Passage) -> Candidate:
        cosine = self.cosine(passage)
        is_foreign = self.is_multilingual and passage.language not in (
            self.question.language,
            UNDETERMINED,
        )
        scale = None if cosine is None else self.thresholds
        return Candidate(passage.indexed_text, "", passage.language, cosine, scale, is_foreign)

    def similarities(self, texts: Sequence[str]) -> list[float]:
        assert self.vector is not None
        return [float(self._vector_of(text) @ self.vector) for text in texts]

    def own_similarities(self, texts: Sequence[str]) -> list[float]:
        """Compare with a follow-up's own words, without what it follows."""
        own = self._embed(self.question.text, queries=True)
        return [float(self._vector_of(text) @ own) for text in texts]

    def _vector_of(self, text: str) -> Vectors:
        if text not in self._embedded:
            self._embedded[text] = self._embed(text, queries=False)
        return self._embedded[text]

    def _embed(self, text: str, *, queries: bool) -> Vectors:
        assert self.model
        vector: Vectors = self.model.embed(
            self.scope, [text], Sensitivity.RESTRICTED, queries=queries
        )[0]
        return vector


@dataclass(frozen=True)
class Comparers:
    main: Comparer
    multilingual: Comparer
    words: Comparer

    @classmethod
    def of(cls, scope: Scope, models: SearchModels, found: RetrievalResult) -> "Comparers":
        """Only a local model has thresholds, so no provider is ever sent a sentence."""
        words = Comparer(scope, found.question)

        def by(model: EmbeddingGate, vector: Vectors | None, is_multilingual: bool) -> Comparer:
            if vector is None or not model.thresholds:
                return words
            return Comparer(scope, found.question, model, vector, is_multilingual)

        multilingual = by(models.multilingual, found.multilingual_vector, True)
        return cls(by(models.embedder, found.vector, False), multilingual, words)

    def for_passage(self, passage: Passage) -> Comparer:
        able = (one for one in (self.main, self.multilingual) if one.cosine(passage) is not None)
        return next(able, self.words)
