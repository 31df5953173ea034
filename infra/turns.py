"""Keeps slow providers from taking up all of a process's threads."""

import threading
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import contextmanager

from infra.errors import UnavailableError


class Turns:
    """A turn that is not free is refused at once."""

    def __init__(self, most: float, each: float | None = None) -> None:
        self._most, self._each = most, each or most
        self._taken: Counter[Hashable] = Counter()
        self._lock = threading.Lock()

    @contextmanager
    def turn(self, taker: Hashable = None) -> Iterator[None]:
        with self._lock:
            if self._taken.total() >= self._most or self._taken[taker] >= self._each:
                raise UnavailableError("Too many requests are waiting for a model.")
            self._taken[taker] += 1
        try:
            yield
        finally:
            with self._lock:
                self._taken[taker] -= 1
                if not self._taken[taker]:
                    del self._taken[taker]
