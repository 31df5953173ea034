"""Logging to standard error. Log ids and codes, never content or secrets."""

import logging
import sys
import traceback

import structlog
from sqlalchemy.exc import DBAPIError


def configure_logging(process: str) -> None:
    logging.basicConfig(level=logging.WARNING, format=f"{process} %(name)s: %(message)s")
    structlog.configure(
        processors=[
            structlog.contextvars.merge_contextvars,
            structlog.processors.add_log_level,
            structlog.processors.TimeStamper(fmt="iso"),
            structlog.dev.ConsoleRenderer(colors=False),
        ],
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
        cache_logger_on_first_use=True,
    )


def log_crash(event: str, error: BaseException) -> None:
    """Log where a bug struck. The exception's own text is left out, as it can quote the data."""
    cause = error.orig if isinstance(error, DBAPIError) else error
    where = "".join(traceback.format_tb(error.__traceback__, limit=-12))
    structlog.get_logger().error(event, exception=f"{where}{type(cause).__name__}")
