"""Starting evaluation runs and waiting for them."""

from tests.support.api import ok
from tests.support.server import wait_for


def start(client, cases=None, kind="RETRIEVAL", **options):
    return ok(client.post("evaluation-runs", {"kind": kind, "cases": cases, **options}), 202)


def ended(client, run):
    def current():
        found = ok(client.get(f"evaluation-runs/{run['id']}"))
        return found["finished_at"] and found

    return wait_for(current, "the evaluation to end")


def evaluate(client, cases=None, **options):
    return ended(client, start(client, cases, **options))


def results(client, run, **params):
    return client.items(f"evaluation-runs/{run['id']}/results", **params)
