"""Gives each call a parser process of its own, and keeps the healthy ones for the next."""

import queue
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from pathlib import Path

import structlog

from infra.errors import OutageError
from ingestion.extraction import Extraction
from ingestion.parsing.folders import remove_abandoned
from ingestion.parsing.limits import Limits, crashed
from ingestion.parsing.messages import Message, load_extraction
from ingestion.parsing.process import ParserGoneError, ParserProcess, Progress, Result

log = structlog.get_logger()

# -P keeps a folder in the working directory from shadowing our packages.
_COMMAND = (sys.executable, "-P", "-m", "ingestion.parsing.child")
# Memory is rarely handed back to the system, and would count against the next document.
_MAX_KEPT_BYTES = 768 * 2**20
_STOPPING = "The worker is stopping."


class Parsers:
    """Safe to call from several threads.

    `progress` is called about twice a second with the fraction read. If it raises, the process is
    killed and the exception passes through. A fault of the document is a `ReadError`; a process
    that cannot start, or that `close` ended, is an `OutageError`.
    """

    def __init__(
        self,
        memory_bytes: int,
        stall_seconds: float,
        max_seconds: float,
        *,
        idle_seconds: float = 60,
        command: Sequence[str] = _COMMAND,
    ) -> None:
        self._limits = Limits(memory_bytes, stall_seconds, max_seconds)
        self._kept_bytes = min(memory_bytes // 2, _MAX_KEPT_BYTES)
        self._idle_seconds = idle_seconds
        self._command = command
        self._lock = threading.Lock()
        self._idle: list[ParserProcess] = []
        self._busy: set[ParserProcess] = set()
        self._closed = False
        self._orders: queue.SimpleQueue[Future[ParserProcess] | None] = queue.SimpleQueue()
        threading.Thread(target=self._keep, name="parsers", daemon=True).start()

    def read(
        self, path: Path, *, filename: str | None, content_type: str | None, progress: Progress
    ) -> Extraction:
        path.stat()  # A missing file is the caller's fault to handle, not a reader's bug.
        request = {"path": str(path), "filename": filename, "content_type": content_type}
        return self.ask(request, load_extraction, progress)

    def read_text(self, text: str, *, progress: Progress) -> Extraction:
        return self.ask({"text": text}, load_extraction, progress)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._orders.put(None)
            for process in self._busy:
                process.kill()
        self._retire(idle_seconds=0)

    def ask(
        self,
        request: Message,
        load: Callable[[Message], Result],
        progress: Progress,
        *,
        last_try: bool = False,
    ) -> Result:
        process = self._take(new=last_try)
        reused = process.started
        try:
            return process.ask(request, load, progress)
        except ParserGoneError as gone:
            if self._closed:
                raise OutageError(_STOPPING) from None
            log.warning("a parser ended without answering", cause=gone.cause)
            # It may have died while idle, of an earlier document, or at another's hand.
            blameless = reused or gone.killed or not process.started
            if last_try or not blameless:
                if not process.started:
                    raise OutageError(f"The parser could not start ({gone.cause}).") from None
                cause = "killed, probably for lack of memory" if gone.killed else gone.cause
                raise crashed(cause) from None
        finally:
            self._give_back(process)
        return self.ask(request, load, progress, last_try=True)

    def _take(self, *, new: bool) -> ParserProcess:
        order: Future[ParserProcess] = Future()
        with self._lock:
            if self._closed:
                raise OutageError(_STOPPING)
            if self._idle and not new:
                process = self._idle.pop()
                self._busy.add(process)
                return process
            self._orders.put(order)
        return order.result()

    def _give_back(self, process: ParserProcess) -> None:
        worth_keeping = process.reusable and process.resident_bytes <= self._kept_bytes
        with self._lock:
            self._busy.remove(process)
            if worth_keeping and not self._closed:
                self._idle.append(process)
                return
        process.close()

    def _keep(self) -> None:
        """Processes die with the thread that started them, so this lasting one starts them all."""
        with suppress(OSError):
            remove_abandoned()
        while True:
            with suppress(queue.Empty):
                if (order := self._orders.get(timeout=self._idle_seconds / 4)) is None:
                    return
                self._start(order)
            self._retire(self._idle_seconds)

    def _start(self, order: Future[ParserProcess]) -> None:
        try:
            process = ParserProcess(self._command, self._limits)
        except Exception as error:
            order.set_exception(
                OutageError(f"The parser could not start ({type(error).__name__}).")
            )
            return
        with self._lock:
            self._busy.add(process)
            if self._closed:
                process.kill()
        order.set_result(process)

    def _retire(self, idle_seconds: float) -> None:
        with self._lock:
            since = time.monotonic() - idle_seconds
            old = [process for process in self._idle if process.last_used <= since]
            self._idle = [process for process in self._idle if process not in old]
        for process in old:
            process.close()
