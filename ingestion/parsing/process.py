"""One parser process, as the worker sees it."""

import os
import selectors
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from typing import TypeVar

import psutil
import structlog

from infra.embedded_postgres.processes import tethered
from ingestion.extraction import ReadError
from ingestion.parsing.folders import ParserFolder
from ingestion.parsing.limits import Limits, crashed
from ingestion.parsing.messages import Message, decode, encode

log = structlog.get_logger()

Progress = Callable[[float], None]
Result = TypeVar("Result")

_LOOK_SECONDS = 0.05
_PROGRESS_SECONDS = 0.5
_START_SECONDS = 60
_PIECE_BYTES = 2**18
_INHERITED = (
    *("PATH", "HOME", "TZ", "LANG", "LC_ALL", "LC_CTYPE", "LD_LIBRARY_PATH"),
    *("PYTHONPATH", "PYTHONHOME", "PYTHONUSERBASE", "PYTHONUTF8", "PYTHONDONTWRITEBYTECODE"),
    *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"),
)


class ParserGoneError(Exception):
    """The process ended without answering."""

    def __init__(self, status: int) -> None:
        self.killed = status == -signal.SIGKILL
        self.cause = (status < 0 and signal.strsignal(-status)) or f"exit status {status}"


class ParserProcess:
    """On Linux it is killed when the thread that made it ends."""

    def __init__(self, command: Sequence[str], limits: Limits) -> None:
        self._limits = limits
        self._channel, theirs = socket.socketpair()
        with theirs, ExitStack() as held:
            held.enter_context(self._channel)
            folder = ParserFolder()
            held.callback(folder.remove)
            inherited = {name: os.environ[name] for name in _INHERITED if name in os.environ}
            arguments = [str(theirs.fileno()), str(limits.memory_bytes)]
            # Libraries print what they cannot parse, so its output must not reach the log.
            self._process = subprocess.Popen(
                tethered([*command, *arguments], signal.SIGKILL),
                env={**inherited, "TMPDIR": str(folder.path)},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )
            self._held = held.pop_all()
        self._channel.setblocking(False)
        self._usage = psutil.Process(self._process.pid)
        self.started = False
        self.reusable = True
        self.resident_bytes = 0
        self.last_used = time.monotonic()

    def ask(
        self, request: Message, load: Callable[[Message], Result], progress: Progress
    ) -> Result:
        self.reusable = False
        answer = self._await_answer(request, progress)
        self._measure()
        self.last_used = time.monotonic()
        try:
            if "out_of_memory" in answer:
                raise self._limits.out_of_memory()
            if "bug" in answer:
                log.error("reader crashed", exception=f"{answer['where']}{answer['bug']}")
                raise crashed(answer["bug"])
            if "error" in answer:
                refusal = ReadError(**answer["error"])
                self.reusable = True
                raise refusal
            result = load(answer["result"])
        except (ValueError, TypeError, LookupError, AttributeError):
            raise crashed("a garbled answer") from None
        self.reusable = True
        return result

    def kill(self) -> None:
        """Safe from any thread."""
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._held.close()

    def _await_answer(self, request: Message, progress: Progress) -> Message:
        limits, fraction = self._limits, 0.0
        began = heard = told = time.monotonic()
        for line in self._exchange(encode(request)):
            now = time.monotonic()
            if line is not None:
                heard = now
                try:
                    message = decode(line)
                    if "ready" in message:
                        if not self.started:
                            self.started, began = True, now
                    elif "progress" in message:
                        fraction = min(1.0, max(fraction, float(message["progress"])))
                    else:
                        return message
                except (ValueError, TypeError, RecursionError):
                    raise crashed("a garbled answer") from None
                continue
            if not self.started:
                if now - began > _START_SECONDS:
                    self.kill()
            elif self._measure() > limits.memory_bytes:
                raise limits.out_of_memory()
            elif now - began > limits.max_seconds:
                raise limits.out_of_time()
            elif now - heard > limits.stall_seconds:
                raise limits.stalled()
            if now - told >= _PROGRESS_SECONDS:
                progress(fraction)
                told = time.monotonic()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.kill()
        raise ParserGoneError(self._process.wait())

    def _exchange(self, request: bytes) -> Iterator[bytearray | None]:
        """Yield each line that arrives, and None between looks, until the process hangs up."""
        unsent, line = memoryview(request), bytearray()
        with closing(selectors.DefaultSelector()) as selector:
            selector.register(self._channel, selectors.EVENT_READ | selectors.EVENT_WRITE)
            while True:
                for _, events in selector.select(_LOOK_SECONDS):
                    try:
                        if events & selectors.EVENT_WRITE:
                            unsent = unsent[self._channel.send(unsent[:_PIECE_BYTES]) :]
                            if not unsent:
                                selector.modify(self._channel, selectors.EVENT_READ)
                        if not events & selectors.EVENT_READ:
                            continue
                        piece = self._channel.recv(_PIECE_BYTES)
                    except BlockingIOError:
                        continue
                    except ConnectionError:
                        return
                    if not piece:
                        return
                    *ends, rest = piece.split(b"\n")
                    for end in ends:
                        line += end
                        yield line
                        line = bytearray()
                    line += rest
                    if len(line) > self._limits.memory_bytes:
                        raise self._limits.out_of_memory()
                yield None

    def _measure(self) -> int:
        with suppress(psutil.Error):
            self.resident_bytes = self._usage.memory_info().rss
        return self.resident_bytes
