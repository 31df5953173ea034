"""The Python processes that the supervisor starts."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import psutil

from infra.embedded_postgres.processes import end_processes, find_processes, kill_group, tethered

# Every descendant inherits this variable, which names the data folder that it works for.
MARK_VARIABLE = "CITEWELL_SUPERVISED_FOR"
_SHUTDOWN_SECONDS = 6


def module_command(module: str, *arguments: str) -> list[str]:
    # -P keeps a folder called `app` in the working directory from shadowing ours.
    return tethered([sys.executable, "-P", "-m", module, *arguments], signal.SIGKILL)


@dataclass
class Child:
    command: Sequence[str]
    environment: Mapping[str, str]
    descriptors: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None

    def start(self) -> None:
        # Its own session keeps Ctrl-C from it, so that we decide the order of stopping.
        self.process = subprocess.Popen(
            self.command,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            pass_fds=self.descriptors,
            start_new_session=True,
        )

    def restart(self) -> None:
        self.start()

    def exit_status(self) -> int | None:
        """Once it has ended, this also ends whatever it had started."""
        if self.process is None or (status := self.process.poll()) is None:
            return None
        self.kill()
        return status

    def kill(self) -> None:
        if self.process:
            kill_group(self.process.pid)
            self.process.wait()
        self.process = None


def stop_children(children: Sequence[Child]) -> None:
    running = [child.process for child in children if child.process]
    for process in running:
        process.terminate()
    deadline = time.monotonic() + _SHUTDOWN_SECONDS
    for process in running:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(0, deadline - time.monotonic()))
    for child in children:
        child.kill()


def end_orphans(mark: str) -> None:
    """End all that work for this data folder. Only the holder of its lock may call this."""
    orphans = find_processes(os.getuid(), lambda found: found.environ().get(MARK_VARIABLE) == mark)
    for orphan in list(orphans):
        with suppress(psutil.Error):
            orphans += orphan.children(recursive=True)
    end_processes(orphans, signal.SIGKILL, 2)
