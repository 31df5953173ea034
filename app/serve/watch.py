"""When to restart a process that has died, and when to give up on it."""

import signal
import time
from collections.abc import Callable
from typing import Protocol

from app.serve.output import report
from infra.errors import StartupError

_FIRST_DELAY_SECONDS = 0.25
_MAX_DELAY_SECONDS = 15
_STABLE_SECONDS = 20
_FAILED_STARTS_ALLOWED = 3
# These mean that someone ended the process, and say nothing about whether it can start.
_ENDED_FROM_OUTSIDE = {0, -signal.SIGTERM, -signal.SIGKILL}


class Restartable(Protocol):
    def exit_status(self) -> int | None: ...

    def restart(self) -> None: ...


class Watch:
    """Keeps one running process alive, with delays that double while it keeps dying."""

    def __init__(
        self, name: str, process: Restartable, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._name = name
        self._process = process
        self._clock = clock
        self._started_at = clock()
        self._restart_at: float | None = None
        self._delay = _FIRST_DELAY_SECONDS
        self._has_worked = False
        self._failed_starts = 0

    def check(self, *, service_is_ready: bool) -> None:
        """Raise `StartupError` for a process that has never managed to stay up."""
        if self._restart_at is not None:
            if self._clock() >= self._restart_at:
                self._restart()
        elif (status := self._process.exit_status()) is not None:
            self._note_death(status, service_is_ready)
        elif self._clock() - self._started_at >= _STABLE_SECONDS:
            self._has_worked = True
            self._delay = _FIRST_DELAY_SECONDS

    def _note_death(self, status: int, service_is_ready: bool) -> None:
        how = f"exited with status {status}" if status >= 0 else f"was ended by signal {-status}"
        if status not in _ENDED_FROM_OUTSIDE:
            self._failed_starts += 1
            # The API can be ready before the worker has got far enough to fail.
            hopeless = not self._has_worked and self._failed_starts >= _FAILED_STARTS_ALLOWED
            if hopeless or not service_is_ready:
                raise StartupError(f"{self._name} {how} while starting. Its log has the cause.")
        self._schedule(f"{self._name} {how}.")

    def _restart(self) -> None:
        try:
            self._process.restart()
        except (StartupError, OSError) as error:
            self._schedule(f"{self._name} could not be restarted: {error}")
        else:
            self._started_at = self._clock()
            self._restart_at = None

    def _schedule(self, reason: str) -> None:
        report(f"{reason} Restarting it in {self._delay:g} s.")
        self._restart_at = self._clock() + self._delay
        self._delay = min(2 * self._delay, _MAX_DELAY_SECONDS)
