"""Where the original bytes of documents are kept."""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import BinaryIO, Protocol


@dataclass(frozen=True)
class UploadTarget:
    method: str
    url: str
    headers: dict[str, str]


class ObjectStorage(Protocol):
    """Keys are made by the service from ids, never from users' text.

    Any method, and reading what `get` returns, may raise `UnavailableError`.
    """

    def create_upload(
        self, key: str, size_bytes: int, expires_at: datetime, service_url: str
    ) -> UploadTarget:
        """Let a client write `key` with no other credential, as often as it likes until expiry."""

    def head(self, key: str) -> int | None:
        """Return the object's size, or None if it is not there."""

    def get(self, key: str) -> BinaryIO:
        """Raises FileNotFoundError if the object is not there."""

    def as_file(self, key: str) -> AbstractContextManager[Path]:
        """A local file with the object's bytes, for reading only. Raises as `get` does."""

    def put(self, key: str, content: BinaryIO) -> None:
        """Store the object whole and durably, or not at all."""

    def copy(self, source: str, key: str) -> None:
        """Like `put`, with one whole state of `source`, inside the store. Raises as `get` does."""

    def delete(self, key: str) -> None:
        """Deleting what is not there succeeds."""

    def delete_prefix(self, prefix: str) -> None:
        """Delete every key under `prefix/`. The prefix may be given with or without the slash."""

    def is_empty(self) -> bool:
        """Whether the store holds no object at all."""


def as_folder(prefix: str) -> str:
    """The prefix with its closing slash. One that could mean the whole store is refused."""
    name = prefix.removesuffix("/")
    if {"", ".", ".."} & set(name.split("/")):
        raise ValueError("the prefix must name a folder inside the store")
    return f"{name}/"


def open_storage(url: str | None, folder: Path, secret_key: str) -> ObjectStorage:
    """The bucket at `s3://bucket/prefix`, or without a URL the folder."""
    if url is None:
        from infra.storage.folder import FolderStorage

        return FolderStorage(folder, secret_key)
    # boto3 is slow to import and large, so only instances that use it load it.
    from infra.storage.s3 import S3Storage

    return S3Storage(url)
