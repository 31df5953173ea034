"""A bar on a terminal, and otherwise a line for each quarter of the work."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from app.cli.output import note


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[int], None]]:
    """Give a function that takes how many are done."""
    if sys.stderr.isatty():
        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        console = Console(stderr=True)
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(label, total=total)
            yield lambda done: bar.update(task, completed=done)
        return
    quarters = 0

    def show(done: int) -> None:
        nonlocal quarters
        if done * 4 // total > quarters:
            quarters = done * 4 // total
            note(f"{label}: {done} of {total}")

    yield show
