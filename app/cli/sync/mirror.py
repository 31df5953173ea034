"""Pairs a source's files with the server's documents, which are the only record of past runs."""

from dataclasses import dataclass

from app.cli.errors import CliError, Json
from app.cli.files.entry import Entry, Outcome
from app.cli.output import readable

MARK = "citewell_sync"
"""The key in a document's metadata for the file's path inside the source, and its ETag."""


@dataclass(frozen=True)
class Mirror:
    source: str
    files: dict[str, Entry]
    documents: list[Json]
    """Those that have `source` as theirs."""

    def pair(self) -> list[Entry]:
        """Give files their documents. Return those to upload that have none from this source."""
        by_id = {document["external_id"]: document for document in self.documents}
        for entry in self.files.values():
            entry.document = by_id.get(entry.external_id, {})
            is_stale = entry.outcome is Outcome.SKIPPED and entry.document.get("current_version_id")
            if is_stale and entry.error:
                message = f"{entry.error.message} Its earlier content is still searched."
                entry.fail(CliError(entry.error.code, message))
        return [entry for entry in self.files.values() if not (entry.document or entry.outcome)]

    def describe(self, fields: Json) -> None:
        """Set the fields that each file's document is to have."""
        for path, entry in self.files.items():
            metadata = entry.document.get("metadata", {})
            mark = _mark(entry.document)
            entry.known_etag = mark.get("etag")
            entry.fields = dict(fields)
            # A document that something else made is kept up to date, but never taken over.
            if entry.document.get("source", self.source) == self.source:
                entry.fields["source"] = self.source
                mark["path"] = readable(path)
            if entry.etag:
                mark["etag"] = entry.etag
            if mark:
                entry.fields["metadata"] = {**metadata, MARK: mark}

    def gone(self) -> list[Entry]:
        """The documents that this source made, and whose files are known to be absent."""
        present = {entry.external_id for entry in self.files.values()}
        # Nothing is known of what lies behind a folder that is unreadable or has become a link.
        unseen = tuple(f"{readable(path)}/" for path, entry in self.files.items() if not entry.size)
        return [
            Entry(path, document["external_id"], document=document)
            for document in reversed(self.documents)
            if isinstance(path := _mark(document).get("path"), str)
            and document["external_id"]
            and document["external_id"] not in present
            and not path.startswith(unseen)
        ]


def _mark(document: Json) -> Json:
    mark = document.get("metadata", {}).get(MARK)
    return dict(mark) if isinstance(mark, dict) else {}
