"""A cross-encoder that runs in this process."""

import os
import threading
from collections.abc import Sequence

from infra.models.local.descriptors import CROSS_ENCODER, Task
from infra.models.local.store import StoredModel, stored_model
from infra.models.reranking import ScoreThresholds

_MAX_QUERY_CHARACTERS = 600
# Hundreds of answers may be under way, and each pair that is being read takes memory.
_READING = threading.Semaphore(os.cpu_count() or 1)


class LocalReranker:
    remote = False

    def __init__(self, stored: StoredModel | None = None) -> None:
        self._stored = stored or stored_model(CROSS_ENCODER, Task.CROSS_ENCODER)

    @property
    def name(self) -> str:
        return self._stored.descriptor.name

    @property
    def languages(self) -> frozenset[str] | None:
        return self._stored.descriptor.languages

    @property
    def thresholds(self) -> ScoreThresholds | None:
        return self._stored.descriptor.scores

    def score(self, query: str, passages: Sequence[str]) -> list[float]:
        encoder = self._stored.encoder()
        asked = encoder.descriptor.query_prefix + query[:_MAX_QUERY_CHARACTERS]
        scores = []
        for passage in passages:
            with _READING:
                scores.append(encoder.score(asked, encoder.descriptor.passage_prefix + passage))
        return scores
