"""Query latency and vector recall as a workspace grows, beside the usual recipe in bare SQL.

python -m tests.benchmarks.search_speed [--sizes 10000,100000] [--plot FILE] BEIR_FOLDER...

Passages are drawn from the collections' sentences, and queries are the collections' own.
"""

import argparse
import http.client
import json
import random
import re
import tempfile
import time
from itertools import islice
from pathlib import Path

import numpy as np
import psycopg

from tests.benchmarks.instant_embedder import instant_embedder, learn_words, vector_of
from tests.benchmarks.loading import SPACE, load
from tests.benchmarks.search_quality import records
from tests.support.api import Client, ok
from tests.support.server import Server

PASSAGES_PER_DOCUMENT = 10
QUERIES, RECALL_QUERIES = 300, 40
SHARES = {"RESTRICTED": 1, "CONFIDENTIAL": 0.1, "INTERNAL": 0.01, "PUBLIC": 0.001}

BASELINE = """
    WITH words AS (
        SELECT key, row_number() OVER () AS rank FROM (
            SELECT key FROM baseline,
                CAST(replace(plainto_tsquery('english', %(text)s)::text, '&', '|') AS tsquery) q
            WHERE words @@ q ORDER BY ts_rank_cd(words, q) DESC LIMIT 100) best
    ), meaning AS (
        SELECT chunk_key AS key, row_number() OVER () AS rank FROM (
            SELECT chunk_key FROM embeddings WHERE width = 384
            ORDER BY vector::halfvec(384) <#> %(vector)s::halfvec LIMIT 100) best
    )
    SELECT key, sum(1.0 / (60 + rank)) AS score
    FROM (TABLE words UNION ALL TABLE meaning) both_halves
    GROUP BY key ORDER BY score DESC LIMIT 10
"""
READABLE = "SELECT id FROM documents WHERE workspace_id = %s AND sensitivity = ANY (%s)"
VECTORS = """
    SELECT document_id, (SELECT halfvec_send(vector) FROM embeddings e
        WHERE (e.workspace_id, e.chunk_key) = (c.workspace_id, c.key))
    FROM chunks c WHERE workspace_id = %s
"""


class Searcher:
    """A thin client, so that the time measured is the server's."""

    def __init__(self, client):
        self._connection = http.client.HTTPConnection(client.url.removeprefix("http://"))
        self._path = f"/v1/workspaces/{client.workspace_id}/retrieval/query"
        self._headers = {
            "Authorization": f"Bearer {client.token}",
            "Content-Type": "application/json",
        }

    def __call__(self, text):
        self._connection.request(
            "POST", self._path, json.dumps({"text": text}).encode(), self._headers
        )
        response = self._connection.getresponse()
        assert response.status == 200, response.read()
        return response.read()


def documents(sentences, chance):
    """Each passage mixes three runs of neighbouring sentences, so it has a few topics."""
    for number in range(10**9):
        starts = [chance.sample(range(len(sentences)), 3) for _ in range(PASSAGES_PER_DOCUMENT)]
        parts = (
            " ".join(s for at in three for s in sentences[at : at + 2])[:900] for three in starts
        )
        level = next(
            name for name, share in reversed(SHARES.items()) if number % round(1 / share) == 0
        )
        yield level, list(parts)


