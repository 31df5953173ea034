"""Sends spans with the OpenTelemetry SDK. It is imported only if traces are on.

Neither the provider nor the current span is made global: libraries would then add spans of their
own, with arguments and exception text, and pass our trace ids on to tenants' servers.
"""

import os
import threading
from collections.abc import Mapping

from opentelemetry.context import Context
from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk.resources import Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor
from opentelemetry.trace import Span, SpanKind, StatusCode
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

_FLUSH_SECONDS = 2
_W3C = TraceContextTextMapPropagator()


class OpenSpan:
    def __init__(self, span: Span) -> None:
        self._span = span
        ids = span.get_span_context()
        self.traceparent = f"00-{ids.trace_id:032x}-{ids.span_id:016x}-{ids.trace_flags:02x}"

    def end(self, name: str, fields: Mapping[str, str | float | None], *, failed: bool) -> None:
        self._span.update_name(name)
        self._span.set_attributes(
            {
                key if "." in key else f"citewell.{key}": value
                for key, value in fields.items()
                if value is not None
            }
        )
        if failed:
            self._span.set_status(StatusCode.ERROR)
        self._span.end()


class Tracer:
    def __init__(self, process: str) -> None:
        resource = Resource.create({"citewell.process": process})
        if str(resource.attributes["service.name"]).startswith("unknown_service"):
            resource = resource.merge(Resource({"service.name": f"citewell-{process}"}))
        resource = resource.merge(Resource({"process.pid": os.getpid()}))
        self._provider = TracerProvider(resource=resource, shutdown_on_exit=False)
        self._provider.add_span_processor(BatchSpanProcessor(OTLPSpanExporter()))
        self._tracer = self._provider.get_tracer("citewell")

    def start(self, kind: str, traceparent: str | None) -> OpenSpan:
        """A parent that is missing or malformed starts a new trace."""
        parent = _W3C.extract({"traceparent": traceparent}, Context()) if traceparent else Context()
        return OpenSpan(self._tracer.start_span(kind, parent, SpanKind[kind]))

    def flush(self) -> None:
        """A collector that is away must not hold up a shutdown."""
        sending = threading.Thread(target=self._provider.force_flush, daemon=True)
        sending.start()
        sending.join(_FLUSH_SECONDS)
