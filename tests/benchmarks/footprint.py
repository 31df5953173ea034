"""Time to ready and idle memory of `citewell serve`: python -m tests.benchmarks.footprint

Times are also given as ratios to a process that only imports the libraries and loads the model.
"""

import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import psutil

from tests.support.api import Client
from tests.support.pdfs import make_pdf
from tests.support.server import Server

BARE = (
    "import fastapi, uvicorn, sqlalchemy, psycopg, dramatiq;"
    "from infra.models.local.embedding import LocalEmbeddingModel as Model; Model().embed(['a'])"
)
# A parser process ends after a minute without work.
SETTLE_SECONDS = 75
PARTS = {"app.api_process": "API", "app.worker_process": "worker", "serve": "supervisor"}


def seconds(work):
    began = time.monotonic()
    work()
    return time.monotonic() - began


def memory(server):
    """Proportional set sizes, so that what processes share counts once."""
    sizes = Counter()
    for process in (psutil.Process(server.process.pid), *server.descendants()):
        named = [PARTS[word] for word in process.cmdline() if word in PARTS]
        sizes[named[0] if named else process.name()] += process.memory_full_info().pss / 1e6
    return f"{sizes.total():.0f} MB: " + ", ".join(f"{n} {mb:.0f}" for n, mb in sizes.items())


def main():
    with tempfile.TemporaryDirectory() as folder:
        server = Server(Path(folder, "data"), {"XDG_CACHE_HOME": f"{folder}/cache"})
        try:
            for start in ("first", "second", "third"):
                server.stop()
                bare = seconds(lambda: subprocess.run([sys.executable, "-c", BARE], check=True))
                took = seconds(server.start)
                print(f"{start} start: {took:.1f} s, {took / bare:.1f} times the baseline")
            time.sleep(5)
            print("idle after starting:", memory(server))
            client = Client(server.url, server.token).new_workspace()
            client.upload("leave.pdf", make_pdf(["Staff get 25 days of paid leave."]))
            client.ask("How much paid leave do staff get?")
            time.sleep(SETTLE_SECONDS)
            print("idle after a PDF and a question:", memory(server))
        finally:
            server.stop()


if __name__ == "__main__":
    main()
