"""The progress bars, for a terminal on stderr."""

from rich.console import Console
from rich.live import Live
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Column

from app.cli.files.entry import Entry
from app.cli.output import harmless, one_line


class Bars:
    """They appear with each update, and stay until `hide`."""

    def __init__(self, files: list[Entry], *, waits: bool) -> None:
        name_column = Column(no_wrap=True, overflow="ellipsis", max_width=30)
        self._progress = Progress(
            TextColumn("{task.description}"),
            BarColumn(bar_width=24),
            TaskProgressColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.fields[name]}", markup=False, table_column=name_column),
            console=Console(stderr=True),
        )
        size = sum(entry.size for entry in files)
        self._uploads = self._progress.add_task("Uploading", total=size, name="")
        self._jobs = self._progress.add_task("Ingesting", total=len(files), name="", visible=waits)
        self._live: Live | None = None
        self._sent = {id(entry): 0 for entry in files}
        self._files_done = 0

    def uploading(self, entry: Entry, bytes_sent: int) -> None:
        self._count(entry, bytes_sent)
        self._progress.update(self._uploads, name=_name(entry))
        self._show()

    def ingesting(self, entry: Entry, progress: float) -> None:
        self._progress.update(self._uploads, name="")
        self._progress.update(self._jobs, completed=self._files_done + progress, name=_name(entry))
        self._show()

    def finished(self, entry: Entry) -> None:
        if id(entry) in self._sent:
            self._count(entry, entry.size)
            self._files_done += 1
            self._progress.update(self._jobs, completed=self._files_done)

    def hide(self) -> None:
        if self._live:
            self._live.stop()
            self._live = None

    def _count(self, entry: Entry, bytes_sent: int) -> None:
        self._progress.advance(self._uploads, bytes_sent - self._sent[id(entry)])
        self._sent[id(entry)] = bytes_sent

    def _show(self) -> None:
        # Always a new display: a restarted one erases the lines that were printed meanwhile.
        if not self._live:
            self._live = Live(
                self._progress,
                console=self._progress.console,
                transient=True,
                redirect_stdout=False,
            )
            self._live.start(refresh=True)


def _name(entry: Entry) -> str:
    return harmless(one_line(entry.filename))
