"""Lets a reader tell how far it is. A parser that stays silent for too long is taken to hang."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[float], None]] = ContextVar("progress", default=lambda _: None)


def report(fraction: float) -> None:
    listener.get()(fraction)
