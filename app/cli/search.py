"""The `search` command."""

from enum import StrEnum
from typing import Annotated

import typer

from app.cli.lookup import project_id, workspace_path
from app.cli.options import DataDirOption, JsonOption, ProjectOption, WorkspaceOption
from app.cli.output import note, say, say_json, warn
from app.cli.session import connect
from app.cli.sources import show_source, without_markup


class Strategy(StrEnum):
    HYBRID = "HYBRID"
    KEYWORD = "KEYWORD"
    SEMANTIC = "SEMANTIC"


def search(
    query: Annotated[list[str], typer.Argument(help="What to look for.")],
    limit: Annotated[
        int, typer.Option("--limit", "-n", min=1, max=100, help="The most passages to show.")
    ] = 10,
    strategy: Annotated[
        Strategy, typer.Option(case_sensitive=False, help="Match words, meaning or both.")
    ] = Strategy.HYBRID,
    rerank: Annotated[
        bool | None, typer.Option(help="Have a cross-encoder reorder the best, which is slower.")
    ] = None,
    project: ProjectOption = None,
    workspace: WorkspaceOption = None,
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show the passages that match best."""
    if not (text := " ".join(query).strip()):
        raise typer.BadParameter("The query is empty.")
    with connect(data_dir, as_json) as client:
        base = workspace_path(client, workspace)
        only = project_id(client, base, project)
        filters = {"project_ids": [only]} if only else None
        asked = {"text": text, "limit": limit, "strategy": strategy, "filters": filters}
        asked |= {} if rerank is None else {"rerank": rerank}
        found = client.post(f"{base}/retrieval/query", asked)
    if as_json:
        say_json(found)
        return
    if "searched_for" in found:
        note(f"Showing results for: {found['searched_for']}")
    for rank, passage in enumerate(found["results"], start=1):
        if rank > 1:
            say()
        show_source(rank, passage, without_markup(passage["text"]))
    if not found["results"]:
        note("No passages found.")
    warn(found["warnings"])
