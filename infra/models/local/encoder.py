"""Runs a loaded model on one text, or one pair of texts."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from tokenizers import CompiledTokenizer, Tokenizer

from infra.models.embedding import Vectors
from infra.models.local.descriptors import Descriptor, Task
from infra.models.local.folders import UnsupportedModelError
from infra.models.local.runtime import open_session

_INPUTS = ("input_ids", "attention_mask", "token_type_ids")
_POOLINGS = {
    "mean": lambda tokens: tokens.mean(axis=0),
    "cls": lambda tokens: tokens[0],
    "max": lambda tokens: tokens.max(axis=0),
}


def load_tokenizer(path: Path) -> CompiledTokenizer:
    return Tokenizer.from_file(path).compile()


@dataclass(frozen=True)
class Encoder:
    """Texts go one at a time: on a CPU, padded batches are no faster and take more memory."""

    descriptor: Descriptor
    session: Any
    tokenizer: CompiledTokenizer

    @classmethod
    def open(cls, descriptor: Descriptor, model: Path, tokenizer: Path) -> Self:
        return cls(descriptor, open_session(str(model)), load_tokenizer(tokenizer))

    def vector(self, text: str) -> Vectors:
        output = self._run(text)
        if output.ndim not in (2, 3) or output.shape[-1] <= 2:
            raise UnsupportedModelError("its output is not a vector")
        # Some exports pool by themselves.
        pooled = _POOLINGS[self.descriptor.pooling](output[0]) if output.ndim == 3 else output[0]
        return np.asarray(pooled, np.float32)

    def score(self, query: str, passage: str) -> float:
        logits = self._run((query, passage))
        if logits.size > 2:
            raise UnsupportedModelError("its output is not a score")
        # With two classes, the second is "relevant".
        return float(logits.flat[-1] - (logits.flat[0] if logits.size == 2 else 0))

    def check(self) -> None:
        """Raise unless the model gives what its task needs."""
        if self.descriptor.task is Task.EMBEDDING:
            self.vector("a passage")
        else:
            self.score("a query", "a passage")

    def _run(self, text: str | tuple[str, str]) -> Vectors:
        encoded = self.tokenizer.encode(text, padding=None, truncation=None)
        rows = np.array([encoded.ids, encoded.attention_mask, encoded.type_ids], np.int64)
        if rows.shape[1] > (window := self.descriptor.window):
            rows = np.hstack([rows[:, : window - 1], rows[:, -1:]])
        named = dict(zip(_INPUTS, rows[:, None], strict=True))
        given = {wanted.name: named[wanted.name] for wanted in self.session.get_inputs()}
        output: Vectors = self.session.run(None, given)[0]
        return output
