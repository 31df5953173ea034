"""Runs one command on the remote host, and ends all that it starts.

The service never imports this. Its text is sent with each job, so it may use only the standard
library of Python 3.8. It says `ready`, waits for a line, runs the command and says `result`.
Its own input then stays open: when that closes, the service has gone, and the command is ended.
"""

from __future__ import annotations

import json
import os
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

_PR_SET_CHILD_SUBREAPER = 36
_POLL_SECONDS = 0.02
# For output that is still on its way through a pipeline when the command itself has ended.
_GRACE_SECONDS = 0.5
_ENDING_SECONDS = 10


def _say(job: dict[str, Any], **message: Any) -> None:
    # The mark sets it apart from whatever a login script or a wrapper prints.
    print(f"\n{job['mark']}{json.dumps(message)}", flush=True)


def _adopt_orphans() -> bool:
    """On Linux, even a daemon in a session of its own then stays among our descendants."""
    with suppress(ImportError, AttributeError, OSError):
        import ctypes

        return bool(ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0)
    return False


def _children() -> list[int]:
    found = []
    for name in os.listdir("/proc") if os.path.isdir("/proc") else ():
        with suppress(OSError, ValueError, IndexError):
            state = Path("/proc", str(int(name)), "stat").read_bytes()
            if int(state.rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(name))
    return found


def _reap(statuses: dict[int, int | None]) -> bool:
    """Fills in the statuses that are asked for, and returns whether any child is left."""
    while True:
        try:
            pid, status = os.waitpid(-1, os.WNOHANG)
        except ChildProcessError:
            return False
        if not pid:
            return True
        if pid in statuses and statuses[pid] is None:
            killed = os.WIFSIGNALED(status)
            statuses[pid] = 128 + os.WTERMSIG(status) if killed else os.WEXITSTATUS(status)


def _end_all(group: int) -> None:
    with suppress(OSError):
        os.killpg(group, signal.SIGKILL)
    deadline = time.monotonic() + _ENDING_SECONDS
    # Each round makes the next generation our children.
    while _reap({}) and time.monotonic() < deadline:
        for pid in _children():
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(_POLL_SECONDS / 4)


def _watch(pid: int, output: dict[int, bytearray], job: dict[str, Any]) -> dict[str, Any]:
    deadline, room = time.monotonic() + job["seconds"], job["output_bytes"]
    statuses: dict[int, int | None] = {pid: None}
    flowing = set(output)
    while (flowing or statuses[pid] is None) and time.monotonic() < deadline:
        for stream in select.select([0, *flowing], [], [], _POLL_SECONDS)[0]:
            if stream == 0:
                sys.exit("The service has gone.")
            data = os.read(stream, min(room + 1, 2**16))
            output[stream] += data[:room]
            room -= len(data)
            if room < 0:
                return {"exit_status": None, "cut_short": "OUTPUT"}
            if not data:
                flowing.remove(stream)
        _reap(statuses)
        if statuses[pid] is not None:
            deadline = min(deadline, time.monotonic() + _GRACE_SECONDS)
    return {"exit_status": statuses[pid], "cut_short": "TIME" if statuses[pid] is None else None}


def _run(command: list[str], folder: Path, job: dict[str, Any]) -> dict[str, Any]:
    (out, to_out), (err, to_err) = os.pipe(), os.pipe()
    output = {out: bytearray(), err: bytearray()}
    process = subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=to_out,
        stderr=to_err,
        start_new_session=True,
    )
    try:
        os.close(to_out)
        os.close(to_err)
        result = _watch(process.pid, output, job)
    finally:
        _end_all(process.pid)
    # As Latin-1, any bytes pass through JSON.
    return dict(result, stdout=output[out].decode("latin-1"), stderr=output[err].decode("latin-1"))


def _programs() -> dict[str, str | None]:
    shell = shutil.which("bash") or shutil.which("sh")
    return {"python": sys.executable, "shell": shell, "node": shutil.which("node")}


def _survey(folder: Path, job: dict[str, Any]) -> dict[str, Any]:
    nearest = next(path for path in (folder, *folder.parents) if os.path.exists(path))
    found = {**_programs(), "agent": job["agent"] and shutil.which(job["agent"])}
    return {
        "writable": nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK),
        "missing": [name for name, path in found.items() if path is None],
        "ends_daemons": _adopt_orphans(),
        "is_root": os.geteuid() == 0,
    }


def main(job: dict[str, Any]) -> None:
    folder = Path(os.path.expanduser(job["folder"])).absolute()
    if "files" not in job:
        return _say(job, survey=_survey(folder, job))
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: sys.exit("It was told to stop."))
    _adopt_orphans()
    if not (program := _programs()[job["program"]]):
        return _say(job, problem=f"`{job['program']}` is not installed there")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        os.chdir(folder)
    except OSError as error:
        return _say(job, problem=f"the workspace's folder cannot be used ({error.strerror})")
    private = tempfile.mkdtemp(prefix="citewell-")
    try:
        paths = [Path(private, name) for name in job["files"]]
        for path in paths:
            path.write_bytes(job["files"][path.name].encode(errors="replace"))
        _say(job, ready=True)
        if sys.stdin.readline():
            _say(job, result=_run([program, *job["options"], *map(str, paths)], folder, job))
    finally:
        shutil.rmtree(private, ignore_errors=True)
