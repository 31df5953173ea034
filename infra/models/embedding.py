"""What the service needs from an embedding model."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]


class EmbeddingModel(Protocol):
    name: str
    """With the dimension, this identifies the space that the model's vectors live in."""

    window: int
    """How many tokens of text the model reads, as `count_tokens` counts them."""

    languages: frozenset[str] | None
    """ISO 639-1 codes of the languages that the model knows, or None when that is not known."""

    remote: bool

    def count_tokens(self, text: str) -> int: ...

    def embed(self, texts: Sequence[str], *, timeout: float) -> Vectors:
        """Return one unit-length row for each text."""
        ...


def unit_length(vectors: Vectors) -> Vectors:
    scaled: Vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return scaled
