"""The parser process. Its arguments are its socket's descriptor and its limit of memory."""

import os
import resource
import signal
import socket
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

from ingestion import readers
from ingestion.extraction import ReadError
from ingestion.parsing.messages import Message, decode, dump_extraction, encode
from ingestion.readers import progress

_REPORT_EVERY_SECONDS = 0.1


def main() -> None:
    descriptor, memory_bytes = map(int, sys.argv[1:])
    _confine(memory_bytes)
    channel = socket.socket(fileno=descriptor)
    channel.set_inheritable(False)
    sending = threading.Lock()
    reported = 0.0

    def send(line: bytes) -> None:
        with sending:
            channel.sendall(line)

    def report(fraction: float) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _REPORT_EVERY_SECONDS:
            reported = time.monotonic()
            send(encode({"progress": float(fraction)}))

    progress.listener.set(report)
    send(encode({"ready": True}))
    for line in channel.makefile("rb"):
        reported = 0.0
        send(_answer(decode(line)))
    os._exit(0)


def _confine(memory_bytes: int) -> None:
    # Signals for the whole service reach us too. The worker decides when we stop.
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A core file would hold the document.
    # The worker enforces the limit, on resident memory. This only stops a runaway between two of
    # its looks, and is loose because onnxruntime and BLAS reserve far more than they touch.
    reserved = 2 * memory_bytes + 2**30 + (os.cpu_count() or 1) * 2**27
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (reserved, reserved))
    with suppress(OSError):  # If the machine runs out, the kernel should pick us, not the worker.
        Path("/proc/self/oom_score_adj").write_text("1000")
    threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()


def _end_with(parent: int) -> None:
    """For systems whose kernel cannot end a process along with its parent."""
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _result(request: Message) -> Message:
    if "page" in request:
        from ingestion.pages import answering

        return answering.answer(request)
    if "text" in request:
        return dump_extraction(readers.read_text(request["text"]))
    return dump_extraction(readers.read(Path(request.pop("path")), **request))


def _answer(request: Message) -> bytes:
    try:
        return encode({"result": _result(request)})
    except ReadError as error:
        return encode({"error": {**error.details, **error.notice}})
    except MemoryError:
        return encode({"out_of_memory": True})
    except BaseException as error:  # A panic in a Rust extension is not an Exception.
        # The exception's own text is left out, as it can quote the document.
        where = "".join(traceback.format_tb(error.__traceback__, limit=-12))
        return encode({"bug": type(error).__name__, "where": where})


if __name__ == "__main__":
    main()
