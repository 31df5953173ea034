"""The `sync` command."""

import os
import re
from typing import Annotated

import typer

from app.cli.errors import CliError
from app.cli.files.batch import Batch
from app.cli.files.known import attach_documents
from app.cli.files.placing import FolderOption, assign_paths
from app.cli.files.report import Report
from app.cli.lookup import document_fields, lacks_default, workspace_path
from app.cli.options import (
    DataDirOption,
    JsonOption,
    ProjectOption,
    SensitivityOption,
    WorkspaceOption,
)
from app.cli.output import note, readable
from app.cli.session import connect
from app.cli.sync.mirror import Mirror
from app.cli.sync.removal import remove
from app.cli.sync.source import Source


def sync(
    # A string, because Path("") is the current folder: an unset shell variable would mirror it.
    location: Annotated[
        str, typer.Argument(metavar="DIR|s3://BUCKET/PREFIX", help="What to mirror.")
    ],
    delete: Annotated[
        bool, typer.Option("--delete", help="Delete this source's documents whose files are gone.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would happen, and change nothing.")
    ] = False,
    name: Annotated[
        str | None,
        typer.Option(
            "--source",
            metavar="NAME",
            help="Identifies the source, wherever it is mounted.",
            show_default="its absolute path or address",
        ),
    ] = None,
    allow_empty: Annotated[
        bool, typer.Option("--allow-empty", help="Accept a source that has no files.")
    ] = False,
    retry_failed: Annotated[
        bool, typer.Option("--retry-failed", help="Also retry unsupported and damaged files.")
    ] = False,
    sensitivity: SensitivityOption = None,
    folder: FolderOption = None,
    project: ProjectOption = None,
    workspace: WorkspaceOption = None,
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Mirror a folder or an S3 prefix. If it is interrupted, run it again."""
    if not location or re.match(r"(?!s3://[^/])\w+://", location):
        raise typer.BadParameter("Give a folder, or s3://bucket/prefix.")
    if name is not None and not name.strip():
        raise typer.BadParameter("The name of the source is empty.")
    source = Source.at(location, name)
    with connect(data_dir, as_json) as client:
        # A dry run does not create the default workspace, and so has none to look into.
        is_unborn = dry_run and project is None and lacks_default(client, workspace)
        base = "" if is_unborn else workspace_path(client, workspace, may_create=not dry_run)
        fields = document_fields(client, base, project, sensitivity)
        # Documents before files, or one that another run adds in between would seem to be gone.
        documents = list(client.items(f"{base}/documents", source=source.label)) if base else []
        mirror = Mirror(source.label, source.files(), documents)
        entries = list(mirror.files.values())
        if not (allow_empty or any(entry.size for entry in entries)):
            raise CliError(
                "SOURCE_EMPTY",
                f"{readable(location)} has no files to read, so nothing was changed. Check that "
                "it is spelt right and mounted. If it is meant to be empty, add --allow-empty.",
            )
        strangers = mirror.pair()
        if base:
            attach_documents(client, base, strangers)
        mirror.describe(fields)
        assign_paths(client, entries, folder)
        gone = mirror.gone()
        for entry in gone:
            entry.path = os.path.join(location, entry.path)
        with Report(entries, waits=not dry_run, as_json=as_json, lists_unchanged=False) as report:
            batch = Batch(dry_run=dry_run, retry_lasting=retry_failed, keep_skipped=True)
            batch.run(client, base, entries, report)
            # Last, so that a renamed file can be searched throughout.
            if delete:
                remove(client, base, gone, report, dry_run=dry_run)
    if gone and not delete:
        note(f"Documents whose files are gone: {len(gone)}. --delete removes them.")
    if dry_run:
        note("This was a dry run: nothing was changed.")
    raise typer.Exit(report.summary(source=source.label, dry_run=dry_run))
