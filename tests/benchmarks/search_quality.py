"""Search and abstention, by evaluation runs through the HTTP API, on collections in BEIR layout.

python -m tests.benchmarks.search_quality [--no-titles] [--abstention] FOLDER...
"""

import argparse
import csv
import gzip
import json
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from tests.support.api import Client, ok
from tests.support.server import Server

STRATEGIES = ("KEYWORD", "SEMANTIC", "HYBRID")
ANSWER_METRICS = ("answer_present", "abstention_unanswerable", "citation_validity")


def records(folder, name):
    path = folder / f"{name}.jsonl"
    with path.open("rb") if path.exists() else gzip.open(f"{path}.gz") as lines:
        return [json.loads(line) for line in lines]


def cases(folder):
    grades = defaultdict(dict)
    with (folder / "qrels.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if int(row["score"]) > 0:
                grades[row["query-id"]][row["corpus-id"]] = int(row["score"])
    return [
        {
            "id": q["_id"],
            "query": q["text"],
            "relevant": grades[q["_id"]],
            "answers": q.get("answers", []),
        }
        for q in records(folder, "queries")
        if q["_id"] in grades
    ]


def ingest(client, corpus, *, titles):
    documents = [
        {"text": d["text"], "external_id": d["_id"], "title": d["title"] if titles else None}
        for d in corpus
    ]
    for first in range(0, len(documents), 500):
        ok(client.post("document-batches", {"documents": documents[first : first + 500]}))
    wait_until_ingested(client)


def wait_until_ingested(client):
    while ok(client.get("documents", status="INGESTING", limit=1))["items"]:
        time.sleep(0.5)


def metrics(client, folder, **asked):
    started = ok(client.post("evaluation-runs", {"cases": cases(folder), **asked}))
    path = f"evaluation-runs/{started['id']}"
    while (run := ok(client.get(path)))["status"] in ("QUEUED", "RUNNING"):
        time.sleep(1)
    assert run["status"] == "SUCCEEDED", run
    return run["metrics"]


def every_other_article(corpus):
    """Paragraphs with one title are one article. The first is left out, the second kept."""
    kept = list(dict.fromkeys(document["title"] for document in corpus))[1::2]
    return [document for document in corpus if document["title"] in kept]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--no-titles", action="store_true")
    parser.add_argument("--abstention", action="store_true", help="index half, and ask about all")
    options = parser.parse_args()
    print("collection", *(ANSWER_METRICS if options.abstention else STRATEGIES), sep="\t")
    with tempfile.TemporaryDirectory() as data, Server(data) as server:
        for folder in options.folders:
            client, corpus = (
                Client(server.url, server.token).new_workspace(),
                records(folder, "corpus"),
            )
            ingest(
                client,
                every_other_article(corpus) if options.abstention else corpus,
                titles=not options.no_titles,
            )
            if options.abstention:
                scores = map(metrics(client, folder, kind="ANSWER").get, ANSWER_METRICS)
            else:
                runs = (metrics(client, folder, kind="RETRIEVAL", strategy=s) for s in STRATEGIES)
                scores = (run["ndcg_at_10"] for run in runs)
            print(folder.name, *(f"{score:.3f}" for score in scores), sep="\t", flush=True)


if __name__ == "__main__":
    main()
