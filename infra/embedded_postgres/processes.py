"""Start processes that do not outlive us, and end those that did."""

import os
import signal
import sys
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import psutil

# Every wait goes through one of these, so that the caller can break it off by raising.
Pause = Callable[[float], None]

_LAUNCHER = Path(__file__).with_name("launcher.py")


def tethered(
    command: Sequence[str | Path], death_signal: signal.Signals, uid: int | None = None
) -> list[str]:
    """`command`, wrapped so that on Linux it gets `death_signal` when the calling thread ends."""
    words = [str(word) for word in command]
    if sys.platform == "linux":
        options = [str(os.getpid()), str(death_signal.value), "-" if uid is None else str(uid)]
        words = [sys.executable, "-I", "-S", str(_LAUNCHER), *options, *words]
    return words


def kill_group(leader: int) -> None:
    # macOS refuses with EPERM when only zombies are left.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def find_processes(uid: int, is_ours: Callable[[psutil.Process], bool]) -> list[psutil.Process]:
    found = []
    for pid in psutil.pids():
        with suppress(psutil.Error):
            process = psutil.Process(pid)
            if pid != os.getpid() and process.uids().real == uid and is_ours(process):
                found.append(process)
    return found


def end_processes(processes: list[psutil.Process], number: signal.Signals, seconds: float) -> None:
    """Signal them and wait. psutil sends nothing to a pid that has been reused."""
    for process in processes:
        with suppress(psutil.Error):
            process.send_signal(number)
    deadline = time.monotonic() + seconds
    while any(map(is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.02)


def is_alive(process: psutil.Process) -> bool:
    """Zombies count as dead: in a container with no init, nothing ever reaps them."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
