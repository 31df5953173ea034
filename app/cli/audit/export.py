"""The `audit export` command."""

from datetime import UTC, datetime
from enum import StrEnum
from typing import Annotated

import typer

from app.cli.lookup import workspace_path
from app.cli.options import DataDirOption, WorkspaceOption
from app.cli.output import readable, say
from app.cli.session import connect
from citewell.streams import json_lines


class Outcome(StrEnum):
    ALLOWED = "ALLOWED"
    DENIED = "DENIED"


def _moment(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter("Write it as 2026-01-31 or 2026-01-31T09:00:00+01:00.") from None
    return moment.replace(tzinfo=moment.tzinfo or UTC).isoformat()


_TimeOption = Annotated[
    str | None,
    typer.Option(parser=_moment, metavar="TIME", help="ISO 8601; UTC unless it has an offset."),
]


def export(
    action: Annotated[str | None, typer.Option(help="Such as DOCUMENT_READ.")] = None,
    outcome: Annotated[Outcome | None, typer.Option(case_sensitive=False)] = None,
    principal_id: Annotated[str | None, typer.Option(metavar="ID", help="Who acted.")] = None,
    resource_id: Annotated[str | None, typer.Option(metavar="ID", help="On what.")] = None,
    request_id: Annotated[str | None, typer.Option(metavar="ID", help="In which request.")] = None,
    created_after: _TimeOption = None,
    created_before: _TimeOption = None,
    instance: Annotated[
        bool,
        typer.Option("--instance", help="The instance's own log, in place of any workspace's."),
    ] = False,
    workspace: WorkspaceOption = None,
    data_dir: DataDirOption = None,
) -> None:
    """Print events as JSON Lines, oldest first."""
    filters = {
        "action": action and action.upper(),
        "outcome": outcome,
        "principal_id": principal_id,
        "resource_id": resource_id,
        "request_id": request_id,
        "created_after": created_after,
        "created_before": created_before,
    }
    params = {name: readable(value) for name, value in filters.items() if value is not None}
    with connect(data_dir, as_json=False) as client:
        base = "/v1/instance" if instance else workspace_path(client, workspace)
        for line in json_lines(client, f"{base}/audit-events/export", params):
            say(line)
