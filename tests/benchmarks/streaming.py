"""Many answers at once through a default nginx, and the time to the first token.

python -m tests.benchmarks.streaming BEIR_FOLDER

The chat provider is scripted and answers at once. Embeddings come from the built-in model.
"""

import argparse
import http.client
import json
import random
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from uuid import uuid4

import numpy as np
import psutil

from tests.benchmarks.search_quality import ingest, records
from tests.benchmarks.search_speed import Searcher, percentiles
from tests.support.api import Client
from tests.support.nginx import nginx
from tests.support.provider import Provider
from tests.support.server import Server, wait_for

STREAMS, WORDS, DOCUMENTS, QUESTIONS = 200, 100, 300, 40
ENDINGS = ("response.completed", "run.failed")


def events(client, path, question=None, after=0):
    """A thin client. Closing the generator drops the connection."""
    headers = {
        "Authorization": f"Bearer {client.token}",
        "Accept": "text/event-stream",
        "Content-Type": "application/json",
        "Idempotency-Key": str(uuid4()),
        "Last-Event-ID": str(after),
    }
    body = question and json.dumps({"content": question}).encode()
    address = f"/v1/workspaces/{client.workspace_id}/conversations/{path}"
    with closing(http.client.HTTPConnection(client.url.removeprefix("http://"))) as connection:
        connection.request("POST" if question else "GET", address, body, headers)
        with connection.getresponse() as response:
            assert response.status == 200, response.read()
            yield from (json.loads(line[5:]) for line in response if line.startswith(b"data:"))


def follow(client, conversation, question, chance):
    """It hangs up and resumes every few events. Returns them all, and the number of resumptions."""
    stream, seen, resumed = events(client, f"{conversation}/messages", question), [], 0
    while True:
        with closing(stream):
            seen += islice(stream, chance.randint(3, 20))
        if seen[-1]["type"] in ENDINGS:
            return seen, resumed
        path, resumed = f"{conversation}/events?run_id={seen[0]['run_id']}", resumed + 1
        stream = events(client, path, after=seen[-1]["sequence"])


def memory(*pids):
    return sum(psutil.Process(pid).memory_info().rss for pid in pids)


def many_at_once(server, client, provider, questions):
    words, all_open = [f" w{number}" for number in range(WORDS)], threading.Event()
    provider.script = ["Start", all_open, *(step for word in words for step in (0.1, word))]
    provider.chats.clear()
    pids = server.api_pid(), server.worker_pid()
    conversations, before = [client.new_conversation() for _ in range(STREAMS)], memory(*pids)
    with ThreadPoolExecutor(STREAMS) as pool:
        following = [
            pool.submit(follow, client, conversation, questions[at], random.Random(at))
            for at, conversation in enumerate(conversations)
        ]
        wait_for(lambda: len(provider.chats) == STREAMS, "every run to reach the provider")
        time.sleep(2)
        each, began = (memory(*pids) - before) / STREAMS, time.perf_counter()
        all_open.set()
        followed = [future.result() for future in following]
    whole = sum(
        [event["sequence"] for event in seen] == list(range(1, len(seen) + 1))
        and "".join(event.get("text", "") for event in seen) == "Start" + "".join(words)
        and seen[-1]["type"] == "response.completed"
        for seen, _ in followed
    )
    print(
        f"{whole} of {STREAMS} streams whole and in order:"
        f" {sum(len(seen) for seen, _ in followed)} events,"
        f" {sum(resumed for _, resumed in followed)} reconnections,"
        f" {time.perf_counter() - began:.1f} s for {WORDS / 10:.0f} s of writing;"
        f" {each / 1000:.0f} kB each in the API and the worker",
        *(seen[-1]["error"]["code"] for seen, _ in followed if "error" in seen[-1]),
        flush=True,
    )


def first_token(client, questions):
    """Medians and p95s in milliseconds: of a search alone, and from asking to the first token."""
    times = []
    for question in questions:
        path, began = f"{client.new_conversation()}/messages", time.perf_counter()
        stream = events(client, path, question)
        next(event for event in stream if event["type"] == "response.delta")
        times.append((time.perf_counter() - began) * 1000)
        assert list(stream)[-1]["mode"] == "GENERATED"
    return percentiles(Searcher(client), questions), np.percentile(times, [50, 95]).round().tolist()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    corpus = list(records(parser.parse_args().folder, "corpus"))
    questions = [document["title"] for document in corpus[:DOCUMENTS]]
    with ExitStack() as stack:
        provider = stack.enter_context(closing(Provider()))
        env = {name: value for name, value in provider.env().items() if "CHAT" in name}
        data = stack.enter_context(tempfile.TemporaryDirectory())
        server = stack.enter_context(Server(data, {**env, "CITEWELL_DATABASE_POOL_SIZE": "10"}))
        owner = Client(server.url, server.token).new_workspace()
        ingest(owner, corpus[:DOCUMENTS], titles=True)
        client = owner.new_key()
        client.url = stack.enter_context(nginx(server.url))
        first_token(client, questions[-10:])
        print("idle: search, first token", *first_token(client, questions[:QUESTIONS]), flush=True)
        many_at_once(server, client, provider, questions)

        provider.reset()
        for first in range(DOCUMENTS, min(len(corpus), DOCUMENTS + 2000), 500):
            batch = [{"text": document["text"]} for document in corpus[first : first + 500]]
            owner.post("document-batches", {"documents": batch})
        print("ingesting: search, first token", *first_token(client, questions[:QUESTIONS]))
        assert owner.get("documents", status="INGESTING", limit=1).json()["items"]


if __name__ == "__main__":
    main()
