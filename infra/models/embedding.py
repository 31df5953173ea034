"""What the service needs from an embedding model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Vectors = NDArray[np.float32]


@dataclass(frozen=True)
class CosineThresholds:
    """What one model's cosines between a question and a text mean."""

    unrelated: float
    paraphrase: float
    """From here on, a sentence is about the question although it shares no word with it."""
    among_few: float
    among_many: float
    """What evidence must reach, with credit for shared words, in a tiny and a large workspace."""

    def __post_init__(self) -> None:
        if not self.unrelated < self.among_many:
            raise ValueError("among_many must be above unrelated")

    def strength(self, cosine: float) -> float:
        """Put a cosine on a scale that all models share: 0 is unrelated, and 1 is evidence."""
        return (cosine - self.unrelated) / (self.among_many - self.unrelated)


class EmbeddingModel(Protocol):
    remote: bool

    @property
    def name(self) -> str:
        """With the dimension, this identifies the space that the model's vectors live in."""

    @property
    def window(self) -> int:
        """How many tokens of text the model reads, as `count_tokens` counts them."""

    @property
    def languages(self) -> frozenset[str] | None:
        """ISO 639-1 codes of the languages that the model knows, or None when that is not known."""

    @property
    def thresholds(self) -> CosineThresholds | None:
        """None when the scale of its cosines is not known."""

    def require(self) -> None:
        """Raise `ModelMissingError` if the model is local and has not been downloaded."""

    def count_tokens(self, text: str) -> int: ...

    def embed(self, texts: Sequence[str], *, timeout: float, queries: bool = False) -> Vectors:
        """Return one unit-length row for each text. Some models treat queries differently."""
        ...


def unit_length(vectors: Vectors) -> Vectors:
    scaled: Vectors = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return scaled
