"""Models that score how well a passage answers a query, reading both together."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

import httpx2
import numpy as np
from tokenizers import Tokenizer

from infra.errors import StartupError, UnavailableError
from infra.models.deadline import read_by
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
        self._url = base_url.rstrip("/").removesuffix("/rerank") + "/rerank"
        self._timeout = timeout
        headers = {"Authorization": f"Bearer {api_key}"} if api_key else {}
        self._client = httpx2.Client(headers=headers, timeout=timeout)

    def score(self, query: str, passages: Sequence[str]) -> list[float]:
        asked = {
            "model": self.name,
            "query": query,
            "documents": list(passages),
            "top_n": len(passages),
        }
        deadline = time.monotonic() + self._timeout
        try:
            with self._client.stream("POST", self._url, json=asked) as response:
                reply = json.loads(read_by(deadline, response.raise_for_status().iter_bytes()))
            found = {row["index"]: float(row["relevance_score"]) for row in reply["results"]}
            scores = [found[index] for index in range(len(passages))]
            if np.isfinite(scores).all():
                return scores
        except httpx2.HTTPStatusError as error:
            raise _fault(f"answered with HTTP {error.response.status_code}") from error
        except httpx2.HTTPError as error:
            raise _fault("could not be reached in time") from error
        except (ValueError, KeyError, TypeError):
            pass
        raise _fault("did not return a score for each passage")


def _fault(what: str) -> UnavailableError:
    return UnavailableError(f"The rerank provider {what}.", code="MODEL_PROVIDER_UNAVAILABLE")
