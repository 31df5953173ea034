"""The `ask` command."""

from typing import Annotated
from uuid import UUID

import typer

from app.cli.client import Client
from app.cli.errors import CliError, Json
from app.cli.lookup import project_id, workspace_path
from app.cli.options import DataDirOption, JsonOption, ProjectOption, WorkspaceOption
from app.cli.output import note, one_line, readable, say, say_json, warn
from app.cli.run_events import answer
from app.cli.session import connect
from app.cli.sources import show_source

_TITLE_LENGTH = 100


def ask(
    question: Annotated[list[str], typer.Argument(help="What you want to know.")],
    conversation: Annotated[
        UUID | None, typer.Option(metavar="ID", help="Continue this conversation.")
    ] = None,
    project: ProjectOption = None,
    workspace: WorkspaceOption = None,
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Answer a question from your documents, with the file, page and quote of each source."""
    if not (text := readable(" ".join(question)).strip()):
        raise typer.BadParameter("The question is empty.")
    if conversation and project is not None:
        raise typer.BadParameter("A conversation keeps its project, so leave out --project.")
    with connect(data_dir, as_json) as client:
        base = workspace_path(client, workspace)
        if conversation:
            _check_conversation(client, base, conversation)
        conversation_id = str(conversation or _start_conversation(client, base, project, text))
        path = f"{base}/conversations/{conversation_id}"
        if as_json:
            completed = answer(client, path, text, on_text=lambda _: None)
            say_json({**completed, "conversation_id": conversation_id})
            return
        completed = _stream(client, path, text)
    _show_evidence(completed)
    warn(completed["warnings"])
    note(f"To follow up, add: --conversation {conversation_id}")


def _check_conversation(client: Client, base: str, conversation: UUID) -> None:
    try:
        client.get(f"{base}/conversations/{conversation}")
    except CliError as error:
        if error.code != "NOT_FOUND":
            raise
        message = "You have no such conversation in this workspace. Check the id and --workspace."
        raise CliError(error.code, message, error.request_id) from None


def _start_conversation(client: Client, base: str, project: str | None, question: str) -> str:
    body = {
        "title": one_line(question)[:_TITLE_LENGTH],
        "project_id": project_id(client, base, project),
    }
    return str(client.post(f"{base}/conversations", body)["id"])


def _stream(client: Client, path: str, question: str) -> Json:
    pieces: list[str] = []

    def show(piece: str) -> None:
        pieces.append(piece)
        say(piece, end="")

    try:
        completed = answer(client, path, question, show)
    finally:
        shown = "".join(pieces)
        if shown and not shown.endswith("\n"):
            say()
    # They differ when access to a source ends while the answer is on its way.
    if completed["content"] != shown:
        say(completed["content"])
    return completed


def _show_evidence(completed: Json) -> None:
    if completed["outcome"] != "ANSWERED":
        say(f"\n{completed['outcome']}", bold=True)
    if completed["citations"]:
        say("\nSources:")
    for citation in completed["citations"]:
        show_source(citation["marker"], citation["source"], f'"{citation["quote"]}"')
