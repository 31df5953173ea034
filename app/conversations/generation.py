"""Streams a chat model's answer, with its markers checked."""

import queue
import threading
import time
from collections.abc import Callable, Collection, Generator
from contextlib import closing, suppress
from dataclasses import dataclass

from app.conversations.citations import MarkerFilter
from app.conversations.prompt import NO_EVIDENCE
from infra.errors import ProviderRefusedError
from infra.models.chat import Finish, Pieces, Reasoning
from infra.text import storable

_MOST_CHARACTERS = 200_000
_MOST_SECONDS = 900
# How long a silent model can hide from its reader that the run was cancelled or steered.
_QUIET_SECONDS = 1
_SECONDS_BETWEEN_WRITES = 0.04
_BLOCKED_SECONDS, _MOST_PAUSE_SECONDS = 0.02, 2


@dataclass(frozen=True)
class Progress:
    """What has arrived since the last report, which may be nothing."""

    text: str = ""
    reasoning: str = ""
    cited: Collection[int] = ()


@dataclass
class Generated:
    content: str = ""
    """Empty when the model found no answer in the evidence."""
    finish: Finish | None = None
    """None when it was interrupted."""


def generate(
    pieces: Pieces, markers: Collection[int], report: Callable[[Progress], bool]
) -> Generated:
    """The text given to `report`, joined, is the content. It returns True to interrupt."""
    filtered, seen = MarkerFilter(markers), set[int]()
    content = pending = ""
    with closing(_gathered(pieces)) as batches:
        for text, reasoning, finish in batches:
            pending += filtered.feed(storable(text), last=finish is not None)
            pending = pending if content else pending.lstrip()
            opening = "?" if content else pending.lstrip("*`\"'")
            declined = opening.startswith(NO_EVIDENCE)
            ready = "" if declined or (NO_EVIDENCE.startswith(opening) and not finish) else pending
            cited = sorted(filtered.cited - seen) if ready else []
            interrupted = report(Progress(ready, storable(reasoning), cited))
            content, pending = content + ready, pending[len(ready) :]
            seen.update(cited)
            if finish and not (content or declined or finish.tool_calls):
                break
            if finish or interrupted:
                return Generated(content, finish)
    raise ProviderRefusedError("The chat provider's answer was empty.", code="EMPTY_ANSWER")


def complete(pieces: Pieces, seconds: float = _MOST_SECONDS) -> str:
    """A short reply that no one watches."""
    return storable("".join(text for text, _, _ in _gathered(pieces, seconds))).strip()


def _gathered(
    pieces: Pieces, seconds: float = _MOST_SECONDS
) -> Generator[tuple[str, str, Finish | None], None, None]:
    """Read in another thread, and yield all that arrived while the last batch was being stored.

    A slow model's every token goes out at once, and a fast one costs few writes.
    """
    arrived: queue.SimpleQueue[str | Reasoning | Finish | Exception] = queue.SimpleQueue()
    abandoned, taken = threading.Event(), threading.Event()

    def read() -> None:
        size, asked_at = 0, time.monotonic()
        try:
            with closing(pieces):
                for piece in pieces:
                    size += len(piece if isinstance(piece, str) else getattr(piece, "text", ""))
                    if abandoned.is_set() or size > _MOST_CHARACTERS:
                        raise _endless(seconds)
                    is_behind = (
                        not arrived.empty() and time.monotonic() - asked_at > _BLOCKED_SECONDS
                    )
                    taken.clear()
                    arrived.put(piece)
                    # Tokens gather in the socket meanwhile. Hundreds of readers that woke for
                    # each one would leave the writers no turn at the interpreter.
                    if is_behind:
                        taken.wait(_MOST_PAUSE_SECONDS)
                    asked_at = time.monotonic()
        except Exception as error:
            arrived.put(error)

    threading.Thread(target=read, name="chat", daemon=True).start()
    deadline = time.monotonic() + seconds
    try:
        while time.monotonic() < deadline:
            batch = []
            with suppress(queue.Empty):
                batch.append(arrived.get(timeout=_QUIET_SECONDS))
                while True:
                    batch.append(arrived.get_nowait())
            taken.set()
            last, began = batch[-1] if batch else None, time.monotonic()
            text = "".join(piece for piece in batch if isinstance(piece, str))
            reasoning = "".join(piece.text for piece in batch if isinstance(piece, Reasoning))
            yield text, reasoning, last if isinstance(last, Finish) else None
            if isinstance(last, Exception):
                raise last
            if isinstance(last, Finish):
                return
            if batch:
                time.sleep(max(0, began + _SECONDS_BETWEEN_WRITES - time.monotonic()))
        raise _endless(seconds)
    finally:
        abandoned.set()
        taken.set()


def _endless(seconds: float) -> ProviderRefusedError:
    message = f"The answer ran past {_MOST_CHARACTERS} characters or {seconds:g} seconds."
    return ProviderRefusedError(message, code="ANSWER_TOO_LONG")
