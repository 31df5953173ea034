"""Models that score how well a passage answers a query, reading both together."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

import numpy as np
from tokenizers import Tokenizer

from infra.errors import StartupError
from infra.models.json_endpoint import JsonEndpoint, unreadable
from infra.models.onnx_runtime import open_session

_MAX_TOKENS = 512
_MAX_QUERY_CHARACTERS = 600


class Reranker(Protocol):
    name: str
    remote: bool

    def score(self, query: str, passages: Sequence[str]) -> list[float]:
        """One score for each passage. Higher is better."""


class LocalReranker:
    """A cross-encoder in a folder, as `model.onnx` (or `onnx/model.onnx`) and `tokenizer.json`."""

    remote = False

    def __init__(self, folder: Path) -> None:
        self.name = folder.name
        model = next(
            (p for p in (folder / "model.onnx", folder / "onnx/model.onnx") if p.is_file()), None
        )
        if model is None or not (folder / "tokenizer.json").is_file():
            raise StartupError(f"{folder} must hold model.onnx and tokenizer.json.")
        try:
            self._session = open_session(str(model))
            self._tokenizer = Tokenizer.from_file(folder / "tokenizer.json").compile()
            self.score("a query", ["a passage"])
        except Exception as error:
            raise StartupError(f"{folder} does not hold a usable cross-encoder: {error}") from None

    def score(self, query: str, passages: Sequence[str]) -> list[float]:
        return [self._score_one(query[:_MAX_QUERY_CHARACTERS], passage) for passage in passages]

    def _score_one(self, query: str, passage: str) -> float:
        encoded = self._tokenizer.encode([query, passage], padding=None, truncation=None)
        rows = np.array([encoded.ids, encoded.attention_mask, encoded.type_ids], np.int64)
        if rows.shape[1] > _MAX_TOKENS:
            rows = np.hstack([rows[:, : _MAX_TOKENS - 1], rows[:, -1:]])
        named = dict(
            zip(("input_ids", "attention_mask", "token_type_ids"), rows[:, None], strict=True)
        )
        logits = self._session.run(
            None, {i.name: named[i.name] for i in self._session.get_inputs()}
        )[0]
        if logits.size > 2:
            raise ValueError("its output is not a score")
        # With two classes, the second is "relevant".
        return float(logits.flat[-1] - (logits.flat[0] if logits.size == 2 else 0))


class RemoteReranker:
    """A `/rerank` endpoint as Cohere, Jina, vLLM and llama.cpp serve it."""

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
