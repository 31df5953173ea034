"""Works on a few entries at a time."""

import threading
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future

from app.cli.files.entry import Entry

_AT_ONCE = 4


def each_done(step: Callable[[Entry], None], entries: list[Entry]) -> Iterator[Entry]:
    """Yield the entries in order, each once `step` has ended for it."""
    tasks = [(entry, Future[Entry]()) for entry in entries]
    waiting = deque(tasks)

    def work() -> None:
        while True:
            try:
                entry, future = waiting.popleft()
            except IndexError:
                return
            try:
                step(entry)
                future.set_result(entry)
            except Exception as error:
                future.set_exception(error)

    # Daemons, unlike an executor's threads, do not make Ctrl-C wait for a long upload.
    for _ in range(_AT_ONCE):
        threading.Thread(target=work, daemon=True).start()
    try:
        for _entry, future in tasks:
            yield future.result()
    finally:
        waiting.clear()
