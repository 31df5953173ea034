"""The one gate to models. Every call states the highest class in its payload."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress

from infra.errors import CitewellError, ForbiddenError, UnavailableError
from infra.models.chat import ChatModel, Finish, Turn
from infra.models.embedding import EmbeddingModel, Vectors
from infra.models.reranking import Reranker
from policy import audit
from policy.decisions import decide_provider_call
from policy.quotas import Quotas, charge_tokens
from policy.roles import Action
from policy.scope import Tenant
from policy.sensitivity import Sensitivity

_BYTES_PER_TOKEN = 4


class _Gate:
    def __init__(self, name: str, ceiling: Sensitivity, quotas: Quotas) -> None:
        self.name = name
        self.ceiling = ceiling
        self._quotas = quotas

    def admits(self, payload: Sensitivity) -> bool:
        return decide_provider_call(self.ceiling, payload).allowed

    def _pass(self, tenant: Tenant, payload: Sensitivity, provider: str, tokens: int = 0) -> None:
        """Record the call before it is made. The caller must hold no transaction."""
        details = {"provider": provider, "model": self.name, "sensitivity": payload}
        refusal = None
        with tenant.transaction() as tx:
            try:
                decide_provider_call(self.ceiling, payload).enforce()
                self._quotas.require_tokens(tx)
            except ForbiddenError as error:
                refusal, details = error, {**details, **error.details}
            audit.record(tx, Action.PROVIDER_CALL, None, allowed=refusal is None, **details)
            if tokens and not refusal:
                charge_tokens(tx, tokens)
        if refusal:
            raise refusal

    @contextmanager
    def _prepaid(
        self, tenant: Tenant, payload: Sensitivity, provider: str, tokens: int
    ) -> Iterator[None]:
        """For a call whose size is known beforehand. One that fails is refunded."""
        self._pass(tenant, payload, provider, tokens)
        try:
            yield
        except CitewellError:
            self._charge(tenant, -tokens)
            raise

    def _charge(self, tenant: Tenant, tokens: int) -> None:
        # A result that has been paid for is not thrown away for want of counting it.
        with suppress(UnavailableError), tenant.transaction() as tx:
            charge_tokens(tx, tokens)


class EmbeddingGate(_Gate):
    def __init__(
        self, model: EmbeddingModel, ceiling: Sensitivity, quotas: Quotas, timeout: float
    ) -> None:
        # A model inside this process sends nothing anywhere, so it may see every class.
        super().__init__(model.name, ceiling if model.remote else Sensitivity.RESTRICTED, quotas)
        self._model = model
        self._timeout = timeout
        self._dimensions = 0
        self.remote = model.remote
        self.window = model.window
        self.languages = model.languages
        self.count_tokens = model.count_tokens

    def embed(self, tenant: Tenant, texts: Sequence[str], payload: Sensitivity) -> Vectors:
        tokens = sum(map(self.count_tokens, texts)) if self.remote else 0
        with self._prepaid(tenant, payload, "embedding", tokens) if self.remote else nullcontext():
            vectors = self._model.embed(texts, timeout=self._timeout)
        self._dimensions = vectors.shape[1]
        return vectors

    def dimensions(self, tenant: Tenant) -> int:
        """As of the latest call. If there has been none, this makes one."""
        return self._dimensions or len(self.embed(tenant, ["dimensions"], Sensitivity.PUBLIC)[0])


class RerankGate(_Gate):
    def __init__(self, model: Reranker, ceiling: Sensitivity, quotas: Quotas) -> None:
        super().__init__(model.name, ceiling if model.remote else Sensitivity.RESTRICTED, quotas)
        self._model = model

    def score(
        self, tenant: Tenant, query: str, texts: Sequence[str], payload: Sensitivity
    ) -> list[float]:
        tokens = sum(len((query + text).encode()) for text in texts) // _BYTES_PER_TOKEN
        with (
            self._prepaid(tenant, payload, "rerank", tokens)
            if self._model.remote
            else nullcontext()
        ):
            return self._model.score(query, texts)


class ChatGate(_Gate):
    def __init__(self, model: ChatModel, ceiling: Sensitivity, quotas: Quotas) -> None:
        super().__init__(model.name, ceiling, quotas)
        self._model = model

    def stream(
        self, tenant: Tenant, turns: Sequence[Turn], payload: Sensitivity
    ) -> Generator[str | Finish, None, None]:
        self._pass(tenant, payload, "chat")
        return self._metered(tenant, turns)

    def _metered(
        self, tenant: Tenant, turns: Sequence[Turn]
    ) -> Generator[str | Finish, None, None]:
        """Usage is estimated when the provider reports none, or its stream breaks off."""
        written, finish = 0, None
        try:
            with closing(self._model.stream(turns)) as pieces:
                for piece in pieces:
                    if isinstance(piece, Finish):
                        finish = piece
                    else:
                        written += len(piece.encode(errors="replace"))
                        yield piece
        finally:
            if written or finish:
                size = written + sum(len(turn.content.encode()) for turn in turns)
                reported = finish.input_tokens + finish.output_tokens if finish else 0
                self._charge(tenant, reported or size // _BYTES_PER_TOKEN)
        if finish:
            yield finish
