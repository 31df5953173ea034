"""The `audit verify` command."""

from pathlib import Path
from typing import Annotated
from uuid import UUID

import typer

from app.cli.audit import checkpoint
from app.cli.errors import Json
from app.cli.lookup import workspace_path
from app.cli.options import DataDirOption, JsonOption
from app.cli.output import note, readable, say, say_json
from app.cli.session import connect
from citewell.connection import Connection

_INSTANCE = str(UUID(int=0))


def verify(
    workspace: Annotated[
        str | None,
        typer.Option(
            "--workspace",
            "-w",
            metavar="NAME|ID",
            envvar="CITEWELL_WORKSPACE",
            help="The workspace whose log to check.",
            show_default="your API key's; for the administrator, every log",
        ),
    ] = None,
    file: Annotated[
        Path | None,
        typer.Option(
            "--checkpoint",
            metavar="FILE",
            help="Check against this file if it exists, and update it after a clean run.",
        ),
    ] = None,
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Look for edited, forged and removed events. Exits with 1 if there are any."""
    with connect(data_dir, as_json) as client:
        earlier = checkpoint.read(file) if file else {}
        logs = _verified(client, workspace, earlier)
        intact = all(log["intact"] for log in logs)
        if file and intact:
            latest = {log["workspace_id"]: log["checkpoint"] for log in logs}
            checkpoint.write(file, earlier | latest)
            if not earlier.keys() & latest.keys():
                note(f"{readable(file)} had no checkpoint to compare with. It has one now.")
    if as_json:
        say_json({"intact": intact, "logs": logs})
    else:
        _show(logs)
    if not intact:
        raise typer.Exit(1)


def _verified(
    client: Connection, workspace: str | None, earlier: checkpoint.Checkpoints
) -> list[Json]:
    if not workspace and client.get("/v1/me")["kind"] == "ADMINISTRATOR":
        body = {"logs": checkpoint.as_logs(earlier)}
        return list(client.post("/v1/instance/audit-logs/verify", body, slow=True)["logs"])
    base = workspace_path(client, workspace)
    body = {"checkpoint": earlier.get(base.rpartition("/")[2], [])}
    return [client.post(f"{base}/audit-events/verify", body, slow=True)]


def _show(logs: list[Json]) -> None:
    damaged = [log for log in logs if not log["intact"]]
    for log in damaged:
        log_id = log["workspace_id"]
        say("The instance's own log" if log_id == _INSTANCE else f"Workspace {log_id}", bold=True)
        for problem in log["problems"]:
            say(f"  {problem['code']}: {problem['message']}")
        if unlisted := log["problem_count"] - len(log["problems"]):
            say(f"  and {unlisted:,} more")
    if damaged:
        problems = _count(sum(log["problem_count"] for log in damaged), "problem")
        say(f"Tampered: {problems} in {len(damaged)} of {_count(len(logs), 'log')}.", color="red")
    else:
        events = _count(sum(log["event_count"] for log in logs), "event")
        say(f"Intact: {events} in {_count(len(logs), 'log')}.", color="green")


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
