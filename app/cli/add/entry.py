"""One path that `add` was given or found, and what became of it."""

import hashlib
import os
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from app.cli.errors import CliError, Json
from app.cli.output import readable

_MAX_EXTERNAL_ID = 512


class Outcome(StrEnum):
    ADDED = "ADDED"
    UNCHANGED = "UNCHANGED"
    QUEUED = "QUEUED"
    SKIPPED = "SKIPPED"
    FAILED = "FAILED"


@dataclass
class Entry:
    path: Path
    named: bool
    size: int = 0
    outcome: Outcome | None = None
    error: CliError | None = None
    document: Json = field(default_factory=dict)
    job: Json = field(default_factory=dict)

    @property
    def label(self) -> str:
        return readable(self.path)

    @property
    def filename(self) -> str:
        return readable(self.path.name)

    @property
    def external_id(self) -> str:
        """The real absolute path; where that cannot serve as it is, its hash and its end."""
        path = os.path.realpath(self.path)
        text = readable(path)
        is_exact = text.encode() == os.fsencode(path) and text.isprintable()
        if is_exact and len(text) <= _MAX_EXTERNAL_ID:
            return text
        ending = "".join(filter(str.isprintable, text[-200:]))
        return f"{hashlib.sha256(os.fsencode(path)).hexdigest()}:{ending}"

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
            "document": self.document or None,
            "job": self.job or None,
        }


def unreadable(error: OSError) -> CliError:
    return CliError("UNREADABLE", f"{error.strerror or 'It cannot be read'}.")
