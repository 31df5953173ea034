"""Fails if answers or search have fallen below their floors, on a quick part of the public data.

python -m tests.benchmarks.floors FOLDER_OF_COLLECTIONS

Each floor is about three questions below what is measured, as processors round differently.
"""

import sys
import tempfile
from pathlib import Path

from tests.benchmarks import answer_quality, search_quality
from tests.support.api import Client
from tests.support.server import Server

USEFUL, DECLINED = "useful", "unanswerable and declined"
# For each collection: which questions are asked, and the least share of each outcome.
ANSWERS = {
    "handbook": (slice(None), {USEFUL: 0.71, DECLINED: 0.63, "answerable and answered": 0.9}),
    "clapnq": (slice(None, None, 8), {USEFUL: 0.9}),
}
NDCG = {"cranfield": 0.412, "xquad-de": 0.94}
MOST_QUERIES = 240


def measure(server, data):
    """Yield each measure's name, its value and its floor."""
    for name, (part, floors) in ANSWERS.items():
        client = answer_quality.load(server, data / name)
        asked = answer_quality.questions(data / name)[part]
        shares = answer_quality.shares(asked, answer_quality.ask_all(client, asked))
        found = {outcome: share for outcome, (share, _) in shares.items()}
        found["answerable and answered"] = 1 - found["declined although answerable"]
        yield from ((f"{name}: {one}", found[one], floor) for one, floor in floors.items())
    for name, floor in NDCG.items():
        client, folder = Client(server.url, server.token).new_workspace(), data / name
        corpus = search_quality.records(folder, "corpus")
        search_quality.ingest(client, corpus, titles=not name.startswith("xquad"))
        cases = search_quality.cases(folder)
        part = cases[:: -(-len(cases) // MOST_QUERIES)]
        metrics = search_quality.metrics(client, folder, kind="RETRIEVAL", cases=part)
        yield f"{name}: nDCG@10", metrics["ndcg_at_10"], floor


def main():
    below = 0
    with tempfile.TemporaryDirectory() as folder, Server(folder) as server:
        for name, value, floor in measure(server, Path(sys.argv[1])):
            below += value < floor
            print(
                f"{name} {value:.3f}, {'BELOW' if value < floor else 'floor'} {floor}", flush=True
            )
    sys.exit(f"{below} below the floor." if below else 0)


if __name__ == "__main__":
    main()
