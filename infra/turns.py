"""Keeps a slow provider from taking up all the threads that serve requests."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from infra.errors import UnavailableError


class Turns:
    def __init__(self, most: int) -> None:
        self._free = threading.Semaphore(most)

    @contextmanager
    def turn(self) -> Iterator[None]:
        if not self._free.acquire(blocking=False):
            raise UnavailableError("Too many requests are waiting for a model.")
        try:
            yield
        finally:
            self._free.release()
