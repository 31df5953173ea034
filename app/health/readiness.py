"""Whether the services that a request needs answer."""

import asyncio
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import Future

from infra.errors import UnavailableError

_PATIENCE_SECONDS = 4


class Readiness:
    """Anyone may ask, so each service gets one question at a time, and waiting holds no thread."""

    def __init__(self, probes: Mapping[str, Callable[[], object]]) -> None:
        """A probe raises if its service is away."""
        self._probes = probes
        self._asked: dict[str, asyncio.Future[bool]] = {}

    async def check(self) -> None:
        answers = {name: self._ask(name) for name in self._probes}
        await asyncio.wait(answers.values(), timeout=_PATIENCE_SECONDS)
        if away := [name for name, one in answers.items() if not (one.done() and one.result())]:
            raise UnavailableError(f"No answer from the {' or the '.join(away)}.")

    def _ask(self, name: str) -> asyncio.Future[bool]:
        if name not in self._asked or self._asked[name].done():
            answer: Future[bool] = Future()
            # Not a pool's thread, which a hung service would keep the process waiting for.
            threading.Thread(target=self._probe, args=(name, answer), daemon=True).start()
            self._asked[name] = asyncio.wrap_future(answer)
        return self._asked[name]

    def _probe(self, name: str, answer: Future[bool]) -> None:
        try:
            self._probes[name]()
        except Exception:
            answer.set_result(False)
        else:
            answer.set_result(True)
