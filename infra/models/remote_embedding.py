"""Embeddings from an OpenAI-compatible server."""

from collections.abc import Sequence

import numpy as np

from infra.errors import ProviderRefusedError
from infra.models.embedding import Vectors, unit_length
from infra.models.json_endpoint import JsonEndpoint, unreadable
from infra.models.local.word_pieces import estimate_tokens


class RemoteEmbeddingModel:
    languages: frozenset[str] | None = None
    thresholds = None
    remote = True

    def __init__(self, base_url: str, name: str, api_key: str | None, window: int) -> None:
        self.name = name
        self.window = window - 2  # Most models add a start and an end token.
        self._endpoint = JsonEndpoint("embedding", f"{base_url.rstrip('/')}/embeddings", api_key)

    def require(self) -> None:
        """There is nothing to download."""

    def count_tokens(self, text: str) -> int:
        return estimate_tokens(text)

    def embed(self, texts: Sequence[str], *, timeout: float, queries: bool = False) -> Vectors:
        asked = {"model": self.name, "input": list(texts), "encoding_format": "float"}
        reply = self._endpoint.post(asked, timeout)
        try:
            rows = sorted(reply["data"], key=lambda row: row.get("index", 0))
            vectors = np.array([row["embedding"] for row in rows], dtype=np.float32)
        except (ValueError, TypeError, KeyError, AttributeError) as error:
            raise unreadable("embedding") from error
        if (
            vectors.ndim != 2
            or len(vectors) != len(texts)
            or not np.isfinite(vectors).all()
            or not vectors.any(axis=1).all()
        ):
            raise ProviderRefusedError(
                "The embedding provider did not return one finite, non-zero vector for each text."
            )
        return unit_length(vectors)
