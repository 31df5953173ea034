"""Takes many files through upload and ingestion, so that one failure does not stop the rest."""

import mimetypes
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from app.cli.errors import CliError, Json, NotConnected
from app.cli.files.entry import Entry, Outcome
from app.cli.files.known import attach_documents
from app.cli.files.placing import give_way
from app.cli.files.report import Report
from app.cli.files.threads import each_done
from app.cli.files.upload import is_changed, upload
from citewell.connection import Connection
from citewell.waiting import poll

_UNFINISHED = ("QUEUED", "RUNNING", "INGESTING")
# The same bytes would fail in the same way.
_LASTING = ("PASSWORD_REQUIRED", "UNSUPPORTED_FORMAT", "CORRUPT_FILE", "NO_TEXT", "TOO_LARGE")
_MOST_FOLLOWED_SINGLY = 20


@dataclass(frozen=True)
class Batch:
    wait: bool = True
    dry_run: bool = False
    retry_lasting: bool = False
    keep_skipped: bool = False

    def run(self, client: Connection, workspace: str, entries: list[Entry], report: Report) -> None:
        """Give every entry an outcome. Each must come with its document, if it has one."""
        _Run(self, client, workspace, report).run(entries)


class _Run:
    def __init__(self, batch: Batch, client: Connection, workspace: str, report: Report) -> None:
        self._batch = batch
        self._client = client
        self._workspace = workspace
        self._report = report
        self._lost: NotConnected | None = None

    def run(self, entries: list[Entry]) -> None:
        # The server ingests early files while later ones upload.
        pending = []
        for entry in each_done(partial(self._attempt, self._place), entries):
            if entry.outcome:
                self._report.result(entry)
            else:
                pending.append(entry)
        if len(pending) > _MOST_FOLLOWED_SINGLY and not self._lost:
            self._catch_up(pending)
        for entry in pending:
            self._attempt(self._follow, entry)
            self._report.result(entry)

    def _attempt(self, step: Callable[[Entry], None], entry: Entry) -> None:
        if entry.outcome:
            return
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

    def _place(self, entry: Entry) -> None:
        try:
            self._submit(entry)
        except CliError as error:
            if error.code != "PATH_TAKEN":
                raise
            give_way(entry)
            self._submit(entry)

    def _submit(self, entry: Entry) -> None:
        entry.replaces = bool(entry.document.get("current_version_id"))
        self._report.uploading(entry, 0)
        if not is_changed(entry):
            self._reuse(entry)
        elif self._batch.dry_run:
            entry.succeed()
        elif submission := upload(
            self._client, self._workspace, entry, partial(self._report.uploading, entry)
        ):
            entry.document, entry.job = submission["document"], submission["job"]
        else:
            self._reuse(entry)
        self._report.uploading(entry, entry.size)
        if not (entry.outcome or self._batch.wait):
            entry.outcome = Outcome.QUEUED

    def _reuse(self, entry: Entry) -> None:
        """Finish whatever is left to do for a document that has the file's bytes."""
        document, path = entry.document, self._document_path(entry)
        changes = {name: new for name, new in entry.fields.items() if new != document[name]}
        if changes and not self._batch.dry_run:
            entry.document = self._client.patch(path, changes)
        if document["status"] == "READY":
            is_visible = bool(changes.keys() - {"metadata"})
            entry.outcome = Outcome.UPDATED if is_visible else Outcome.UNCHANGED
        elif document["status"] == "FAILED" and not self._is_worth_retrying(document):
            self._reject(entry, document)
        elif self._batch.dry_run:
            entry.succeed()
        elif document["status"] == "FAILED":
            entry.job = self._client.post(f"{path}/ingestion-jobs")

    def _is_worth_retrying(self, document: Json) -> bool:
        return self._batch.retry_lasting or (document["error"] or {}).get("code") not in _LASTING

    def _catch_up(self, pending: list[Entry]) -> None:
        """Learn of the ingestions that have ended already, without a request for each."""
        with suppress(CliError):
            attach_documents(self._client, self._workspace, pending)
            for entry in pending:
                if entry.document["status"] == "READY":
                    entry.job = {}
                    entry.succeed()

    def _follow(self, entry: Entry) -> None:
        if entry.job:
            path = f"{self._workspace}/ingestion-jobs/{entry.job['id']}"
            ended = entry.job = self._await(entry, path)
            entry.document = self._client.get(self._document_path(entry))
        else:
            ended = entry.document = self._await(entry, self._document_path(entry))
        if ended["status"] in ("SUCCEEDED", "READY"):
            entry.succeed()
        else:
            self._reject(entry, ended)

    def _await(self, entry: Entry, path: str) -> Json:
        def has_ended(state: Json) -> bool:
            ended = state["status"] not in _UNFINISHED
            self._report.ingesting(entry, 1 if ended else state.get("progress", 0))
            return ended

        return poll(lambda: self._client.get(path), has_ended)

    def _reject(self, entry: Entry, ended: Json) -> None:
        stopped = {"code": ended["status"], "message": "The ingestion did not finish."}
        error = CliError.from_json(ended["error"] or stopped)
        # If an earlier version is still searched, the user must learn that it is out of date.
        if entry.document["current_version_id"] or not _is_no_document(entry, error):
            entry.fail(error)
            return
        entry.pass_over(error)
        # A document with a source is how `sync` remembers the file.
        is_kept = self._batch.keep_skipped or entry.document["source"]
        if entry.outcome is Outcome.SKIPPED and not is_kept:
            # Only the server can tell a format, so it holds a copy. Not every role may delete.
            with suppress(CliError):
                self._client.delete(self._document_path(entry))
                entry.document, entry.job = {}, {}

    def _document_path(self, entry: Entry) -> str:
        return f"{self._workspace}/documents/{entry.document['id']}"


def _is_no_document(entry: Entry, error: CliError) -> bool:
    is_picture = (mimetypes.guess_type(entry.filename)[0] or "").startswith("image/")
    return error.code == "UNSUPPORTED_FORMAT" or (error.code == "NO_TEXT" and is_picture)
