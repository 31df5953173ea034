"""What Dify's score threshold lets through, with half of a collection indexed.

python -m tests.benchmarks.dify_scores FOLDER...
"""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks.search_quality import cases, every_other_article, ingest, records
from tests.support.api import Client, ok
from tests.support.server import Server

THRESHOLDS = (0.3, 0.5, 0.7)


def best_scores(client, folder):
    """Of the right passage where it is indexed, and of any passage where it is not."""
    corpus = every_other_article(records(folder, "corpus"))
    ingest(client, corpus, titles=False)
    indexed, right, wrong = {document["_id"] for document in corpus}, [], []
    for case in cases(folder)[::4]:
        body = {"knowledge_id": client.workspace_id, "query": case["query"]}
        found = ok(client.post("dify/retrieval", {**body, "retrieval_setting": {"top_k": 5}}))
        scores = [(one["score"], one["metadata"]["external_id"]) for one in found["records"]]
        if wanted := indexed & case["relevant"].keys():
            right.append(max((score for score, name in scores if name in wanted), default=0))
        else:
            wrong.append(max((score for score, _ in scores), default=0))
    return right, wrong


def main():
    print("collection", "threshold", "right passes", "wrong passes", sep="\t")
    with tempfile.TemporaryDirectory() as data, Server(data) as server:
        for folder in map(Path, sys.argv[1:]):
            both = best_scores(Client(server.url, server.token).new_workspace(), folder)
            for bar in THRESHOLDS:
                shares = (sum(score >= bar for score in scores) / len(scores) for scores in both)
                print(folder.name, bar, *(f"{share:.0%}" for share in shares), sep="\t")


if __name__ == "__main__":
    main()
