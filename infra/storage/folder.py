"""Objects as files in a local folder, with signed addresses for uploads."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import IO, BinaryIO

from infra.errors import NotFoundError
from infra.signing import Signer
from infra.storage import UploadTarget, as_folder
from infra.storage.disk import needing_space

_ABANDONED_AFTER_SECONDS = 24 * 3600


class FolderStorage:
    def __init__(self, root: Path, secret_key: str) -> None:
        self._root = root
        self._signer = Signer(secret_key, "upload")
        self._partial = root / "partial"
        root.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._partial.mkdir(exist_ok=True)
        for path in self._partial.iterdir():
            with suppress(FileNotFoundError):
                if path.stat().st_mtime < time.time() - _ABANDONED_AFTER_SECONDS:
                    path.unlink()

    def create_upload(
        self, key: str, size_bytes: int, expires_at: datetime, service_url: str
    ) -> UploadTarget:
        terms = f"{key.replace('/', '_')}.{size_bytes}.{int(expires_at.timestamp())}"
        url = f"{service_url}/v1/objects/{terms}.{self._signer.sign(terms)}"
        return UploadTarget("PUT", url, {"Content-Type": "application/octet-stream"})

    def redeem(self, grant: str) -> tuple[str, int]:
        """Return the key and the size that the last part of an upload's address allows."""
        terms, _, signature = grant.rpartition(".")
        if not self._signer.signed(terms, signature):
            raise NotFoundError
        key, size_bytes, expiry = terms.split(".")
        if int(expiry) < time.time():
            raise NotFoundError
        return key.replace("_", "/"), int(size_bytes)

    def _path(self, key: str) -> Path:
        """Keys are our own, unless they came in a forged backup."""
        return self._root / as_folder(key)

    def head(self, key: str) -> int | None:
        try:
            return self._path(key).stat().st_size
        except FileNotFoundError:
            return None

    def get(self, key: str) -> BinaryIO:
        return self._path(key).open("rb")

    @contextmanager
    def as_file(self, key: str) -> Iterator[Path]:
        path = self._path(key)
        path.stat()
        yield path

    def put(self, key: str, content: BinaryIO) -> None:
        with self.draft() as draft:
            shutil.copyfileobj(content, draft, 2**20)
            self.keep(draft, key)

    def copy(self, source: str, key: str) -> None:
        with self.get(source) as content:
            self.put(key, content)

    def delete(self, key: str) -> None:
        self._path(key).unlink(missing_ok=True)

    def delete_prefix(self, prefix: str) -> None:
        folder = self._root / as_folder(prefix)
        while folder.exists():
            with suppress(FileNotFoundError):  # Another job is deleting from it too.
                shutil.rmtree(folder)

    def is_empty(self) -> bool:
        walk = os.walk(self._root)
        return not any(files for folder, _, files in walk if Path(folder) != self._partial)

    @contextmanager
    def draft(self) -> Iterator[IO[bytes]]:
        """A file to write an object into. It vanishes unless it is given to `keep`."""
        with needing_space(), tempfile.NamedTemporaryFile(dir=self._partial, delete=False) as file:
            try:
                yield file
            finally:
                Path(file.name).unlink(missing_ok=True)

    def keep(self, draft: IO[bytes], key: str) -> None:
        path = self._path(key)
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.flush()
        os.fsync(draft.fileno())
        os.replace(draft.name, path)
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
