"""Measures a call to a model. Its name is left out, as a tenant may have chosen it."""

import time
from types import TracebackType
from typing import Self

from infra.errors import CitewellError, UnavailableError
from infra.observability.outlets import outlets, traceparent

_OUTCOMES = (
    (type(None), "ok"),
    (GeneratorExit, "cancelled"),
    (UnavailableError, "unavailable"),
    (CitewellError, "refused"),
    (BaseException, "crashed"),
)


class MeasuredCall:
    """Set the counts before the block ends."""

    def __init__(self, provider: str, *, remote: bool = True) -> None:
        self._provider = provider if remote else f"local_{provider}"
        # Read now, as a stream may be consumed in another thread.
        self._parent = traceparent.get()
        self.input_tokens = self.output_tokens = 0
        self.first_token_ms: int | None = None

    def __enter__(self) -> Self:
        self._began = time.perf_counter()
        parent = self._parent
        self._span = outlets.tracer.start("CLIENT", parent) if outlets.tracer and parent else None
        return self

    def __exit__(self, _: object, error: BaseException | None, __: TracebackType | None) -> None:
        provider = self._provider
        outcome = next(name for kind, name in _OUTCOMES if isinstance(error, kind))
        if metrics := outlets.metrics:
            metrics.calls.labels(provider, outcome).inc()
            metrics.call_seconds.labels(provider).observe(time.perf_counter() - self._began)
            if self.first_token_ms is not None:
                metrics.first_tokens.labels(provider).observe(self.first_token_ms / 1000)
            for direction, count in (("input", self.input_tokens), ("output", self.output_tokens)):
                if count:
                    metrics.tokens.labels(provider, direction).inc(count)
        if self._span:
            fields: dict[str, str | float | None] = {
                "outcome": outcome,
                "input_tokens": self.input_tokens,
                "output_tokens": self.output_tokens,
                "first_token_ms": self.first_token_ms,
            }
            self._span.end(provider, fields, failed=outcome not in ("ok", "cancelled"))
