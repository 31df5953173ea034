"""The one gate to models. Every call states the highest class in its payload."""

import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext, suppress
from dataclasses import dataclass, replace
from typing import Protocol
from uuid import UUID

from infra.errors import CitewellError, ForbiddenError, ModelMissingError, Notice, UnavailableError
from infra.models.chat import ChatModel, Finish, Options, Pieces, Turn
from infra.models.embedding import CosineThresholds, EmbeddingModel, Vectors
from infra.models.reranking import Reranker, ScoreThresholds
from infra.observability.model_calls import MeasuredCall
from infra.turns import Turns
from policy import audit, usage
from policy.decisions import decide_provider_call
from policy.quotas import Quotas, charge_tokens
from policy.roles import Action
from policy.scope import Tenant
from policy.sensitivity import Sensitivity

WAITING_ON_CHAT = Turns(32, each=4)
"""For the few calls to a chat provider that are made while serving a request."""

_BYTES_PER_TOKEN = 4
_MOST_TOKENS = 10**8


class _Named(Protocol):
    @property
    def name(self) -> str: ...


class _Gate:
    def __init__(self, model: _Named, ceiling: Sensitivity, quotas: Quotas) -> None:
        self._named = model
        self.ceiling = ceiling
        self._quotas = quotas

    @property
    def name(self) -> str:
        return self._named.name

    def admits(self, payload: Sensitivity) -> bool:
        return decide_provider_call(self.ceiling, payload).allowed

    def _pass(
        self, tenant: Tenant, payload: Sensitivity, provider: str, tokens: int = 0, **more: str
    ) -> None:
        """Record the call before it is made. The caller must hold no transaction."""
        details = {"provider": provider, "model": self.name, "sensitivity": payload, **more}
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

    def _charge(self, tenant: Tenant, tokens: int, call: usage.ModelCall | None = None) -> None:
        # A result that has been paid for is not thrown away for want of counting it.
        with suppress(UnavailableError), tenant.transaction() as tx:
            if call:
                usage.record(tx, call)
            charge_tokens(tx, tokens)


class EmbeddingGate(_Gate):
    def __init__(
        self, model: EmbeddingModel, ceiling: Sensitivity, quotas: Quotas, timeout: float
    ) -> None:
        # A model inside this process sends nothing anywhere, so it may see every class.
        super().__init__(model, ceiling if model.remote else Sensitivity.RESTRICTED, quotas)
        self._model = model
        self._timeout = timeout
        self._dimensions = 0
        self.remote = model.remote
        self.count_tokens = model.count_tokens

    @property
    def window(self) -> int:
        return self._model.window

    @property
    def languages(self) -> frozenset[str] | None:
        return self._model.languages

    @property
    def thresholds(self) -> CosineThresholds | None:
        return self._model.thresholds

    def missing(self) -> Notice | None:
        """Return why a local model cannot be used yet, or None if it can."""
        try:
            self._model.require()
        except ModelMissingError as error:
            return error.notice
        return None

    def embed(
        self, tenant: Tenant, texts: Sequence[str], payload: Sensitivity, *, queries: bool = False
    ) -> Vectors:
        tokens = sum(map(self.count_tokens, texts)) if self.remote else 0
        with (
            self._prepaid(tenant, payload, "embedding", tokens) if self.remote else nullcontext(),
            MeasuredCall("embedding", remote=self.remote) as measured,
        ):
            vectors = self._model.embed(texts, timeout=self._timeout, queries=queries)
            measured.input_tokens = tokens
        self._dimensions = vectors.shape[1]
        return vectors

    def dimensions(self, tenant: Tenant) -> int:
        """As of the latest call. If there has been none, this makes one."""
        return self._dimensions or len(self.embed(tenant, ["dimensions"], Sensitivity.PUBLIC)[0])


