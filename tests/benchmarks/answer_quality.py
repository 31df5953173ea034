"""How often an answer with no chat model helps, through the HTTP API.

python -m tests.benchmarks.answer_quality [--multilingual] [--cpu] [--every N] FOLDER...

A folder has `pages/` or `corpus.jsonl.gz`, and `questions.jsonl`, whose `any_of` lists the phrases
that a useful answer may contain. An answer is useful if its first 800 characters hold one, going
by words alone. A folder with `queries.jsonl` and `qrels.tsv` is asked with each question's history,
and there an answer is useful if it cites a relevant passage.
"""

import argparse
import json
import re
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from statistics import fmean, quantiles

import psutil

from tests.benchmarks.search_quality import cases, ingest, records, wait_until_ingested
from tests.support.api import Client, ok
from tests.support.server import Server, wait_for

READ = 800
ROLES = {"user": "USER", "agent": "ASSISTANT"}


def words(text):
    return " " + " ".join(re.findall(r"\w+", text.casefold())) + " "


def load(server, folder, *, multilingual=False):
    client = Client(server.url, server.token).new_workspace()
    if multilingual:
        ok(client.patch("retrieval/settings", {"multilingual": True}))
        wait_for(lambda: ok(client.get("index"))["status"] == "READY")
    if not (folder / "pages").is_dir():
        ingest(client, records(folder, "corpus"), titles=True)
        return client
    for page in sorted((folder / "pages").iterdir()):
        ok(client.post("documents", files={"file": (page.name, page.read_bytes())}))
    wait_until_ingested(client)
    return client


def questions(folder):
    if (folder / "questions.jsonl").exists():
        return records(folder, "questions")
    relevant = {case["id"]: list(case["relevant"]) for case in cases(folder)}
    return [
        {
            "question": query["text"],
            "history": query.get("history", []),
            "kind": "fact" if query["_id"] in relevant else "unanswerable",
            "relevant": relevant.get(query["_id"], []),
        }
        for query in records(folder, "queries")
        if query.get("answerability") != "UNDERSPECIFIED"
    ]


def ask(client, question):
    said = [
        {"role": ROLES[t["speaker"]], "content": t["text"]} for t in question.get("history", ())
    ]
    conversation = client.new_conversation(**({"messages": said} if said else {}))
    answer = client.ask(question["question"], conversation)
    assert answer["type"] == "response.completed", answer
    return answer


def is_useful(question, answer):
    if answer["outcome"] != "ANSWERED":
        return False
    if "relevant" in question:
        return any(c["source"]["external_id"] in question["relevant"] for c in answer["citations"])
    return any(words(phrase) in words(answer["content"][:READ]) for phrase in question["any_of"])


def shares(asked, answers):
    found = defaultdict(list)
    for question, answer in zip(asked, answers, strict=True):
        prefix = "other language: " if question["kind"].startswith("cross") else ""
        declined = answer["outcome"] == "NO_EVIDENCE"
        if question["kind"].endswith("unanswerable"):
            found[f"{prefix}unanswerable and declined"].append(declined)
        else:
            found[f"{prefix}useful"].append(is_useful(question, answer))
            found[f"{prefix}declined although answerable"].append(declined)
    return {name: (fmean(values), len(values)) for name, values in found.items()}


def ask_all(client, asked):
    with ThreadPoolExecutor(3) as pool:
        return list(pool.map(lambda question: ask(client, question), asked))


def cpu_seconds(server):
    total = 0
    for process in server.descendants():
        with suppress(psutil.Error):
            total += sum(process.cpu_times()[:4])
    return total


def ask_one_by_one(server, client, asked):
    """Print the CPU time of the API, the worker and Postgres together."""
    answers, spent = [], []
    for question in asked:
        before = cpu_seconds(server)
        answers.append(ask(client, question))
        spent.append(cpu_seconds(server) - before)
    cuts = quantiles(spent, n=20)
    print(f"  CPU seconds an answer: p50 {cuts[9]:.2f}, p95 {cuts[18]:.2f}")
    return answers


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--multilingual", action="store_true")
    parser.add_argument("--cpu", action="store_true", help="ask one at a time, and measure")
    parser.add_argument("--every", type=int, default=1, help="ask only every Nth question")
    parser.add_argument("--kinds", default="", help="a pattern for the kinds of question to ask")
    parser.add_argument("--answers", type=argparse.FileType("w"), help="write each answer here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as data, Server(data) as server:
        for folder in options.folders:
            print(folder.name, flush=True)
            client = load(server, folder, multilingual=options.multilingual)
            asked = [q for q in questions(folder) if re.search(options.kinds, q["kind"])]
            asked = asked[:: options.every]
            answers = (
                ask_one_by_one(server, client, asked) if options.cpu else ask_all(client, asked)
            )
            for name, (share, count) in shares(asked, answers).items():
                print(f"  {name}: {share:.3f} of {count}", flush=True)
            for question, answer in zip(asked, answers, strict=True) if options.answers else ():
                print(json.dumps({**question, "answer": answer}), file=options.answers)


if __name__ == "__main__":
    main()
