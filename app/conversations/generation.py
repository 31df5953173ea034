"""Streams a chat model's answer, with its markers checked."""

import queue
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import dataclass

from app.conversations.citations import MarkerFilter
from app.conversations.prompt import NO_EVIDENCE
from infra.errors import ProviderRefusedError
from infra.models.chat import Finish
from infra.text import storable

Pieces = Generator[str | Finish, None, None]

_MOST_CHARACTERS = 200_000
_MOST_SECONDS = 900


@dataclass(frozen=True)
class Generated:
    content: str
    """Empty when the model found no answer in the evidence."""
    cited: list[int]
    finish: Finish


def generate(pieces: Pieces, supplied: int, emit: Callable[[str], None]) -> Generated:
    """What is given to `emit`, joined, is the content."""
    markers = MarkerFilter(supplied)
    content = pending = ""
    for text, finish in _gathered(pieces):
        pending += markers.feed(storable(text), last=finish is not None)
        if not content:
            pending = pending.lstrip()
            opening = pending.lstrip("*`\"'")
            if opening.startswith(NO_EVIDENCE):
                if finish:
                    return Generated("", [], finish)
                continue
            if NO_EVIDENCE.startswith(opening) and not finish:
                continue
        if pending:
            emit(pending)
            content, pending = content + pending, ""
        if finish and content:
            return Generated(content, sorted(markers.cited), finish)
    raise ProviderRefusedError("The chat provider's answer was empty.", code="EMPTY_ANSWER")


def _gathered(pieces: Pieces) -> Iterator[tuple[str, Finish | None]]:
    """Read in another thread, and yield all that arrived while the last batch was being stored.

    A slow model's every token goes out at once, and a fast one costs few writes.
    """
    arrived: queue.SimpleQueue[str | Finish | Exception] = queue.SimpleQueue()
    abandoned = threading.Event()

    def read() -> None:
        size = 0
        try:
            with closing(pieces):
                for piece in pieces:
                    size += len(piece) if isinstance(piece, str) else 0
                    if abandoned.is_set() or size > _MOST_CHARACTERS:
                        raise _endless()
                    arrived.put(piece)
        except Exception as error:
            arrived.put(error)

    threading.Thread(target=read, name="chat", daemon=True).start()
    deadline = time.monotonic() + _MOST_SECONDS
    try:
        while True:
            batch = [arrived.get(timeout=max(0, deadline - time.monotonic()))]
            while not arrived.empty():
                batch.append(arrived.get())
            last = batch[-1]
            text = "".join(piece for piece in batch if isinstance(piece, str))
            yield text, last if isinstance(last, Finish) else None
            if isinstance(last, Exception):
                raise last
            if isinstance(last, Finish):
                return
    except queue.Empty:
        raise _endless() from None
    finally:
        abandoned.set()


def _endless() -> ProviderRefusedError:
    message = f"The answer ran past {_MOST_CHARACTERS} characters or {_MOST_SECONDS} seconds."
    return ProviderRefusedError(message, code="ANSWER_TOO_LONG")
