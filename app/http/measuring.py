"""A request's log line, metrics and span. Its path and query can hold credentials and words."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPMethod

import structlog
from starlette.datastructures import Headers
from starlette.types import Scope

from infra.observability.outlets import outlets, traceparent
from ingestion.jobs.measuring import backlogs

log = structlog.get_logger()

_METHODS = frozenset(HTTPMethod)
_CLIENT_LEFT = 499


@contextmanager
def measured_life(scope: Scope) -> Iterator[None]:
    """The API reports the queues too, since they matter most when no worker is left to."""
    outlets.watch_queues(lambda: backlogs(scope["app"].state.services.policy))
    try:
        yield
    finally:
        outlets.flush()


class MeasuredRequest:
    def __init__(self, scope: Scope, headers: Headers) -> None:
        self._scope = scope
        self._began = time.perf_counter()
        self._is_probe = scope["path"].startswith("/health/")
        self._status = _CLIENT_LEFT
        self._stream_after: float | None = None
        self._span = None
        if outlets.tracer and not self._is_probe:
            self._span = outlets.tracer.start("SERVER", headers.get("traceparent"))

    def __enter__(self) -> "MeasuredRequest":
        if self._span:
            self._outer = traceparent.set(self._span.traceparent)
            self._bound = structlog.contextvars.bind_contextvars(
                trace_id=self._span.traceparent.split("-")[1]
            )
        return self

    def answered(self, status: int, content_type: str) -> None:
        self._status = status
        if content_type.startswith("text/event-stream"):
            self._stream_after = time.perf_counter() - self._began
            if outlets.metrics:
                outlets.metrics.streams.inc()

    def __exit__(self, *_: object) -> None:
        seconds, status = time.perf_counter() - self._began, self._status
        operation, failed = self._operation(), status >= 500
        if metrics := outlets.metrics:
            metrics.requests.labels(operation, status).inc()
            metrics.request_seconds.labels(operation).observe(self._stream_after or seconds)
            if self._stream_after is not None:
                metrics.streams.dec()
        method = self._scope["method"] if self._scope["method"] in _METHODS else "OTHER"
        if not self._is_probe and (failed or outlets.routine_lines):
            (log.warning if failed else log.info)(
                "request",
                operation=operation,
                method=method,
                status=status,
                duration_ms=round(seconds * 1000, 1),
                **self._caller(),
            )
        if self._span:
            fields = {
                "http.request.method": method,
                "http.response.status_code": status,
                "request_id": self._scope["state"]["request_id"],
                **self._caller(),
            }
            self._span.end(operation, fields, failed=failed)
            structlog.contextvars.reset_contextvars(**self._bound)
            traceparent.reset(self._outer)

    def _operation(self) -> str:
        """The contract's id, if the request reached one of its operations."""
        route = None if self._status == 405 else self._scope.get("route")
        other = "unmatched" if self._status in (404, 405) else "page"
        return getattr(route, "operation_id", None) or other

    def _caller(self) -> dict[str, str]:
        if (call := self._scope["state"].get("call")) is None:
            return {}
        workspace_id = call.granted.workspace_id if call.granted else call.ids.get("workspace_id")
        workspace = {"workspace_id": str(workspace_id)} if workspace_id else {}
        return {**workspace, "principal_id": str(call.principal.id)}
