"""Models that score how well a passage answers a query, reading both together."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from infra.models.json_endpoint import JsonEndpoint, unreadable


@dataclass(frozen=True)
class ScoreThresholds:
    """What one cross-encoder's scores mean. They rise in this order."""

    unrelated: float
    answers: float
    sure: float

    def __post_init__(self) -> None:
        if not self.unrelated < self.answers < self.sure:
            raise ValueError("unrelated, answers and sure must rise in that order")

    def steps(self, score: float) -> float:
        """Put a score on a scale that all models share: 0 begins to answer, and 1 surely does."""
        return (score - self.answers) / (self.sure - self.answers)


class Reranker(Protocol):
    remote: bool

    @property
    def name(self) -> str: ...

    @property
    def languages(self) -> frozenset[str] | None:
        """ISO 639-1 codes of the languages that the model knows, or None when that is not known."""

    @property
    def thresholds(self) -> ScoreThresholds | None:
        """None when the scale of its scores is not known."""

    def score(self, query: str, passages: Sequence[str]) -> list[float]:
        """One score for each passage. Higher is better."""


class RemoteReranker:
    """A `/rerank` endpoint as Cohere, Jina, vLLM and llama.cpp serve it."""

    languages = None
    thresholds = None
    remote = True

    def __init__(self, base_url: str, name: str, api_key: str | None, timeout: float) -> None:
        self.name = name
        self._timeout = timeout
        url = base_url.rstrip("/").removesuffix("/rerank") + "/rerank"
        self._endpoint = JsonEndpoint("rerank", url, api_key)

    def score(self, query: str, passages: Sequence[str]) -> list[float]:
        asked = {
            "model": self.name,
            "query": query,
            "documents": list(passages),
            "top_n": len(passages),
        }
        reply = self._endpoint.post(asked, self._timeout)
        try:
            found = {row["index"]: float(row["relevance_score"]) for row in reply["results"]}
            scores = [found[index] for index in range(len(passages))]
        except (ValueError, KeyError, TypeError) as error:
            raise unreadable("rerank") from error
        if not np.isfinite(scores).all():
            raise unreadable("rerank")
        return scores
