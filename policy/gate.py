"""The one gate to models. Every call states the highest class in its payload."""

from collections.abc import Generator, Sequence

from infra.models.chat import ChatModel, Finish, Turn
from infra.models.embedding import EmbeddingModel, Vectors
from policy import audit
from policy.decisions import decide_provider_call
from policy.roles import Action
from policy.scope import Tenant
from policy.sensitivity import Sensitivity


class _Gate:
    def __init__(self, name: str, ceiling: Sensitivity) -> None:
        self.name = name
        self.ceiling = ceiling

    def admits(self, payload: Sensitivity) -> bool:
        return decide_provider_call(self.ceiling, payload).allowed

    def _pass(self, tenant: Tenant, payload: Sensitivity, provider: str) -> None:
        """Record the call before it is made. The caller must hold no transaction."""
        decision = decide_provider_call(self.ceiling, payload)
        with tenant.transaction() as tx:
            details = {"provider": provider, "model": self.name, "sensitivity": payload}
            audit.record(tx, Action.PROVIDER_CALL, None, allowed=decision.allowed, **details)
        decision.enforce()


class EmbeddingGate(_Gate):
    def __init__(self, model: EmbeddingModel, ceiling: Sensitivity, timeout: float) -> None:
        # A model inside this process sends nothing anywhere, so it may see every class.
        super().__init__(model.name, ceiling if model.remote else Sensitivity.RESTRICTED)
        self._model = model
        self._timeout = timeout
        self.remote = model.remote
        self.window = model.window
        self.languages = model.languages
        self.count_tokens = model.count_tokens

    def embed(self, tenant: Tenant, texts: Sequence[str], payload: Sensitivity) -> Vectors:
        if self.remote:
            self._pass(tenant, payload, "embedding")
        return self._model.embed(texts, timeout=self._timeout)


class ChatGate(_Gate):
    def __init__(self, model: ChatModel, ceiling: Sensitivity) -> None:
        super().__init__(model.name, ceiling)
        self._model = model

    def stream(
        self, tenant: Tenant, turns: Sequence[Turn], payload: Sensitivity
    ) -> Generator[str | Finish, None, None]:
        self._pass(tenant, payload, "chat")
        return self._model.stream(turns)
