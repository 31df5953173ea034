"""Logging to standard error. Log ids and codes, never content or secrets."""

import json
import sys
from contextlib import suppress

import structlog
from structlog.typing import EventDict, Processor

from infra.observability.libraries import capture_libraries, without_text
from infra.observability.outlets import outlets
from infra.observability.settings import load_observability


class _Stderr:
    def msg(self, line: str) -> None:
        # One write, as processes share the stream. A closed pipe must not fail a request.
        with suppress(OSError, ValueError):
            sys.stderr.write(f"{line}\n")
            sys.stderr.flush()

    debug = info = warning = error = critical = msg


def configure_logging(process: str, *, serving: bool = True) -> None:
    """Start logs, and for a process that is `serving` metrics and traces. Raises `StartupError`."""
    settings = load_observability()
    terminal = sys.stderr.isatty()
    encode = json.JSONEncoder(separators=(",", ":"), default=str).encode

    def as_json(_logger: object, _method: str, event: EventDict) -> str:
        first = {name: event.pop(name) for name in ("timestamp", "level")}
        return encode({**first, "process": process, "event": event.pop("event", ""), **event})

    render: Processor = as_json
    if (settings.log_format or ("text" if terminal else "json")) == "text":
        render = structlog.dev.ConsoleRenderer(colors=False)
    structlog.configure(
        processors=[
            structlog.contextvars.merge_contextvars,
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            render,
        ],
        wrapper_class=structlog.make_filtering_bound_logger(settings.log_level or "info"),
        logger_factory=lambda *_: _Stderr(),
        cache_logger_on_first_use=True,
    )
    capture_libraries()
    outlets.routine_lines = (
        settings.log_level in ("debug", "info") if settings.log_level else not terminal
    )
    if serving:
        outlets.open(process, settings)


def log_crash(event: str, error: BaseException) -> None:
    """Log where a bug struck. The exception's own text is left out, as it can quote the data."""
    structlog.get_logger().error(event, exception=without_text(error))
