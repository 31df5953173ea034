"""Keeps one tenant, or one slow service, from taking up all of a process's threads."""

import threading
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from infra.errors import UnavailableError


class NoTurnError(UnavailableError):
    def __init__(self) -> None:
        super().__init__("Too many requests are waiting for a slow service.")


class Turns:
    def __init__(self, most: float, each: float | None = None, patience_seconds: float = 0) -> None:
        self._most, self._each, self._patience = most, each or most, patience_seconds
        self._taken: Counter[Hashable] = Counter()
        self._freed = threading.Condition()

    @contextmanager
    def turn(self, taker: Hashable = None) -> Iterator[None]:
        def is_free() -> bool:
            return self._taken.total() < self._most and self._taken[taker] < self._each

        with self._freed:
            if not self._freed.wait_for(is_free, self._patience):
                raise NoTurnError
            self._taken[taker] += 1
        try:
            yield
        finally:
            with self._freed:
                self._taken -= Counter([taker])
                self._freed.notify_all()
