"""Turns a query's texts into vectors."""

from collections.abc import Sequence

import numpy as np

from infra.models.embedding import Vectors
from policy.gate import EmbeddingGate
from policy.scope import Scope
from policy.sensitivity import Sensitivity


def embed(model: EmbeddingGate, scope: Scope, texts: Sequence[str], level: Sensitivity) -> Vectors:
    """Return a row for each text: zeros for one that is empty, unless it is the first."""
    given = [at for at, text in enumerate(texts) if text or not at]
    found = model.embed(
        scope, [_within_window(model, texts[at]) for at in given], level, queries=True
    )
    vectors = np.zeros((len(texts), found.shape[1]), np.float32)
    vectors[given] = found
    return vectors


def _within_window(model: EmbeddingGate, text: str) -> str:
    while model.count_tokens(text) > model.window:
        text = text[: len(text) * 4 // 5]
    return text
