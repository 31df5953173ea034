"""A folder or an S3 prefix, and the names that its files have on the server."""

import os
import stat
from dataclasses import dataclass
from pathlib import Path

from app.cli.errors import CliError
from app.cli.files.entry import Entry, identifier, unreadable
from app.cli.files.finding import walk
from app.cli.output import readable

S3_SCHEME = "s3://"
_MAX_SOURCE = 200


@dataclass(frozen=True)
class Source:
    location: str
    name: str

    @classmethod
    def at(cls, location: str, name: str | None) -> "Source":
        own_name = location if location.startswith(S3_SCHEME) else os.path.realpath(location)
        return cls(location, (name or own_name).rstrip("/") or "/")

    @property
    def label(self) -> str:
        """The `source` of its documents."""
        return identifier(self.name, _MAX_SOURCE)

    def files(self) -> dict[str, Entry]:
        """By their paths inside the source. Raises if the source itself cannot be listed."""
        if self.location.startswith(S3_SCHEME):
            # Imported here so that everything else starts without boto3.
            from app.cli.sync.bucket import list_objects

            files = list_objects(self.location)
        else:
            files = _list_folder(Path(self.location))
        # A path gives the ids that `add` gives. Any other name keeps clear of other clients' ids.
        root = self.name if self.name.startswith(("/", S3_SCHEME)) else f"sync://{self.name}"
        for path, entry in files.items():
            entry.external_id = identifier(f"{root.rstrip('/')}/{path}")
            entry.place = f"{self.name.rpartition('/')[2]}/{path}"
        return files


def _list_folder(root: Path) -> dict[str, Entry]:
    try:
        if not stat.S_ISDIR(root.stat().st_mode):
            raise CliError("NOT_A_FOLDER", f"{readable(root)} is no folder. Use `citewell add`.")
    except OSError as error:
        raise _unlisted(root, unreadable(error)) from None
    files = {Path(entry.path).relative_to(root).as_posix(): entry for entry in walk(root)}
    if itself := files.get("."):
        assert itself.error
        raise _unlisted(root, itself.error)
    return files


def _unlisted(root: Path, error: CliError) -> CliError:
    return CliError(error.code, f"Cannot list {readable(root)}: {error.message}")
