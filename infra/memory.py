"""Gives memory back while a process is idle."""

import ctypes
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

_Large = TypeVar("_Large")


def release_memory() -> None:
    """glibc keeps what has been freed until it is asked. Other C libraries have no such call."""
    with suppress(AttributeError):
        ctypes.CDLL(None).malloc_trim(0)


class WhileInUse(Generic[_Large]):
    """Loads something when it is asked for, and lets go of it when it no longer is."""

    def __init__(self, load: Callable[[], _Large], idle_seconds: float = 60) -> None:
        self._load, self._idle_seconds = load, idle_seconds
        self._lock = threading.Lock()
        self._loaded: _Large | None = None
        self._needed_until = 0.0

    def get(self) -> _Large:
        with self._lock:
            if self._loaded is None:
                self._loaded = self._load()
                threading.Thread(target=self._drop_when_idle, daemon=True).start()
            self._needed_until = time.monotonic() + self._idle_seconds
            return self._loaded

    def _drop_when_idle(self) -> None:
        while True:
            with self._lock:
                if (left := self._needed_until - time.monotonic()) <= 0:
                    self._loaded = None
                    break
            time.sleep(left)
        release_memory()
