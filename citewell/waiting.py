"""Times retries, and polls work that goes on in the server."""

import random
import time
from collections.abc import Callable
from typing import TypeVar

from citewell.errors import CitewellError, WaitTimeout

T = TypeVar("T")
OnRetry = Callable[[CitewellError, float], None]

_LONGEST_PAUSE_SECONDS = 8
_LONGEST_RETRY_AFTER_SECONDS = 300


class Backoff:
    """Pauses that grow. Twelve take about a minute: long enough for a server to restart."""

    def __init__(self, retries: int, on_retry: OnRetry | None = None) -> None:
        self._retries = retries
        self._on_retry = on_retry
        self._used = 0

    def pause(self, failure: CitewellError, retry_after: str = "") -> None:
        """Wait before the next attempt, or raise `failure` if there is to be none."""
        asked = int(retry_after) if retry_after.isdecimal() else 0
        if self._used >= self._retries or asked > _LONGEST_RETRY_AFTER_SECONDS:
            raise failure
        seconds = max(asked, min(0.2 * 2 ** min(self._used, 10), _LONGEST_PAUSE_SECONDS))
        self._used += 1
        if self._on_retry:
            self._on_retry(failure, seconds)
        time.sleep(seconds * random.uniform(1, 1.2))


def poll(fetch: Callable[[], T], has_ended: Callable[[T], bool], timeout: float | None = None) -> T:
    started, pause = time.monotonic(), 0.1
    while not has_ended(state := fetch()):
        if timeout is not None and time.monotonic() - started >= timeout:
            raise WaitTimeout("WAIT_TIMEOUT", f"It has not ended after {timeout:g} s, and goes on.")
        time.sleep(pause)
        pause = min(pause * 1.2, 1)
    return state
