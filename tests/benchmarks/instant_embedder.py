"""An OpenAI-compatible embedding server that costs almost nothing, in its own process.

A text's vector is the sum of its words' vectors, so similar texts lie close. Words get random
vectors, unless `learn_words` has given them the built-in model's.
"""

import json
import multiprocessing
import os
import re
import zlib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np

from infra.models.local.embedding import LocalEmbeddingModel

DIMENSIONS = 384
_WORDS = 2**15
_LEARNED = 12_000


@cache
def _table():
    return np.random.default_rng(0).standard_normal((_WORDS, DIMENSIONS), np.float32)


def _slots(text):
    return {zlib.crc32(word.encode()) % _WORDS for word in re.findall(r"\w{4,}", text.lower())}


def learn_words(texts):
    """Real vectors have far fewer degrees of freedom than random ones, which suits a graph."""
    counts = Counter(word for text in texts for word in set(re.findall(r"\w{4,}", text.lower())))
    # Where words share a slot, the commonest has it.
    words = {_slots(word).pop(): word for word, _ in reversed(counts.most_common(_LEARNED))}
    model = LocalEmbeddingModel()
    with ThreadPoolExecutor(os.cpu_count()) as cores:
        vectors = np.concatenate(list(cores.map(lambda word: model.embed([word]), words.values())))
    _table()[:] *= 1e-3
    _table()[list(words)] = vectors - vectors.mean(axis=0)


def vector_of(text):
    vector = _table()[list(_slots(text) or [0])].sum(axis=0)
    return vector / np.linalg.norm(vector)


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_POST(self):
        texts = json.loads(self.rfile.read(int(self.headers["Content-Length"])))["input"]
        whole = [(vector_of(text) * 10_000).astype(int).tolist() for text in texts]
        body = json.dumps({"data": [{"index": n, "embedding": v} for n, v in enumerate(whole)]})
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body.encode())


@contextmanager
def instant_embedder():
    """Yields the settings that point an instance at it."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        process = multiprocessing.get_context("fork").Process(target=server.serve_forever)
        process.start()
        try:
            yield {
                "CITEWELL_EMBEDDING_BASE_URL": f"http://127.0.0.1:{server.server_port}/v1",
                "CITEWELL_EMBEDDING_MODEL": "instant",
            }
        finally:
            process.kill()
