"""Brings libraries' records, warnings and uncaught exceptions into our log, without their data."""

import inspect
import logging
import sys
import threading
import traceback
import warnings
from collections.abc import Mapping
from typing import Any

import structlog
from sqlalchemy.exc import DBAPIError

_WITHHELD = "[withheld]"


def without_text(error: BaseException) -> str:
    """Where it struck, and its type. An exception's own text can quote the data."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    return "".join(traceback.format_tb(error.__traceback__, limit=-12)) + type(cause).__name__


def _harmless(value: object) -> object:
    if isinstance(value, BaseException):
        return type(value).__name__
    return value if value is None or isinstance(value, int | float) else _WITHHELD


def _is_literal(record: logging.LogRecord) -> bool:
    """Whether the message is written in the library's source, and so cannot hold our data."""
    frame = inspect.currentframe()
    while frame and (frame.f_code.co_filename, frame.f_lineno) != (record.pathname, record.lineno):
        frame = frame.f_back
    return (
        frame is not None and isinstance(record.msg, str) and record.msg in frame.f_code.co_consts
    )


def _message(record: logging.LogRecord) -> str:
    if not _is_literal(record):
        return "a library reported a problem"
    template = str(record.msg).strip()
    if not record.args or isinstance(record.args, Mapping):
        return template
    try:
        return template % tuple(map(_harmless, record.args))
    except (TypeError, ValueError):
        return template


class _Forward(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        fields = {"logger": record.name, "source": f"{record.filename}:{record.lineno}"}
        if record.exc_info and record.exc_info[1]:
            fields["exception"] = without_text(record.exc_info[1])
        log = structlog.get_logger()
        (log.error if record.levelno >= logging.ERROR else log.warning)(_message(record), **fields)


def _crashed(event: str, error: BaseException | None) -> None:
    if error and not isinstance(error, SystemExit | KeyboardInterrupt):
        structlog.get_logger().error(event, exception=without_text(error))


def _warned(
    message: object, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any
) -> None:
    structlog.get_logger().warning(category.__name__, source=f"{filename}:{lineno}")


def capture_libraries() -> None:
    # Below warnings, libraries log addresses, headers and bodies. No setting turns that on.
    logging.basicConfig(level=logging.WARNING, handlers=[_Forward(logging.WARNING)], force=True)
    warnings.showwarning = _warned
    sys.excepthook = lambda _type, error, _traceback: _crashed("process crashed", error)
    threading.excepthook = lambda failure: _crashed("thread crashed", failure.exc_value)
    sys.unraisablehook = lambda failure: _crashed("clean-up crashed", failure.exc_value)
