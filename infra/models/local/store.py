"""The folder of prepared models, and each model's way into it and from there into memory."""

import hashlib
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self, TypeVar

import platformdirs
import structlog
from tokenizers import CompiledTokenizer

from infra.errors import ModelMissingError, StartupError
from infra.models.local import folders
from infra.models.local.descriptors import PINNED, Descriptor, Task
from infra.models.local.encoder import Encoder, load_tokenizer
from infra.models.local.folders import TOKENIZER
from infra.models.local.mapping import open_mapped

MODEL, DESCRIPTOR = "model.onnx", "descriptor.json"
UNSUPPORTED = 3
"""The status with which preparation refuses a model for good."""

# Raise it when conversion changes, so that models are prepared again.
_FORMAT = 1
_RETRY_SECONDS = 300
_REMEDY = (
    "Run `citewell models download` where Hugging Face can be reached, and set "
    "CITEWELL_MODELS_DIR to the folder that it fills, or to a copy. No restart is needed if the "
    "folder stays the same."
)

_Loaded = TypeVar("_Loaded")
_log = structlog.get_logger()


def models_folder() -> Path:
    """Return CITEWELL_MODELS_DIR, else a folder in the user's cache, else a temporary one."""
    if named := os.environ.get("CITEWELL_MODELS_DIR"):
        return Path(named).expanduser().absolute()
    usual = platformdirs.user_cache_path("citewell") / "models"
    if os.access(usual, os.R_OK | os.X_OK) or _can_create(usual):
        return usual
    spare = Path(tempfile.gettempdir(), f"citewell-models-{os.getuid()}")
    spare.mkdir(mode=0o700, exist_ok=True)
    return spare if spare.lstat().st_uid == os.getuid() else usual


def _can_create(folder: Path) -> bool:
    nearest = next(parent for parent in folder.parents if os.path.exists(parent))
    return nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)


@dataclass(frozen=True)
class Source:
    """Where a model comes from: a repository on Hugging Face, or a folder."""

    given: str
    task: Task
    folder: Path | None = None
    repository: str = ""
    revision: str | None = None
    pinned: Descriptor | None = None

    @classmethod
    def named(cls, given: str, task: Task) -> Self:
        """`given` is a folder's path, or `owner/name` with an optional `@revision`."""
        path = Path(given).expanduser()
        if given.startswith(("/", ".", "~")) or os.path.isdir(path):
            return cls(given, task, folder=path.absolute())
        repository, _, revision = given.partition("@")
        for one in PINNED:
            if (one.repository, one.task) == (repository, task) and revision in ("", one.revision):
                return cls(given, task, None, repository, one.revision, one)
        return cls(given, task, None, repository, revision or None)

    @property
    def name(self) -> str:
        return self.folder.name if self.folder else self.repository

    def key(self) -> str:
        """Name the prepared copy. Other files in a folder, or another revision, change the name."""
        parts: list[object] = [_FORMAT, self.task.value, self.repository, self.revision]
        if self.folder:
            files = (self.folder / name for name in (folders.WEIGHTS, *folders.SMALL_FILES))
            stats = (file.stat() for file in files if file.is_file())
            parts += [self.folder, *((stat.st_size, stat.st_mtime_ns) for stat in stats)]
        mark = hashlib.sha256(repr(parts).encode()).hexdigest()[:12]
        return re.sub(r"[^\w.-]", "--", self.name) + f"-{mark}"


