"""The models that search and answers use."""

from dataclasses import dataclass

from infra.errors import ForbiddenError, ProviderRefusedError, UnavailableError
from policy.gate import EmbeddingGate, RerankGate

MODEL_FAULTS = (UnavailableError, ProviderRefusedError, ForbiddenError)
"""What a search or an answer can do without the model that raised it."""


@dataclass(frozen=True)
class SearchModels:
    embedder: EmbeddingGate
    multilingual: EmbeddingGate
    """A local model, used beside `embedder` in the workspaces that ask for it."""
    cross_encoder: RerankGate
    """A local model with thresholds. It judges the evidence for answers."""
    reranker: RerankGate | None = None
    """The operator's choice, which reorders every search unless the caller declines."""
