"""Runs an evaluation from a BEIR folder or a file of questions."""

import time
from enum import StrEnum
from pathlib import Path
from typing import Annotated
from uuid import UUID

import typer

from app.cli.errors import CliError, Json
from app.cli.evaluation import beir, corpus, report
from app.cli.evaluation.floors import Floor
from app.cli.evaluation.progress import progress
from app.cli.evaluation.questions import read_questions
from app.cli.lookup import workspace_path
from app.cli.options import DataDirOption, JsonOption, WorkspaceOption
from app.cli.output import note, readable, say_json, warn
from app.cli.search import Strategy
from app.cli.session import connect
from citewell.connection import Connection

_POLL_SECONDS = 0.3


class Kind(StrEnum):
    RETRIEVAL = "RETRIEVAL"
    ANSWER = "ANSWER"


def evaluate(
    path: Annotated[
        Path, typer.Argument(exists=True, help="A BEIR folder, or questions as JSONL or CSV.")
    ],
    kind: Annotated[
        Kind | None,
        typer.Option(
            case_sensitive=False,
            help="Measure search alone, or answers too.",
            show_default="retrieval if the questions name documents",
        ),
    ] = None,
    strategy: Annotated[
        Strategy, typer.Option(case_sensitive=False, help="Match words, meaning or both.")
    ] = Strategy.HYBRID,
    k: Annotated[int, typer.Option("-k", min=1, max=100, help="A cut-off besides 10.")] = 10,
    split: Annotated[str, typer.Option(help="Which judgements of a BEIR folder to use.")] = "test",
    no_titles: Annotated[
        bool, typer.Option("--no-titles", help="Load a BEIR corpus without its titles.")
    ] = False,
    compare: Annotated[
        UUID | None, typer.Option(metavar="RUN", help="Compare with this earlier run.")
    ] = None,
    fail_under: Annotated[
        list[str] | None,
        typer.Option(metavar="[METRIC=]VALUE", help="Exit with 1 below this. Can be repeated."),
    ] = None,
    workspace: WorkspaceOption = None,
    data_dir: DataDirOption = None,
    as_json: JsonOption = False,
) -> None:
    """Measure search or answers. A BEIR corpus is loaded into a workspace of its own."""
    floors = [Floor.parse(given) for given in fail_under or ()]
    if not path.is_dir() and (no_titles or split != "test"):
        raise typer.BadParameter("--split and --no-titles apply to a BEIR folder.")
    with connect(data_dir, as_json) as client:
        cases = beir.read_cases(path, split) if path.is_dir() else read_questions(path)
        documents = beir.corpus_file(path) if path.is_dir() else None
        if documents and not workspace:
            base = corpus.own_workspace(client, path, titles=not no_titles)
        else:
            base = workspace_path(client, workspace, may_create=bool(documents))
        runs = f"{base}/evaluation-runs"
        if compare:
            _check_baseline(client, runs, compare)
        if documents:
            corpus.load(client, base, documents, titles=not no_titles)
        name = readable(path.resolve().name).strip()[:200] or None
        wanted = {"kind": kind or _kind_for(cases), "name": name, "strategy": strategy, "k": k}
        run = _follow(client, runs, client.post(runs, {**wanted, "cases": cases}, slow=True))
        results = client.items(f"{runs}/{run['id']}/results") if run["forbidden_count"] else ()
        forbidden_in = [result["case_id"] for result in results if result["forbidden_found"]]
        if not as_json:
            report.show_run(run, forbidden_in)
        comparison = None
        if compare and run["completed_count"]:
            comparison = client.get(f"{runs}/{run['id']}/comparisons/{compare}")

    failures = [*_failure(run), *filter(None, (floor.shortfall(run) for floor in floors))]
    if as_json:
        outcome = {"comparison": comparison, "forbidden_in": forbidden_in, "failures": failures}
        say_json({**run, "workspace_id": base.rpartition("/")[2], **outcome})
    elif comparison:
        report.show_comparison(comparison)
    warn(run["warnings"])
    for failure in failures:
        note(f"Failed: {failure}")
    raise typer.Exit(1 if failures else 0)


def _kind_for(cases: list[Json]) -> Kind:
    names_documents = any(case.get("relevant") or case.get("forbidden") for case in cases)
    return Kind.RETRIEVAL if names_documents else Kind.ANSWER


def _check_baseline(client: Connection, runs: str, run_id: UUID) -> None:
    try:
        client.get(f"{runs}/{run_id}")
    except CliError as error:
        if error.code != "NOT_FOUND":
            raise
        message = "This workspace has no such run to compare with. Check the id and --workspace."
        raise CliError(error.code, message, error.request_id) from None


def _follow(client: Connection, runs: str, run: Json) -> Json:
    path = f"{runs}/{run['id']}"
    try:
        with progress("Evaluating", run["case_count"]) as show:
            while not run["finished_at"]:
                time.sleep(_POLL_SECONDS)
                run = client.get(path)
                show(run["completed_count"])
    except KeyboardInterrupt:
        client.post(f"{path}/cancel")
        raise
    return run


def _failure(run: Json) -> list[str]:
    if error := run["error"]:
        return [f"{error['message']} ({error['code']})"]
    return [] if run["status"] == "SUCCEEDED" else ["The run was cancelled."]
