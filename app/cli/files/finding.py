"""Expands paths into files."""

import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from app.cli.errors import CliError
from app.cli.files.entry import Entry, empty, identifier, unreadable


def find_files(paths: Iterable[Path]) -> list[Entry]:
    """Each file once, in order."""
    entries: dict[str, Entry] = {}
    for path in paths:
        found = list(walk(path))
        if not found:
            found = [_entry(path, named=True)]
            found[0].fail(CliError("NO_FILES", "The folder has no files, or only hidden ones."))
        for entry in found:
            inside = Path(entry.path).relative_to(path).parts
            entry.place = "/".join([os.path.basename(os.path.abspath(path)), *inside])
            # A link that is passed over must not stand in for the file that it points to.
            identity = os.path.abspath(entry.path) if entry.outcome else entry.external_id
            if entry.named or identity not in entries:
                entries[identity] = entry
    return list(entries.values())


def walk(root: Path) -> Iterator[Entry]:
    """An entry that cannot be uploaded, such as an unreadable folder, already has its outcome."""
    waiting = [root]
    while waiting:
        path = waiting.pop()
        entry = _entry(path, named=path is root)
        try:
            # A link inside a folder could loop, or lead to files that were never meant to be sent.
            status = path.stat(follow_symlinks=entry.named)
            if stat.S_ISDIR(status.st_mode):
                names = sorted(os.listdir(path), reverse=True)
                waiting.extend(path / name for name in names if not is_hidden(name))
                continue
        except OSError as error:
            entry.fail(unreadable(error))
        else:
            _inspect(entry, status)
        yield entry


def is_hidden(name: str) -> bool:
    return name.startswith(".")


def _entry(path: Path, *, named: bool) -> Entry:
    return Entry(str(path), identifier(os.path.realpath(path)), named, open=lambda: path.open("rb"))


def _inspect(entry: Entry, status: os.stat_result) -> None:
    if stat.S_ISLNK(status.st_mode):
        entry.pass_over(CliError("LINK", "Links inside folders are not followed."))
    elif not stat.S_ISREG(status.st_mode):
        entry.pass_over(CliError("NOT_A_FILE", "It is not a regular file."))
    elif status.st_size == 0:
        entry.pass_over(empty())
    else:
        entry.size = status.st_size
