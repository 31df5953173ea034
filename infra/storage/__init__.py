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
    """Keys are made by the service from ids, never from users' text."""

    def create_upload(
        self, key: str, size_bytes: int, expires_at: datetime, service_url: str
    ) -> UploadTarget:
        """Let a client write `key` with no other credential, as often as it likes until expiry."""

    def head(self, key: str) -> int | None:
        """Return the object's size, or None if it is not there."""

    def get(self, key: str) -> BinaryIO:
        """Raises FileNotFoundError if the object is not there."""

    def as_file(self, key: str) -> AbstractContextManager[Path]:
        """A local file with the object's bytes, for reading only."""

    def put(self, key: str, content: BinaryIO) -> None:
        """Store the object whole and durably, or not at all."""

    def delete(self, key: str) -> None:
        """Deleting what is not there succeeds."""
