"""Shows the progress of `add` on stderr, and its results on stdout."""

import sys
from collections import Counter
from typing import TYPE_CHECKING, Self

from app.cli.add.entry import Entry, Outcome
from app.cli.output import one_line, say, say_json, warn

if TYPE_CHECKING:
    from app.cli.add.bars import Bars

_COLORS = {Outcome.ADDED: "green", Outcome.SKIPPED: "yellow", Outcome.FAILED: "red"}


class Report:
    def __init__(self, entries: list[Entry], *, waits: bool, as_json: bool) -> None:
        self._entries = entries
        self._as_json = as_json
        self._bars: Bars | None = None
        if sys.stderr.isatty():
            # Imported here so that everything else starts without Rich.
            from app.cli.add import bars

            self._bars = bars.Bars([entry for entry in entries if not entry.outcome], waits=waits)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bars:
            self._bars.hide()

    def uploading(self, entry: Entry, bytes_done: int) -> None:
        if self._bars:
            self._bars.uploading(entry, bytes_done)

    def ingesting(self, entry: Entry, files_done: float) -> None:
        if self._bars:
            self._bars.ingesting(entry, files_done)

    def result(self, entry: Entry) -> None:
        if self._as_json:
            return
        assert entry.outcome
        if self._bars:
            self._bars.hide()
        say(f"{entry.outcome.lower():<10}", end="", color=_COLORS.get(entry.outcome))
        say(one_line(f"{entry.label}: {entry.error}" if entry.error else entry.label))
        warn(entry.document.get("warnings", []), about=entry.label)

    def summary(self) -> None:
        tally = Counter(entry.outcome for entry in self._entries)
        counts = {outcome.lower(): tally[outcome] for outcome in Outcome}
        if self._as_json:
            say_json({"items": [entry.as_json() for entry in self._entries], "summary": counts})
        else:
            say(", ".join(f"{count} {name}" for name, count in counts.items() if count) + ".")
