"""One file that was given or found, and what became of it."""

import hashlib
import os
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from enum import StrEnum
from typing import IO

from app.cli.errors import CliError, Json
from app.cli.output import readable


class Outcome(StrEnum):
    ADDED = "ADDED"
    UPDATED = "UPDATED"
    UNCHANGED = "UNCHANGED"
    QUEUED = "QUEUED"
    DELETED = "DELETED"
    SKIPPED = "SKIPPED"
    FAILED = "FAILED"


@dataclass
class Entry:
    path: str
    external_id: str
    named: bool = False
    size: int = 0
    open: Callable[[], AbstractContextManager[IO[bytes]]] | None = None
    etag: str | None = None
    """Set where opening the file means downloading it."""
    known_etag: str | None = None
    """The ETag that the file had when `document` was made from it."""
    fields: Json = field(default_factory=dict)
    """What its document is to have."""
    place: str | None = None
    """Its path from the folder that was given, starting with that folder's name."""
    warnings: list[Json] = field(default_factory=list)
    replaces: bool = False
    """Whether an earlier version could be searched when the command began."""
    outcome: Outcome | None = None
    error: CliError | None = None
    document: Json = field(default_factory=dict)
    job: Json = field(default_factory=dict)

    @property
    def label(self) -> str:
        return readable(self.path)

    @property
    def filename(self) -> str:
        return readable(os.path.basename(self.path))

    def succeed(self) -> None:
        self.outcome = Outcome.UPDATED if self.replaces else Outcome.ADDED

    def fail(self, error: CliError) -> None:
        self.outcome, self.error = Outcome.FAILED, error

    def pass_over(self, error: CliError) -> None:
        """For a file that is no document: that is only a failure if it was asked for by name."""
        self.outcome, self.error = Outcome.FAILED if self.named else Outcome.SKIPPED, error

    def as_json(self) -> Json:
        return {
            "path": self.label,
            "outcome": self.outcome,
            "error": self.error.as_json() if self.error else None,
            "warnings": self.warnings,
            "document": self.document or None,
            "job": self.job or None,
        }


def identifier(path: str, limit: int = 512) -> str:
    """The path; where the API cannot take it as it is, its hash and its end."""
    text = readable(path)
    if text.encode() == os.fsencode(path) and text.isprintable() and len(text) <= limit:
        return text
    start = f"{hashlib.sha256(os.fsencode(path)).hexdigest()}:"
    return start + "".join(filter(str.isprintable, text[-min(200, limit - len(start)) :]))


def unreadable(error: OSError) -> CliError:
    return CliError("UNREADABLE", f"{error.strerror or 'It cannot be read'}.")


def empty() -> CliError:
    return CliError("NO_TEXT", "The file is empty.")
