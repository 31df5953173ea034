"""What a check reports."""

from collections.abc import Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from functools import partial
from typing import Literal, NoReturn

import structlog
from structlog.typing import EventDict


@dataclass(frozen=True)
class Finding:
    status: Literal["ok", "warning", "failed", "skipped"]
    check: str
    message: str
    fix: str | None = None


Findings = Iterator[Finding]

ok = partial(Finding, "ok")
warning = partial(Finding, "warning")
failed = partial(Finding, "failed")
skipped = partial(Finding, "skipped")

_cause = ContextVar("cause", default="")


def keep_cause(_logger: object, _method: str, event: EventDict) -> NoReturn:
    """A log processor. Adapters give callers a vague error, and keep its cause for the log."""
    seen = ", ".join(
        f"{name} {event[name]}" for name in ("url", "http", "error", "issuer") if name in event
    )
    _cause.set(f"{event.get('cause', event['event'])}{f' ({seen})' if seen else ''}")
    raise structlog.DropEvent


def logged_cause() -> str:
    """The latest in this thread."""
    return _cause.get()
