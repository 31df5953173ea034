"""Expands the paths on the command line into files."""

import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path

from app.cli.add.entry import Entry, unreadable
from app.cli.errors import CliError


def find_files(paths: Iterable[Path]) -> list[Entry]:
    """Each file once, in order. An entry that cannot be uploaded already has its outcome."""
    entries: dict[str, Entry] = {}
    for path in paths:
        found = list(_walk(path))
        if not found:
            found = [Entry(path, named=True)]
            found[0].fail(CliError("NO_FILES", "The folder has no files, or only hidden ones."))
        for entry in found:
            # A link that is passed over must not stand in for the file that it points to.
            identity = os.path.abspath(entry.path) if entry.outcome else entry.external_id
            if entry.named or identity not in entries:
                entries[identity] = entry
    return list(entries.values())


def _walk(root: Path) -> Iterator[Entry]:
    waiting = [Entry(root, named=True)]
    while waiting:
        entry = waiting.pop()
        try:
            # A link inside a folder could loop, or lead to files that were never meant to be sent.
            status = entry.path.stat(follow_symlinks=entry.named)
            if stat.S_ISDIR(status.st_mode):
                names = sorted(os.listdir(entry.path), reverse=True)
                visible = (name for name in names if not name.startswith("."))
                waiting.extend(Entry(entry.path / name, named=False) for name in visible)
                continue
        except OSError as error:
            entry.fail(unreadable(error))
        else:
            _inspect(entry, status)
        yield entry


def _inspect(entry: Entry, status: os.stat_result) -> None:
    if stat.S_ISLNK(status.st_mode):
        entry.pass_over(CliError("LINK", "Links inside folders are not followed."))
    elif not stat.S_ISREG(status.st_mode):
        entry.pass_over(CliError("NOT_A_FILE", "It is not a regular file."))
    elif status.st_size == 0:
        entry.pass_over(CliError("NO_TEXT", "The file is empty."))
    else:
        entry.size = status.st_size
