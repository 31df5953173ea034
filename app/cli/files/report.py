"""Shows the progress of files on stderr, and their results on stdout."""

import sys
import threading
from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Self

from app.cli.errors import exit_status
from app.cli.files.entry import Entry, Outcome
from app.cli.output import one_line, say, say_json, warn

if TYPE_CHECKING:
    from app.cli.files.bars import Bars

_COLORS = {
    Outcome.ADDED: "green",
    Outcome.UPDATED: "green",
    Outcome.SKIPPED: "yellow",
    Outcome.FAILED: "red",
}
_EXAMPLES_PER_CAUSE = 5


class Report:
    """Progress may come from any thread."""

    def __init__(
        self, entries: list[Entry], *, waits: bool, as_json: bool, lists_unchanged: bool = True
    ) -> None:
        self._as_json = as_json
        self._lists_unchanged = lists_unchanged
        self._results: list[Entry] = []
        self._order = {id(entry): place for place, entry in enumerate(entries)}
        self._lock = threading.Lock()
        self._bars: Bars | None = None
        if sys.stderr.isatty():
            # Imported here so that everything else starts without Rich.
            from app.cli.files import bars

            self._bars = bars.Bars([entry for entry in entries if not entry.outcome], waits=waits)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            if self._bars:
                self._bars.hide()
            self._bars = None

    def uploading(self, entry: Entry, bytes_sent: int) -> None:
        with self._lock:
            if self._bars:
                self._bars.uploading(entry, bytes_sent)

    def ingesting(self, entry: Entry, progress: float) -> None:
        with self._lock:
            if self._bars:
                self._bars.ingesting(entry, progress)

    def result(self, entry: Entry) -> None:
        assert entry.outcome
        self._results.append(entry)
        with self._lock:
            if self._bars:
                self._bars.finished(entry)
            if self._as_json or (entry.outcome is Outcome.UNCHANGED and not self._lists_unchanged):
                return
            if self._bars:
                self._bars.hide()
            say(f"{entry.outcome.lower():<10}", end="", color=_COLORS.get(entry.outcome))
            say(one_line(f"{entry.label}: {entry.error}" if entry.error else entry.label))
            if entry.outcome is not Outcome.DELETED:
                warn([*entry.warnings, *entry.document.get("warnings", [])], about=entry.label)

    def summary(self, **extra: object) -> int:
        """Return the exit status. `extra` goes into the JSON document."""
        results = sorted(
            self._results, key=lambda entry: self._order.get(id(entry), len(self._order))
        )
        tally = Counter(entry.outcome for entry in results)
        counts = {outcome.lower(): tally[outcome] for outcome in Outcome}
        status, causes = 0, defaultdict[str, list[str]](list)
        for entry in results:
            if entry.outcome is Outcome.FAILED and entry.error:
                status = max(status, exit_status(entry.error))
                causes[entry.error.code].append(entry.label)
        if self._as_json:
            items = [entry.as_json() for entry in results]
            say_json({**extra, "items": items, "summary": counts, "failures": causes})
        else:
            _show(counts, causes)
        return status


def _show(counts: dict[str, int], causes: dict[str, list[str]]) -> None:
    totals = ", ".join(f"{count} {name}" for name, count in counts.items() if count)
    say(f"{totals or 'No files'}.")
    if causes:
        say("Failures by cause:")
    for code, labels in sorted(causes.items(), key=lambda cause: -len(cause[1])):
        say(f"  {code} ({len(labels)})", color="red")
        for label in labels[:_EXAMPLES_PER_CAUSE]:
            say(f"    {one_line(label)}")
        if len(labels) > _EXAMPLES_PER_CAUSE:
            say(f"    and {len(labels) - _EXAMPLES_PER_CAUSE} more")
