"""Ingestion from upload to ready: against the bare embedding model, and with an instant one.

python -m tests.benchmarks.ingestion_speed PDF_FOLDER BEIR_FOLDER [--only instant|local]
"""

import argparse
import os
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import psycopg

from infra.models.local.embedding import LocalEmbeddingModel
from retrieval.indexed_text import indexed_text
from tests.benchmarks.instant_embedder import instant_embedder
from tests.benchmarks.search_quality import ingest, records
from tests.support.api import Client, ok
from tests.support.pdfs import make_pdf
from tests.support.server import Server

BATCH = 5000
BARE_SAMPLE = 600


@contextmanager
def peak_memory(pid):
    """The most that the process and its children held together."""
    peak, done = [0], threading.Event()

    def watch():
        while not done.wait(0.25):
            with suppress(psutil.Error):
                family = [psutil.Process(pid), *psutil.Process(pid).children()]
                peak[0] = max(peak[0], sum(process.memory_info().rss for process in family))

    threading.Thread(target=watch).start()
    try:
        yield peak
    finally:
        done.set()


def upload(client, path):
    accepted = ok(client.post("documents", files={"file": (path.name, path.read_bytes())}))
    while not ok(client.get(f"ingestion-jobs/{accepted['job']['id']}"))["finished_at"]:
        time.sleep(0.2)
    return ok(client.get(f"documents/{accepted['document']['id']}"))["page_count"]


def bare_seconds(server, client, model):
    """What the model alone takes for the same passages on every core, from an even sample."""
    with psycopg.connect(server.owner_database_url) as connection:
        query = "SELECT context, text FROM chunks WHERE workspace_id = %s ORDER BY key"
        texts = [indexed_text("", *row) for row in connection.execute(query, [client.workspace_id])]
    sample = texts[:: max(1, len(texts) // BARE_SAMPLE)]
    began = time.perf_counter()
    with ThreadPoolExecutor(os.cpu_count()) as cores:
        list(cores.map(lambda text: model.embed([text]), sample))
    return (time.perf_counter() - began) * len(texts) / len(sample)


def measure(env, pdfs, corpus, model):
    work = [(path.name, "pages", lambda client, path=path: upload(client, path)) for path in pdfs]
    work.append(("batch", "documents", lambda c: ingest(c, corpus, titles=True) or len(corpus)))
    with tempfile.TemporaryDirectory() as data, Server(data, env) as server:
        admin = Client(server.url, server.token)
        admin.new_workspace().upload(
            "warm.pdf", make_pdf(["This loads the parser and the models."])
        )
        for name, unit, run in work:
            client = admin.new_workspace()
            with peak_memory(server.worker_pid()) as peak:
                began = time.perf_counter()
                count = run(client)
                seconds = time.perf_counter() - began
            figures = [f"{count} {unit}", f"{count / seconds:.1f}/s", f"worker {peak[0] >> 20} MiB"]
            if model:
                figures.append(f"{bare_seconds(server, client, model) / seconds:.2f} of bare")
            print("local" if model else "instant", name, *figures, sep="\t", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pdfs", type=Path)
    parser.add_argument("collection", type=Path)
    parser.add_argument("--only", choices=["instant", "local"])
    options = parser.parse_args()
    pdfs = sorted(options.pdfs.glob("*.pdf"), key=lambda path: path.stat().st_size)
    corpus = records(options.collection, "corpus")[:BATCH]
    if options.only != "local":
        with instant_embedder() as env:
            measure(env, pdfs, corpus, None)
    if options.only != "instant":
        measure({}, pdfs, corpus, LocalEmbeddingModel())


if __name__ == "__main__":
    main()
