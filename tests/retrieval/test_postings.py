"""Blocks of postings, through the service, against statistics counted from scratch."""

import random

from tests.support.api import ok
from tests.support.server import wait_for

WORDS = ["ash", "birch", "cedar", "elm", "fir", "oak"]


def scores(client, word):
    asked = {"text": word, "strategy": "KEYWORD", "debug": True}
    stage = ok(client.post("retrieval/query", asked))["trace"]["stages"][0]
    return [candidate["score"] for candidate in stage["candidates"]]


def test_an_index_that_was_changed_scores_like_one_built_anew(remote):
    chance = random.Random(7)

    def text(sections):
        return "\n\n".join(
            f"# 1\n\n{' '.join(chance.choices(WORDS, k=chance.randint(1, 9)))}"
            for _ in range(sections)
        )

    # The first is longer than a block, so the others share a block with its end.
    texts = {"a": text(1100), "b": text(30), "c": text(30), "d": text(30)}
    ids = {name: remote.add(body, external_id=name) for name, body in texts.items()}
    texts["a"], texts["c"] = text(40), text(20)
    remote.add_all([{"text": texts[name], "external_id": name} for name in "ac"])
    ok(remote.delete(f"documents/{ids['b']}"))
    del texts["b"]

    anew = remote.new_workspace()
    anew.add_all([{"text": body} for body in texts.values()])
    wait_for(lambda: scores(remote, "oak") == scores(anew, "oak"), "the purge")
    assert all(scores(remote, word) == scores(anew, word) != [] for word in WORDS)
