"""Deletes the documents whose files are gone."""

from app.cli.errors import CliError, NotConnected
from app.cli.files.entry import Entry, Outcome
from app.cli.files.report import Report
from citewell.connection import Connection


def remove(
    client: Connection, workspace: str, gone: list[Entry], report: Report, *, dry_run: bool
) -> None:
    lost: NotConnected | None = None
    for entry in gone:
        entry.outcome = Outcome.DELETED
        if lost:
            entry.fail(lost)
        elif not dry_run:
            try:
                client.delete(f"{workspace}/documents/{entry.document['id']}")
            except CliError as error:
                # Another run may have deleted it first.
                if error.code != "NOT_FOUND":
                    entry.fail(error)
                if isinstance(error, NotConnected):
                    lost = error
        report.result(entry)
