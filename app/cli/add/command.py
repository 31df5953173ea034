"""The `add` command."""

from pathlib import Path
from typing import Annotated

import typer

from app.cli.add.batch import Batch
from app.cli.add.entry import Outcome
from app.cli.add.finding import find_files
from app.cli.add.report import Report
from app.cli.lookup import project_id, workspace_path
from app.cli.options import DataDirOption, JsonOption, ProjectOption, WorkspaceOption
from app.cli.session import connect
from policy.sensitivity import Sensitivity


def add(
    # Strings, because Path("") is the current folder: an unset shell variable would upload it.
    paths: Annotated[list[str], typer.Argument(metavar="PATH", help="Files and folders.")],
    sensitivity: Annotated[
        Sensitivity | None,
        typer.Option(case_sensitive=False, help="The clearance that a reader needs."),
    ] = None,
    no_wait: Annotated[
        bool, typer.Option("--no-wait", help="Return once the files are uploaded.")
    ] = False,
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
        fields = {"project_id": project_id(client, base, project), "sensitivity": sensitivity}
        entries = find_files(map(Path, paths))
        with Report(entries, waits=not no_wait, as_json=as_json) as report:
            Batch(client, base, fields, report).run(entries, wait=not no_wait)
    report.summary()
    failures = [entry.error for entry in entries if entry.outcome is Outcome.FAILED]
    raise typer.Exit(max((error.exit_status for error in failures if error), default=0))
