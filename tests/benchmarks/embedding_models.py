"""Compares local embedding models: how often search finds the answer, and what a passage costs.

python -m tests.benchmarks.embedding_models FOLDER MODEL...

The folder is one that `answer_quality` takes. Each model is a repository or a folder.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import fmean

from infra.models.local.descriptors import Task
from infra.models.local.embedding import LocalEmbeddingModel
from infra.models.local.store import stored_model
from retrieval import markup
from tests.benchmarks.answer_quality import load, questions, words
from tests.support.server import Server

DEPTHS = (1, 3, 10)


def found_within(client, asked, strategy):
    places = []
    for question in asked:
        texts = [
            words(markup.plain(p["text"]))
            for p in client.search(question["question"], strategy=strategy)
        ]
        holding = (
            at for at, t in enumerate(texts) if any(words(one) in t for one in question["any_of"])
        )
        places.append(next(holding, max(DEPTHS)))
    return ", ".join(f"{fmean(place < depth for place in places):.2f}" for depth in DEPTHS)


def cpu_seconds(name, texts):
    model = LocalEmbeddingModel(stored_model(name, Task.EMBEDDING))
    model.embed(texts[:1])
    began = time.process_time()
    model.embed(texts)
    return time.process_time() - began


def main():
    folder, models = Path(sys.argv[1]), sys.argv[2:]
    asked = [q for q in questions(folder) if q["any_of"] and not q["kind"].startswith("cross")]
    texts = [page.read_text()[:800] for page in sorted((folder / "pages").iterdir())]
    print("model", "SEMANTIC", "HYBRID", "CPU time, of the first's", sep="\t")
    for name in models:
        with (
            tempfile.TemporaryDirectory() as data,
            Server(data, {"CITEWELL_EMBEDDING_MODEL": name}) as server,
        ):
            client = load(server, folder)
            shares = [found_within(client, asked, one) for one in ("SEMANTIC", "HYBRID")]
        ratio = cpu_seconds(name, texts) / cpu_seconds(models[0], texts)
        print(name, *shares, f"{ratio:.1f}", sep="\t", flush=True)


if __name__ == "__main__":
    main()
