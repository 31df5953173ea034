"""Keeps one workspace's slow endpoints from taking all of a worker's delivery threads."""

import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID


class Shares:
    def __init__(self, per_workspace: int, patience_seconds: float) -> None:
        self._per_workspace = per_workspace
        self._patience_seconds = patience_seconds
        self._taken: Counter[UUID] = Counter()
        self._freed = threading.Condition()

    @contextmanager
    def turn(self, workspace_id: UUID) -> Iterator[bool]:
        """It gives False if the workspace's share stays in use."""
        with self._freed:
            granted = self._freed.wait_for(
                lambda: self._taken[workspace_id] < self._per_workspace, self._patience_seconds
            )
            if granted:
                self._taken[workspace_id] += 1
        try:
            yield granted
        finally:
            if granted:
                with self._freed:
                    self._taken -= Counter([workspace_id])
                    self._freed.notify_all()
