"""Turn SIGTERM, Ctrl-C and a closed terminal into an exception at a safe point."""

import signal
import time


class Stopped(BaseException):
    """The operator asked the service to stop."""


class StopSignals:
    """The handler only takes note, so no signal can cut a spawn or the shutdown in half."""

    def __init__(self) -> None:
        self._received = False
        signal.signal(signal.SIGTERM, self._note)
        signal.signal(signal.SIGINT, self._note)
        # nohup ignores SIGHUP on the operator's behalf.
        if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
            signal.signal(signal.SIGHUP, self._note)

    def pause(self, seconds: float) -> None:
        if not self._received:
            time.sleep(seconds)
        if self._received:
            raise Stopped

    def _note(self, *_: object) -> None:
        self._received = True
