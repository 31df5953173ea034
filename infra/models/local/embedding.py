"""An embedding model that runs in this process."""

from collections.abc import Sequence

import numpy as np

from infra.errors import ModelMissingError
from infra.models.embedding import CosineThresholds, Vectors, unit_length
from infra.models.local.descriptors import EMBEDDER, Task
from infra.models.local.store import StoredModel, stored_model
from infra.models.local.word_pieces import count_with, estimate_tokens

_SPECIAL_TOKENS = 2


class LocalEmbeddingModel:
    remote = False

    def __init__(self, stored: StoredModel | None = None) -> None:
        self._stored = stored or stored_model(EMBEDDER, Task.EMBEDDING)

    @property
    def name(self) -> str:
        return self._stored.descriptor.name

    @property
    def window(self) -> int:
        descriptor = self._stored.descriptor
        prefix = descriptor.passage_prefix
        return descriptor.window - _SPECIAL_TOKENS - (self.count_tokens(prefix) if prefix else 0)

    @property
    def languages(self) -> frozenset[str] | None:
        return self._stored.descriptor.languages

    @property
    def thresholds(self) -> CosineThresholds | None:
        return self._stored.descriptor.cosines

    def require(self) -> None:
        self._stored.require()

    def count_tokens(self, text: str) -> int:
        try:
            return count_with(self._stored.tokenizer(), text)
        except ModelMissingError:
            return estimate_tokens(text)

    def embed(self, texts: Sequence[str], *, timeout: float = 0, queries: bool = False) -> Vectors:
        encoder = self._stored.encoder()
        prefix = encoder.descriptor.query_prefix if queries else encoder.descriptor.passage_prefix
        return unit_length(np.stack([encoder.vector(prefix + text) for text in texts]))
