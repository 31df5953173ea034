"""The `add` command."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.files.batch import Batch
from app.cli.files.finding import find_files
from app.cli.files.known import attach_documents
from app.cli.files.placing import FolderOption, assign_paths
from app.cli.files.report import Report
from app.cli.lookup import document_fields, workspace_path
from app.cli.options import (
    DataDirOption,
    JsonOption,
    ProjectOption,
    SensitivityOption,
    WorkspaceOption,
)
from app.cli.session import connect


def add(
    # Strings, because Path("") is the current folder: an unset shell variable would upload it.
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Files and folders.")],
    sensitivity: SensitivityOption = None,
    no_wait: Annotated[
        bool, typer.Option("--no-wait", help="Return once the files are uploaded.")
    ] = False,
    folder: FolderOption = None,
    project: ProjectOption = None,
    workspace: WorkspaceOption = None,
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Add files and folders. Adding a changed file again makes a new version of it."""
    if "" in paths:
        raise typer.BadParameter("A path is empty.")
    with connect(data_dir, as_json) as client:
        base = workspace_path(client, workspace, may_create=True)
        fields = document_fields(client, base, project, sensitivity)
        entries = find_files(map(Path, paths))
        for entry in entries:
            entry.fields = dict(fields)
        attach_documents(client, base, (entry for entry in entries if not entry.outcome))
        assign_paths(client, entries, folder)
        with Report(entries, waits=not no_wait, as_json=as_json) as report:
            Batch(wait=not no_wait, retry_lasting=True).run(client, base, entries, report)
    raise typer.Exit(report.summary())
