"""Hybrid queries a second from eight clients, with an instant embedder and the built-in model.

python -m tests.benchmarks.search_throughput BEIR_FOLDER
"""

import argparse
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tests.benchmarks.instant_embedder import instant_embedder
from tests.benchmarks.search_quality import ingest, records
from tests.benchmarks.search_speed import Searcher
from tests.support.api import Client
from tests.support.server import Server

CLIENTS = 8


def queries_a_second(client, queries):
    def ask_all(_):
        search = Searcher(client)
        for text in queries:
            search(text)

    began = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as clients:
        list(clients.map(ask_all, range(CLIENTS)))
    return CLIENTS * len(queries) / (time.perf_counter() - began)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    queries = [query["text"] for query in records(folder, "queries")]
    with instant_embedder() as instant:
        for name, env in (("instant", instant), ("built-in", {})):
            with tempfile.TemporaryDirectory() as data, Server(data, env) as server:
                owner = Client(server.url, server.token).new_workspace()
                ingest(owner, records(folder, "corpus"), titles=True)
                key = owner.new_key("VIEWER")
                queries_a_second(key, queries[:10])
                print(f"{name}: {queries_a_second(key, queries):.0f} queries a second", flush=True)


if __name__ == "__main__":
    main()