class RerankGate(_Gate):
    def __init__(self, model: Reranker, ceiling: Sensitivity, quotas: Quotas) -> None:
        super().__init__(model, ceiling if model.remote else Sensitivity.RESTRICTED, quotas)
        self._model = model

    @property
    def languages(self) -> frozenset[str] | None:
        return self._model.languages

    @property
    def thresholds(self) -> ScoreThresholds | None:
        return self._model.thresholds

    def score(
        self, tenant: Tenant, query: str, texts: Sequence[str], payload: Sensitivity
    ) -> list[float]:
        tokens = sum(len((query + text).encode()) for text in texts) // _BYTES_PER_TOKEN
        remote = self._model.remote
        with (
            self._prepaid(tenant, payload, "rerank", tokens) if remote else nullcontext(),
            MeasuredCall("rerank", remote=remote) as measured,
        ):
            scores = self._model.score(query, texts)
            measured.input_tokens = tokens if remote else 0
        return scores


@dataclass(frozen=True)
class ChatTerms:
    provider_id: UUID
    context_tokens: int
    vision: bool
    input_price: float | None
    output_price: float | None
    own_key: bool

    def cost(self, input_tokens: int, output_tokens: int) -> float | None:
        if self.input_price is None and self.output_price is None:
            return None
        spent = input_tokens * (self.input_price or 0) + output_tokens * (self.output_price or 0)
        return spent / 1e6


class ChatGate(_Gate):
    def __init__(
        self, model: ChatModel, ceiling: Sensitivity, quotas: Quotas, terms: ChatTerms
    ) -> None:
        super().__init__(model, ceiling, quotas)
        self._model = model
        self.terms = terms

    def stream(
        self,
        tenant: Tenant,
        turns: Sequence[Turn],
        payload: Sensitivity,
        options: Options | None = None,
        *,
        purpose: str = "ANSWER",
        run_id: UUID | None = None,
    ) -> Pieces:
        terms = self.terms
        self._pass(tenant, payload, "chat", provider_id=str(terms.provider_id), purpose=purpose)
        call = usage.ModelCall(purpose, terms.provider_id, self.name, run_id, terms.own_key)
        pieces = self._metered(tenant, turns, options or Options(), call)
        return _measured(pieces, call, MeasuredCall("chat"))

    def _metered(
        self, tenant: Tenant, turns: Sequence[Turn], options: Options, call: usage.ModelCall
    ) -> Pieces:
        """Usage is estimated when the provider reports none, or its stream breaks off."""
        written, finish, began = 0, None, time.monotonic()
        call.error_code = "CANCELLED"
        try:
            with closing(self._model.stream(turns, options)) as pieces:
                for piece in pieces:
                    if isinstance(piece, Finish):
                        finish, call.error_code = piece, None
                        continue
                    if call.first_token_ms is None:
                        call.first_token_ms = round((time.monotonic() - began) * 1000)
                    text = piece if isinstance(piece, str) else piece.text
                    written += len(text.encode(errors="replace"))
                    yield piece
        except CitewellError as error:
            call.error_code = error.code
            raise
        finally:
            call.latency_ms = round((time.monotonic() - began) * 1000)
            counts = (finish.input_tokens, finish.output_tokens) if finish else (0, 0)
            if (written or finish) and not any(counts):
                sent = sum(len(turn.content.encode()) for turn in turns)
                counts = sent // _BYTES_PER_TOKEN, written // _BYTES_PER_TOKEN
                call.estimated = True
            # A tenant's own server can report anything, and must not win quota back.
            call.input_tokens, call.output_tokens = (min(max(n, 0), _MOST_TOKENS) for n in counts)
            call.cost = self.terms.cost(call.input_tokens, call.output_tokens)
            self._charge(tenant, call.input_tokens + call.output_tokens, call)
        if finish:
            yield replace(finish, input_tokens=call.input_tokens, output_tokens=call.output_tokens)


def _measured(pieces: Pieces, call: usage.ModelCall, measured: MeasuredCall) -> Pieces:
    finish = None
    with measured:
        try:
            with closing(pieces):
                for piece in pieces:
                    if isinstance(piece, Finish):
                        finish = piece
                    else:
                        yield piece
        finally:
            measured.input_tokens, measured.output_tokens = call.input_tokens, call.output_tokens
            measured.first_token_ms = call.first_token_ms
    # After the measurement, as a caller who stops at the last piece has cancelled nothing.
    if finish:
        yield finish
