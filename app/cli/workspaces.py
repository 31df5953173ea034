"""The `workspaces` commands."""

from typing import Annotated

import typer

from app.cli.errors import CliError, Json
from app.cli.lookup import WORKSPACES, create_workspace
from app.cli.options import DataDirOption, JsonOption
from app.cli.output import one_line, say, say_json
from app.cli.session import connect

workspaces = typer.Typer(no_args_is_help=True, help="List and create workspaces.")


@workspaces.command("list")
def list_workspaces(data_dir: DataDirOption = None, as_json: JsonOption = False) -> None:
    """List your workspaces: id, your role and name."""
    with connect(data_dir, as_json) as client:
        items = list(client.items(WORKSPACES))
    if as_json:
        say_json({"items": items})
        return
    for workspace in items:
        _show(workspace)


@workspaces.command()
def create(
    name: Annotated[str, typer.Argument(help="What to call it.")],
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Create a workspace, which shares nothing with the others."""
    with connect(data_dir, as_json) as client:
        if any(workspace["name"] == name for workspace in client.items(WORKSPACES)):
            raise CliError("NAME_TAKEN", f'You already have a workspace named "{name}".')
        workspace = create_workspace(client, name)
    if as_json:
        say_json(workspace)
    else:
        _show(workspace)


def _show(workspace: Json) -> None:
    say(f"{workspace['id']}  {workspace['role']:<7}  {one_line(workspace['name'])}")
