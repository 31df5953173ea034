"""nDCG@10 through the HTTP API, on collections in BEIR layout.

python -m tests.benchmarks.search_quality [--no-titles] FOLDER...
"""

import argparse
import csv
import gzip
import json
import math
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from tests.support.api import Client, ok
from tests.support.server import Server

STRATEGIES = ("KEYWORD", "SEMANTIC", "HYBRID")


def records(folder, name):
    path = folder / f"{name}.jsonl"
    with path.open("rb") if path.exists() else gzip.open(f"{path}.gz") as lines:
        return [json.loads(line) for line in lines]


def judgements(folder):
    grades = defaultdict(dict)
    with (folder / "qrels.tsv").open() as file:
        for row in csv.DictReader(file, delimiter="\t"):
            if int(row["score"]) > 0:
                grades[row["query-id"]][row["corpus-id"]] = int(row["score"])
    return grades


def ingest(client, corpus, *, titles):
    documents = [
        {"text": d["text"], "external_id": d["_id"], "title": d["title"] if titles else None}
        for d in corpus
    ]
    for first in range(0, len(documents), 500):
        ok(client.post("document-batches", {"documents": documents[first : first + 500]}))
    while ok(client.get("documents", status="INGESTING", limit=1))["items"]:
        time.sleep(0.5)


def ndcg_at_10(ranking, grades):
    def gain(values):
        return sum(value / math.log2(rank + 2) for rank, value in enumerate(values[:10]))

    return gain([grades.get(name, 0) for name in ranking]) / gain(sorted(grades.values())[::-1])


def score(client, folder, strategy):
    grades = judgements(folder)
    scores = []
    for query in records(folder, "queries"):
        if query["_id"] in grades:
            passages = client.search(query["text"], strategy=strategy, limit=40)
            ranking = list(dict.fromkeys(passage["external_id"] for passage in passages))
            scores.append(ndcg_at_10(ranking, grades[query["_id"]]))
    return statistics.mean(scores)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--no-titles", action="store_true")
    options = parser.parse_args()
    print("collection", *STRATEGIES, sep="\t")
    with (
        tempfile.TemporaryDirectory() as data,
        Server(data) as server,
    ):
        for folder in options.folders:
            client = Client(server.url, server.token).new_workspace()
            ingest(client, records(folder, "corpus"), titles=not options.no_titles)
            scores = (f"{score(client, folder, strategy):.3f}" for strategy in STRATEGIES)
            print(folder.name, *scores, sep="\t", flush=True)


if __name__ == "__main__":
    main()
