"""Keeps a model, made ready for this processor, in a cache file that all processes map.

Loaded the usual way, each process unpacks its own copy of the weights.
"""

import fcntl
import hashlib
import os
import platform
import shutil
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import platformdirs

from infra.models.local.runtime import open_session

_MODEL, _WEIGHTS = "model.onnx", "weights"


def open_mapped(model: Path) -> Any:
    """Open a model from the cache. Where that cannot be written, it is loaded the usual way."""
    # A home folder can be shared by machines, whose processors differ and whose maps must last.
    machine = platformdirs.user_cache_path("citewell") / _digest(platform.machine(), _features())
    path, stat = str(model), model.stat()
    edition = _digest(str(stat.st_size), str(stat.st_mtime_ns), version("onnxruntime"))
    ready = machine / _digest(path) / f"model-{edition}"
    try:
        if not ready.is_dir():
            _prepare(path, ready)
        return open_session(str(ready / _MODEL), optimise=False)
    except Exception:  # The runtime's errors have no common base.
        shutil.rmtree(ready, ignore_errors=True)
        return open_session(path)


def flush(folder: Path) -> None:
    """Write a folder's files to disk. Half-written weights would give wrong vectors, silently."""
    for path in folder.iterdir():
        with path.open("rb") as file:
            os.fsync(file.fileno())


def _features() -> str:
    with suppress(OSError), open("/proc/cpuinfo") as lines:
        return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    return ""


def _digest(*parts: str) -> str:
    return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:16]


def _prepare(path: str, ready: Path) -> None:
    ready.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (ready.parent / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if ready.is_dir():
            return
        # Earlier editions of this model. A process that has one mapped keeps it until it ends.
        for other in ready.parent.glob("model-*"):
            shutil.rmtree(other, ignore_errors=True)
        draft = ready.with_name("model-draft")
        draft.mkdir()
        try:
            open_session(path, save_as=(draft / _MODEL, _WEIGHTS))
            flush(draft)
            draft.rename(ready)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
