"""The Prometheus metrics. Every label's values come from our code, never from a tenant."""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

import prometheus_client as prometheus
from prometheus_client.core import GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from infra.errors import StartupError, UnavailableError

if TYPE_CHECKING:
    from infra.observability.outlets import Backlog

_QUICK = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60)
_SLOW = (0.01, 0.05, 0.25, 1, 2.5, 5, 15, 60, 300, 1800)


class _Queues(Collector):
    """Asks the database at each scrape."""

    def __init__(self) -> None:
        self.read: Callable[[], Sequence[Backlog]] = tuple

    def collect(self) -> Iterator[Metric]:
        try:
            backlogs = self.read()
        except UnavailableError:
            return  # Absent, as zeros would say that all is well.
        jobs = GaugeMetricFamily(
            "citewell_queue_jobs", "Unfinished jobs of the instance.", labels=["queue", "state"]
        )
        oldest = GaugeMetricFamily(
            "citewell_queue_oldest_due_seconds", "The longest wait so far.", labels=["queue"]
        )
        for backlog in backlogs:
            for state in ("due", "delayed", "running"):
                jobs.add_metric([backlog.queue, state], getattr(backlog, state))
            oldest.add_metric([backlog.queue], backlog.oldest_due_seconds)
        yield from (jobs, oldest)


class Metrics:
    def __init__(self) -> None:
        prometheus.disable_created_metrics()  # type: ignore[no-untyped-call]
        self._registry = prometheus.CollectorRegistry()
        prometheus.ProcessCollector(registry=self._registry)
        self.queues = _Queues()
        self._registry.register(self.queues)
        self.requests = self._counter("http_requests", "Requests ended.", "operation", "status")
        self.request_seconds = self._histogram(
            "http_request_duration", "To the end, or to a stream's start.", _QUICK, "operation"
        )
        self.streams = prometheus.Gauge(
            "citewell_http_open_streams", "Event streams now open.", registry=self._registry
        )
        self.jobs = self._counter("jobs", "Attempts ended.", "kind", "outcome")
        self.job_seconds = self._histogram("job_duration", "Of one attempt.", _SLOW, "kind")
        self.job_waits = self._histogram("job_wait", "From due to taken.", _SLOW, "kind")
        self.calls = self._counter("provider_calls", "Calls to models.", "provider", "outcome")
        self.call_seconds = self._histogram("provider_duration", "Of a call.", _SLOW, "provider")
        self.first_tokens = self._histogram(
            "provider_first_token", "Until a chat model's first piece.", _QUICK, "provider"
        )
        self.tokens = self._counter("provider_tokens", "Tokens charged.", "provider", "direction")

    def _counter(self, name: str, meaning: str, *labels: str) -> prometheus.Counter:
        return prometheus.Counter(f"citewell_{name}", meaning, labels, registry=self._registry)

    def _histogram(
        self, name: str, meaning: str, buckets: Sequence[float], *labels: str
    ) -> prometheus.Histogram:
        return prometheus.Histogram(
            f"citewell_{name}_seconds", meaning, labels, registry=self._registry, buckets=buckets
        )

    def serve(self, host: str, port: int) -> None:
        try:
            server, _ = prometheus.start_http_server(port, host, self._registry)
        except (OSError, UnicodeError) as error:
            raise StartupError(
                f"Metrics cannot be served on port {port} of {host}: {error}. Check "
                "CITEWELL_METRICS_HOST and CITEWELL_METRICS_PORT. The API takes that port and a "
                "worker the next, so replicas on one machine each need their own."
            ) from None
        # It would print a traceback for each scraper that hangs up.
        server.handle_error = lambda *_: None  # type: ignore[method-assign]