class StoredModel:
    """A model that is loaded when first needed. While it is missing, each use raises."""

    def __init__(self, source: Source, store: Path) -> None:
        self.source = source
        # An operator's own export runs where it is, so it needs no folder that can be written.
        self._export = folders.export_in(source.folder) if source.folder else None
        self.folder = source.folder if source.folder and self._export else store / source.key()
        self._descriptor: Descriptor | None = None
        self._tokenizer: CompiledTokenizer | None = None
        self._encoder: Encoder | None = None
        self._lock = threading.RLock()
        self._fetching: threading.Thread | None = None
        self._retry_at = 0.0
        self._problem = ""
        self._failed_to_load = False

    @property
    def descriptor(self) -> Descriptor:
        """Until an operator's model has been fetched, this has only its name."""
        source = self.source
        self.is_prepared()
        known = source.pinned or self._descriptor
        return known or Descriptor(name=source.name, task=source.task)

    def is_prepared(self) -> bool:
        if self._failed_to_load:
            return False
        if self._descriptor is None and self._export:
            self._descriptor = self._describe_export(self._export)
        elif self._descriptor is None:
            with suppress(OSError, ValueError):
                stored = Descriptor.model_validate_json((self.folder / DESCRIPTOR).read_bytes())
                self._descriptor = stored
        return self._descriptor is not None

    def require(self) -> None:
        """Raise `ModelMissingError` unless it is prepared, and then fetch it in the background."""
        if self.is_prepared():
            return
        with self._lock:
            if not self._fetching and time.monotonic() >= self._retry_at:
                self._fetching = threading.Thread(target=self._fetch, daemon=True)
                self._fetching.start()
        raise self._missing()

    def tokenizer(self) -> CompiledTokenizer:
        if self._tokenizer is None:
            self.require()
            with self._lock:
                self._tokenizer = self._tokenizer or self._load(
                    lambda: load_tokenizer(self.folder / TOKENIZER)
                )
        return self._tokenizer

    def encoder(self) -> Encoder:
        if self._encoder is None:
            tokenizer, model = self.tokenizer(), self._export or self.folder / MODEL
            with self._lock:
                self._encoder = self._encoder or self._load(
                    lambda: Encoder(self.descriptor, open_mapped(model), tokenizer)
                )
        return self._encoder

    def check(self) -> None:
        """Load a prepared model apart from any cache, and run it once."""
        model = self._export or self.folder / MODEL
        Encoder.open(self.descriptor, model, self.folder / TOKENIZER).check()

    def prepare(self, pause: Callable[[float], None] = time.sleep, *, quiet: bool = False) -> None:
        """Download and convert the model unless that is done, with progress on standard error.

        Raises `ModelMissingError` if trying later may help, and `StartupError` if it will not.
        """
        if self.is_prepared():
            return
        source = self.source
        command = [sys.executable, "-P", "-m", "infra.models.local.preparation"]
        with subprocess.Popen(
            [*command, source.given, source.task.value, self.folder],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if quiet else None,
            text=True,
        ) as process:
            try:
                while process.poll() is None:
                    pause(0.05)
            finally:
                process.kill()
            self._problem = process.communicate()[0].strip().rstrip(".")
        if process.returncode == UNSUPPORTED:
            raise self._refusal(self._problem)
        if process.returncode == 0:
            self._failed_to_load, self._descriptor = False, None
        if not self.is_prepared():
            self._problem = self._problem or f"preparing it ended with status {process.returncode}"
            raise self._missing(self._problem)

    def _fetch(self) -> None:
        _log.info("fetching a model", model=self.source.name)
        try:
            self.prepare(quiet=True)
        except (ModelMissingError, StartupError) as error:
            _log.warning("a model is missing", model=self.source.name, cause=str(error))
        finally:
            wait = 0 if self.is_prepared() else _RETRY_SECONDS
            self._retry_at, self._fetching = time.monotonic() + wait, None

    def _describe_export(self, export: Path) -> Descriptor:
        if not (self.folder / TOKENIZER).is_file():
            raise self._refusal(f"it must hold {TOKENIZER}")
        try:
            descriptor = folders.describe(self.folder, export, self.source.name, self.source.task)
            Encoder.open(descriptor, export, self.folder / TOKENIZER).check()
        except Exception as error:  # The runtime's errors have no common base.
            raise self._refusal(str(error)) from None
        return descriptor

    def _load(self, load: Callable[[], _Loaded]) -> _Loaded:
        """A prepared copy that does not load counts as missing, until preparing has checked it."""
        try:
            return load()
        except Exception as error:  # The runtime's errors have no common base.
            self._failed_to_load = not self._export
            raise self._missing("its files could not be loaded") from error

    def _missing(self, cause: str = "") -> ModelMissingError:
        """Callers of the API see it without a cause, which could name a path of this machine."""
        what = f"The {self.source.task} {self.source.name}"
        if self._fetching and not (cause or self._problem):
            what = f"{what} is not installed yet, and a download has begun. If that fails:"
            return ModelMissingError(f"{what} {_REMEDY}")
        return ModelMissingError(f"{what} is not installed{cause and f': {cause}'}. {_REMEDY}")

    def _refusal(self, problem: str) -> StartupError:
        source = self.source
        return StartupError(f"{source.given} cannot be used as the {source.task}: {problem}.")


def stored_model(given: str | Descriptor, task: Task) -> StoredModel:
    """Return the process's one handle on a model."""
    name = given if isinstance(given, str) else str(given.repository)
    return _stored_model(Source.named(name, task), models_folder())


_stored_model = cache(StoredModel)
