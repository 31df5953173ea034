"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from policy.sensitivity import Sensitivity

WorkspaceOption = Annotated[
    str | None,
    typer.Option(
        "--workspace",
        "-w",
        metavar="NAME|ID",
        envvar="CITEWELL_WORKSPACE",
        help="The workspace to use.",
        show_default='your API key\'s, or "Default"',
    ),
]
ProjectOption = Annotated[
    str | None, typer.Option("--project", metavar="NAME|ID", help="A project of the workspace.")
]
SensitivityOption = Annotated[
    Sensitivity | None,
    typer.Option("--sensitivity", case_sensitive=False, help="The clearance that a reader needs."),
]
DataDirOption = Annotated[
    Path | None, typer.Option("--data-dir", help="Use the local instance that runs in this folder.")
]
JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON document, for scripts.")]
