"""Brings a workspace up to date with a BEIR corpus."""

import hashlib
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

from app.cli.errors import CliError, Json
from app.cli.evaluation.beir import read_corpus
from app.cli.evaluation.progress import progress
from app.cli.lookup import WORKSPACES, can_create, create_workspace
from app.cli.output import note, readable
from citewell.connection import Connection

_BATCH_DOCUMENTS = 200
_BATCH_CHARACTERS = 2_000_000
_POLL_SECONDS = 0.3


def own_workspace(client: Connection, folder: Path, *, titles: bool) -> str:
    """The same folder always gets the same workspace, and no other folder does."""
    real = folder.resolve()
    tag = hashlib.sha256(bytes(real)).hexdigest()[:6]
    name = f"eval-{readable(real.name)[:100]}{'' if titles else '-no-titles'}-{tag}"
    found = [workspace for workspace in client.items(WORKSPACES) if workspace["name"] == name]
    if not found and not can_create(client):
        raise CliError(
            "NO_WORKSPACE",
            "An API key cannot create a workspace for the corpus. To load it into the key's own, "
            "name that with --workspace.",
        )
    workspace = found[-1] if found else create_workspace(client, name)
    note(f"Workspace: {name}")
    return f"{WORKSPACES}/{workspace['id']}"


def load(client: Connection, base: str, path: Path, *, titles: bool) -> None:
    """Send what the workspace lacks, and wait until it can all be searched."""
    # Reading it through first finds a broken file before anything is sent.
    wanted = {
        document["external_id"]: (
            hashlib.sha256(document["text"].encode(errors="replace")).hexdigest(),
            document["title"],
        )
        for document in read_corpus(path, titles=titles)
    }
    lacking, others = set(wanted), 0
    for held in client.items(f"{base}/documents"):
        state = wanted.get(held["external_id"])
        others += state is None
        if state == (held["sha256"], held["title"]) and held["status"] != "FAILED":
            lacking.discard(held["external_id"])
    if others:
        note(f"Warning: {others} documents in the workspace are not in the corpus.")
    if lacking:
        documents = read_corpus(path, titles=titles)
        _send(client, base, (d for d in documents if d["external_id"] in lacking), len(lacking))
    while client.get(f"{base}/documents", {"status": "INGESTING", "limit": 1})["items"]:
        time.sleep(_POLL_SECONDS)
    if failed := list(client.items(f"{base}/documents", status="FAILED")):
        note(f"Warning: {len(failed)} documents failed. One says: {failed[0]['error']['message']}")
    note(f"Corpus: {len(wanted)} documents, of which {len(lacking)} were sent.")


def _send(client: Connection, base: str, documents: Iterable[Json], total: int) -> None:
    last_jobs, sent = {}, 0
    with progress("Sending", total) as show:
        for batch in _batches(documents):
            items = client.post(f"{base}/document-batches", {"documents": batch}, slow=True)[
                "items"
            ]
            sent += len(batch)
            last_jobs[sent] = items[-1]["job"]["id"]
            show(sent)
    with progress("Indexing", total) as show:
        for count, job_id in last_jobs.items():
            while not client.get(f"{base}/ingestion-jobs/{job_id}")["finished_at"]:
                time.sleep(_POLL_SECONDS)
            show(count)


def _batches(documents: Iterable[Json]) -> Iterator[list[Json]]:
    batch: list[Json] = []
    size = 0
    for document in documents:
        size += len(document["text"])
        if batch and (len(batch) == _BATCH_DOCUMENTS or size > _BATCH_CHARACTERS):
            yield batch
            batch, size = [], len(document["text"])
        batch.append(document)
    if batch:
        yield batch