def grow(server, client, database, source, passages):
    """The graph is rebuilt after loading, which is quicker than keeping it up."""
    [(definition,)] = database.execute("SELECT pg_get_indexdef('embeddings_hnsw_384'::regclass)")
    database.execute("DROP INDEX embeddings_hnsw_384")
    load(server, client.workspace_id, islice(source, passages // PASSAGES_PER_DOCUMENT))
    database.execute(definition)
    database.execute(
        "INSERT INTO baseline SELECT key, to_tsvector('english', text) FROM chunks"
        " WHERE workspace_id = %s AND key > (SELECT coalesce(max(key), -1) FROM baseline)",
        [client.workspace_id],
    )
    database.execute("VACUUM ANALYZE")
    database.execute("CHECKPOINT")


def percentiles(search, queries):
    times = []
    for text in queries:
        began = time.perf_counter()
        search(text)
        times.append((time.perf_counter() - began) * 1000)
    return np.percentile(times, [50, 95]).round(1).tolist()


def recall(client, database, queries, levels):
    """A result counts if it is as near as the tenth of an exact scan."""
    readable = {row[0] for row in database.execute(READABLE, [client.workspace_id, levels])}
    rows = database.execute(VECTORS, [client.workspace_id], binary=True)
    vectors = np.array([np.frombuffer(v, ">f2", offset=4) for d, v in rows if d in readable], "f4")
    hits = 0
    for text in queries:
        tenth = np.sort(vectors @ vector_of(text))[-10]
        found = ok(
            client.post("retrieval/query", {"text": text, "strategy": "SEMANTIC", "debug": True})
        )
        assert len(found["results"]) == 10
        [stage] = [stage for stage in found["trace"]["stages"] if stage["name"] == "semantic"]
        hits += sum(candidate["score"] >= tenth - 2e-4 for candidate in stage["candidates"][:10])
    return round(hits / 10 / len(queries), 3)


def plot(rows, path):
    import matplotlib.pyplot as plt

    sizes, ours, baseline = zip(*rows, strict=True)
    figure, axes = plt.subplots(figsize=(6, 3.2), layout="constrained")
    axes.loglog(sizes, baseline, "o-", color="grey", label="Bare SQL: ts_rank_cd and HNSW")
    axes.loglog(sizes, ours, "o-", label="Citewell, the whole HTTP query")
    axes.set(xlabel="Passages", ylabel="p95, ms")
    axes.legend()
    figure.savefig(path, dpi=110, metadata={"Software": None})


def workspace(admin, name):
    kept = [found for found in admin.items("/v1/workspaces") if found["name"] == name]
    return admin.within(kept[0]["id"]) if kept else admin.new_workspace(name)


def run(server, database, sentences, queries, sizes, baseline_queries):
    def baseline(text):
        database.execute(
            BASELINE, {"text": text, "vector": SPACE.literal(vector_of(text))}
        ).fetchall()

    queries, warm_up = queries[:QUERIES], queries[QUERIES:]
    source = documents(sentences, random.Random(0))
    large, small = (workspace(Client(server.url, server.token), n) for n in ("large", "small"))
    two, alone, rows = [next(source), next(source)], "not measured", []
    if not small.items("documents"):
        load(server, small.workspace_id, iter(two))
        alone = percentiles(Searcher(small), queries[:100])
    kept = database.execute("SELECT FROM documents WHERE workspace_id = %s", [large.workspace_id])
    source, loaded = islice(source, kept.rowcount, None), kept.rowcount * PASSAGES_PER_DOCUMENT
    for size in sizes:
        if size > loaded:
            grow(server, large, database, source, size - loaded)
            loaded = size
        [(count,)] = database.execute("SELECT count(*) FROM baseline")
        search = Searcher(large.new_key("VIEWER", "RESTRICTED"))
        # Loading has emptied the caches. Other queries than those measured fill them again.
        percentiles(search, warm_up)
        ours = percentiles(search, queries)
        percentiles(baseline, warm_up[: baseline_queries // 5])
        theirs = percentiles(baseline, queries[:baseline_queries])
        print(f"{count} passages: p50, p95 {ours} ms; baseline {theirs}", flush=True)
        rows.append((count, ours[1], theirs[1]))
    for table in ("postings", "embeddings", "chunks"):
        [(size,)] = database.execute("SELECT pg_total_relation_size(%s)", [table])
        print(f"{table}: {size // count} bytes a passage")
    for at, (level, share) in enumerate(SHARES.items()):
        reader = large.new_key("CURATOR", level)
        found = recall(reader, database, queries[:RECALL_QUERIES], list(SHARES)[at:])
        times = percentiles(Searcher(reader), queries[:40])
        print(f"reading {share:.1%}: recall {found}, p50, p95 {times} ms", flush=True)
    found = recall(small, database, queries[:RECALL_QUERIES], list(SHARES))
    times = percentiles(Searcher(small), queries[:100])
    print(f"small tenant: recall {found}, p50, p95 {times} ms; alone {alone}")
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--sizes", default="10000,100000")
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--data-dir", type=Path, help="keeps the instance, for another run")
    parser.add_argument("--baseline-queries", type=int, default=100)
    parser.add_argument("--random-vectors", action="store_true", help="the worst case for HNSW")
    options = parser.parse_args()
    texts = (
        document["text"] for folder in options.folders for document in records(folder, "corpus")
    )
    sentences = [
        sentence for text in texts for sentence in re.split(r"(?<=\.) ", " ".join(text.split()))
    ]
    queries = [query["text"] for folder in options.folders for query in records(folder, "queries")]
    queries = random.Random(0).sample(queries, len(queries))
    if not options.random_vectors:
        learn_words(sentences)
    with (
        instant_embedder() as env,
        tempfile.TemporaryDirectory() as scratch,
        Server(
            options.data_dir or scratch, {**env, "CITEWELL_EMBEDDING_MAX_SENSITIVITY": "RESTRICTED"}
        ) as server,
        psycopg.connect(
            server.owner_database_url, autocommit=True, prepare_threshold=None
        ) as database,
    ):
        database.execute("SET maintenance_work_mem = '3GB'; SET hnsw.ef_search = 200")
        database.execute(
            "CREATE TABLE IF NOT EXISTS baseline (key bigint PRIMARY KEY, words tsvector)"
        )
        database.execute("CREATE INDEX IF NOT EXISTS baseline_words ON baseline USING gin (words)")
        sizes = [int(size) for size in options.sizes.split(",")]
        rows = run(server, database, sentences, queries, sizes, options.baseline_queries)
    if options.plot:
        plot(rows, options.plot)


if __name__ == "__main__":
    main()
