"""Whether the services that a request needs answer."""

import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future, wait

from infra.errors import UnavailableError

_PATIENCE_SECONDS = 3
_FRESH_SECONDS = 1


class Readiness:
    """Anyone may ask, so each service gets one question at a time, and one a second at most."""

    def __init__(self, probes: Mapping[str, Callable[[], object]]) -> None:
        """A probe raises if its service is away."""
        self._probes = probes
        self._asked: dict[str, tuple[float, Future[bool]]] = {}
        self._lock = threading.Lock()

    def check(self) -> None:
        answers = {name: self._ask(name) for name in self._probes}
        wait(answers.values(), _PATIENCE_SECONDS)
        if away := [name for name, one in answers.items() if not (one.done() and one.result())]:
            raise UnavailableError(f"No answer from the {' or the '.join(away)}.")

    def _ask(self, name: str) -> Future[bool]:
        with self._lock:
            at, answer = self._asked.get(name, (0, None))
            if answer is None or (answer.done() and time.monotonic() - at > _FRESH_SECONDS):
                answer = Future()
                self._asked[name] = time.monotonic(), answer
                threading.Thread(target=self._probe, args=(name, answer), daemon=True).start()
            return answer

    def _probe(self, name: str, answer: Future[bool]) -> None:
        try:
            self._probes[name]()
        except Exception:
            answer.set_result(False)
        else:
            answer.set_result(True)
