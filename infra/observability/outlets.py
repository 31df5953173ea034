"""Which of logs, metrics and traces this process has on. What is off is never imported."""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from infra.errors import StartupError
from infra.observability.settings import ObservabilitySettings, trace_collector

if TYPE_CHECKING:
    from infra.observability.metrics import Metrics
    from infra.observability.otlp import Tracer

traceparent: ContextVar[str | None] = ContextVar("traceparent", default=None)
"""The span of the request or job that is being served, if traces are on."""


class Backlog(NamedTuple):
    queue: str
    due: int = 0
    delayed: int = 0
    running: int = 0
    oldest_due_seconds: float = 0


@dataclass
class Outlets:
    routine_lines: bool = False
    """Whether a request or job that went well is logged."""
    metrics: "Metrics | None" = None
    tracer: "Tracer | None" = None

    def open(self, process: str, settings: ObservabilitySettings) -> None:
        if trace_collector() and not self.tracer:
            from infra.observability.otlp import Tracer

            try:
                self.tracer = Tracer(process)
            except (ValueError, RuntimeError, OSError) as error:
                # Its text can quote a header that holds the collector's key.
                kind = type(error).__name__
                raise StartupError(f"Check the OTEL_* variables: the SDK gave a {kind}.") from None
        if settings.metrics_port and not self.metrics:
            from infra.observability.metrics import Metrics

            self.metrics = Metrics()
            self.metrics.serve(settings.metrics_host, settings.metrics_port + (process == "worker"))

    def watch_queues(self, read: Callable[[], Sequence[Backlog]]) -> None:
        if self.metrics:
            self.metrics.queues.read = read

    def flush(self) -> None:
        if self.tracer:
            self.tracer.flush()


outlets = Outlets()
