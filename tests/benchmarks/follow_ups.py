"""Recall of follow-up questions, by the last turn alone and with the conversation before it.

python -m tests.benchmarks.follow_ups FOLDER

FOLDER is in BEIR layout, and each query has a `history` of user and agent turns. Weights are
chosen on the "tuning" half of the conversations, never on the "held out" half.

The figures in the docs are for MTRAG-UN, which IBM's annotators labelled. Its corpus is pooled from
the reference passages, so they are not comparable with published ones.
"""

import argparse
import os
import tempfile
import time
import zlib
from pathlib import Path
from statistics import fmean, median
from uuid import UUID

import psutil

from app.services import Services
from app.settings import load_settings
from retrieval.metrics import ndcg, recall
from retrieval.query import Exchange, RetrievalQuery
from tests.benchmarks.search_quality import cases, ingest, records
from tests.support.api import Client
from tests.support.server import Server

MEASURES = ((recall, 5), (recall, 10), (ndcg, 10))


def exchanges(history):
    found = []
    for turn in history:
        if turn["speaker"] == "user":
            found.append(Exchange(turn["text"]))
        elif found:
            found[-1] = Exchange(found[-1].question, turn["text"])
    return found[-6:]


def half(case):
    conversation = case["id"].partition("<::>")[0]
    return "held out" if zlib.crc32(conversation.encode()) % 2 else "tuning"


def measure(services, scope, case, earlier):
    started = time.perf_counter()
    found = services.retrieval.query(scope, RetrievalQuery(case["query"], 30, earlier=earlier))
    milliseconds = 1000 * (time.perf_counter() - started)
    ranking = list(dict.fromkeys(passage.external_id for passage in found.passages))
    return *(metric(ranking, case["relevant"], k) for metric, k in MEASURES), milliseconds


def report(services, scope, folder):
    earlier = {q["_id"]: exchanges(q.get("history", [])) for q in records(folder, "queries")}
    asked = cases(folder)
    print("half", "queries", "search", "recall@5", "recall@10", "nDCG@10", "median ms", sep="\t")
    rows = {
        "last turn": [measure(services, scope, case, ()) for case in asked],
        "history": [measure(services, scope, case, earlier[case["id"]]) for case in asked],
    }
    for part in ("tuning", "held out", "whole"):
        for name, measured in rows.items():
            kept = [m for c, m in zip(asked, measured, strict=True) if part in (half(c), "whole")]
            *scores, times = zip(*kept, strict=True)
            means = (f"{fmean(column):.3f}" for column in scores)
            print(part, len(kept), name, *means, f"{median(times):.0f}", sep="\t")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as data, Server(data) as server:
        client = Client(server.url, server.token).new_workspace()
        ingest(client, records(folder, "corpus"), titles=True)
        environment = psutil.Process(server.api_pid()).environ()
        os.environ.update({k: v for k, v in environment.items() if k.startswith("CITEWELL_")})
        services = Services(load_settings())
        principal = services.policy.authenticate(client.token)
        report(services, services.policy.scope(principal, UUID(client.workspace_id), None), folder)


if __name__ == "__main__":
    main()
