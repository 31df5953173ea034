"""The `ask` command."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated
from uuid import UUID

import typer

from app.cli.errors import CliError
from app.cli.lookup import project_id, workspace_path
from app.cli.options import DataDirOption, JsonOption, ProjectOption, WorkspaceOption
from app.cli.output import note, one_line, readable, say, say_json, warn
from app.cli.session import connect
from app.cli.sources import show_source, without_markup
from citewell import WorkspaceClient
from citewell.connection import Connection

if TYPE_CHECKING:
    from citewell.types import ResponseCompleted, RunEvent

_TITLE_LENGTH = 100
_QUOTE_LENGTH = 160
_EXTRACTS = "Extracts from the sources:"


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
        asked = WorkspaceClient(client, base.rpartition("/")[2])
        if as_json:
            completed = _answer(asked, conversation_id, text, on_text=lambda _: None)
            say_json({**completed, "conversation_id": conversation_id})
            return
        completed = _stream(asked, conversation_id, text)
    _show_evidence(completed)
    warn([dict(warning) for warning in completed["warnings"]])
    note(f"To follow up, add: --conversation {conversation_id}")


def _check_conversation(client: Connection, base: str, conversation: UUID) -> None:
    try:
        client.get(f"{base}/conversations/{conversation}")
    except CliError as error:
        if error.code != "NOT_FOUND":
            raise
        message = "You have no such conversation in this workspace. Check the id and --workspace."
        raise CliError(error.code, message, error.request_id) from None


def _start_conversation(client: Connection, base: str, project: str | None, question: str) -> str:
    body = {
        "title": one_line(question)[:_TITLE_LENGTH],
        "project_id": project_id(client, base, project),
    }
    return str(client.post(f"{base}/conversations", body)["id"])


def _answer(
    workspace: WorkspaceClient, conversation_id: str, question: str, on_text: Callable[[str], None]
) -> "ResponseCompleted":
    def on_event(event: "RunEvent") -> None:
        if event["type"] == "response.delta":
            on_text(event["text"])
        elif event["type"] == "approval.required":
            note(f"Waiting for approval {event['approval_id']}. {event['summary']}")

    return workspace.ask(conversation_id, content=question, on_event=on_event)


def _stream(workspace: WorkspaceClient, conversation_id: str, question: str) -> "ResponseCompleted":
    pieces: list[str] = []

    def show(piece: str) -> None:
        # Extracts come all at once, just before the event that says which words answer.
        if pieces or not piece.startswith(_EXTRACTS):
            pieces.append(piece)
            say(piece, end="")

    try:
        completed = _answer(workspace, conversation_id, question, show)
    finally:
        shown = "".join(pieces)
        if shown and not shown.endswith("\n"):
            say()
    # They also differ when access to a source ends while the answer is on its way.
    if completed["content"] != shown:
        _say_with_highlights(completed)
    return completed


def _say_with_highlights(completed: "ResponseCompleted") -> None:
    content, position = completed["content"], 0
    for mark in (mark for cited in completed["citations"] for mark in cited.get("highlights", ())):
        say(content[position : mark["start"]], end="")
        say(content[mark["start"] : mark["end"]], end="", bold=True)
        position = mark["end"]
    say(content[position:])


def _show_evidence(completed: "ResponseCompleted") -> None:
    if completed["outcome"] != "ANSWERED":
        say(f"\n{completed['outcome']}", bold=True)
    if completed["citations"]:
        say("\nSources:")
    listed = set()
    for citation in completed["citations"]:
        marker, quote = citation["marker"], without_markup(citation["quote"])
        # An extract stands whole in the answer, so its opening is enough to tell which it is.
        if completed["mode"] == "EXTRACTIVE":
            if marker in listed:
                continue
            quote = quote if len(quote) <= _QUOTE_LENGTH else f"{quote[:_QUOTE_LENGTH]}…"
        listed.add(marker)
        show_source(marker, dict(citation["source"]), f'"{quote}"')
