"""Takes many files through upload and ingestion, so that one failure does not stop the rest."""

import time
from collections.abc import Callable
from contextlib import suppress

from app.cli.add.entry import Entry, Outcome
from app.cli.add.report import Report
from app.cli.add.upload import upload
from app.cli.client import Client
from app.cli.errors import CliError, Json, NotConnected, from_json

_UNFINISHED = ("QUEUED", "RUNNING")


class Batch:
    def __init__(self, client: Client, workspace: str, fields: Json, report: Report) -> None:
        self._client = client
        self._workspace = workspace
        self._fields = fields
        self._report = report
        self._lost: NotConnected | None = None
        self._bytes_done = 0
        self._files_done = 0

    def run(self, entries: list[Entry], *, wait: bool) -> None:
        """Give every entry an outcome. The server ingests early files while later ones upload."""
        for entry in entries:
            if not entry.outcome:
                self._attempt(self._upload, entry)
                self._bytes_done += entry.size
                if entry.outcome:
                    self._files_done += 1
                elif not wait:
                    entry.outcome = Outcome.QUEUED
            if entry.outcome:
                self._report.result(entry)
        for entry in entries:
            if not entry.outcome:
                self._attempt(self._follow, entry)
                self._files_done += 1
                self._report.result(entry)

    def _attempt(self, step: Callable[[Entry], None], entry: Entry) -> None:
        # Without a server, each remaining file would sit through its own minute of retries.
        if self._lost:
            entry.fail(self._lost)
            return
        try:
            step(entry)
        except CliError as error:
            entry.fail(error)
            if isinstance(error, NotConnected):
                self._lost = error

    def _upload(self, entry: Entry) -> None:
        def on_sent(count: int) -> None:
            self._report.uploading(entry, self._bytes_done + count)

        on_sent(0)
        submission = upload(self._client, self._workspace, entry, self._fields, on_sent)
        entry.document, entry.job = submission["document"], submission["job"]
        if entry.job["status"] == "SUCCEEDED":
            entry.outcome = Outcome.UNCHANGED
        elif entry.job["status"] not in _UNFINISHED:
            self._reject(entry)

    def _follow(self, entry: Entry) -> None:
        pause = 0.1
        while True:
            entry.job = self._client.get(f"{self._workspace}/ingestion-jobs/{entry.job['id']}")
            self._report.ingesting(entry, self._files_done + entry.job["progress"])
            if entry.job["status"] not in _UNFINISHED:
                break
            time.sleep(pause)
            pause = min(pause * 1.2, 1)
        entry.document = self._client.get(self._document_path(entry))
        if entry.job["status"] == "SUCCEEDED":
            entry.outcome = Outcome.ADDED
        else:
            self._reject(entry)

    def _reject(self, entry: Entry) -> None:
        stopped = {"code": entry.job["status"], "message": "The ingestion did not finish."}
        error = from_json(entry.job["error"] or stopped)
        # If an earlier version is still searched, the user must learn that it is out of date.
        if error.code != "UNSUPPORTED_FORMAT" or entry.document["current_version_id"]:
            entry.fail(error)
            return
        entry.pass_over(error)
        if entry.outcome is Outcome.SKIPPED:
            # Only the server can tell a format, so it holds a copy. Not every role may delete.
            with suppress(CliError):
                self._client.delete(self._document_path(entry))
                entry.document, entry.job = {}, {}

    def _document_path(self, entry: Entry) -> str:
        return f"{self._workspace}/documents/{entry.document['id']}"
