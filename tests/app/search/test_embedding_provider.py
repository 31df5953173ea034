import threading

import pytest

from tests.support.api import Client, ok
from tests.support.server import Server, wait_for


@pytest.mark.parametrize("dimensions", [8, 384, 3072, 4096])
def test_the_dimension_is_discovered(remote, provider, dimensions):
    provider.dimensions = dimensions
    ids = remote.add_all([{"text": "Lighthouse keepers."}, {"text": "Marmalade."}])
    assert remote.found("marmalade", strategy="SEMANTIC") == ids[::-1]


def test_vectors_of_another_size_are_never_compared(remote, provider):
    document_id = remote.add("Marmalade.")
    provider.dimensions += 1
    assert remote.found("marmalade", strategy="SEMANTIC") == []
    assert remote.found("marmalade") == [document_id]


def test_a_new_model_reindexes_in_the_background_while_search_goes_on(tmp_path, provider):
    provider.dimensions = 384  # As the local model's, so that only the name tells them apart.
    release = threading.Event()

    def semantic_stage():
        found = ok(client.post("retrieval/query", {"text": "marmalade", "debug": True}))
        assert found["results"][0]["document_id"] == document_id
        [stage] = [stage for stage in found["trace"]["stages"] if stage["name"] == "semantic"]
        return len(stage["candidates"]), [warning["code"] for warning in found["warnings"]]

    with Server(tmp_path) as server:
        client = Client(server.url, server.token).new_workspace()
        document_id, _ = client.add_all([{"text": "Marmalade jars."}, {"text": "Tall jars."}])
        for dimensions in (384, 768):
            server.stop()
            server.env.update(provider.env())
            release.clear()
            provider.dimensions = dimensions
            provider.before_embedding = lambda inputs: "jars" in inputs[0] and not release.wait(120)
            server.start()
            wait_for(lambda: ok(client.get("index"))["status"] == "REINDEXING")
            assert ok(client.get("index"))["progress"] == 0
            assert semantic_stage() == (0, ["REINDEXING"])
            assert client.found("marmalade", strategy="SEMANTIC") == [document_id]
            assert {document["status"] for document in client.items("documents")} == {"READY"}
            release.set()
            wait_for(lambda: semantic_stage() == (2, []))
            assert ok(client.get("index"))["progress"] == 1


def test_a_document_above_the_ceiling_is_indexed_for_keywords_only(remote, provider):
    remote.add("The canteen opens at noon.")
    document_id = remote.add("The merger codename is heron.", sensitivity="CONFIDENTIAL")
    path = f"documents/{document_id}"
    assert [warning["code"] for warning in ok(remote.get(path))["warnings"]] == ["KEYWORDS_ONLY"]
    assert remote.found("merger codename")[0] == document_id
    assert "heron" not in provider.received
    ok(remote.patch(path, {"sensitivity": "INTERNAL"}))
    wait_for(lambda: not ok(remote.get(path))["warnings"])
    assert remote.found("heron", strategy="SEMANTIC")[0] == document_id


def test_search_goes_on_by_keywords_while_the_provider_is_down(remote, provider):
    document_id = remote.add("Marmalade.")
    provider.before_embedding = lambda inputs: 503
    found = ok(remote.post("retrieval/query", {"text": "marmalade"}))
    assert [passage["document_id"] for passage in found["results"]] == [document_id]
    assert [warning["code"] for warning in found["warnings"]] == ["SEMANTIC_SEARCH_UNAVAILABLE"]


def test_a_passing_fault_is_retried(remote, provider):
    faults = iter([429])
    provider.before_embedding = lambda inputs: next(faults, None)
    job = remote.finished(remote.submit("Marmalade.")["job"])
    assert (job["status"], job["attempts"], job["error"]) == ("SUCCEEDED", 2, None)


def test_a_refusal_fails_the_document_which_can_be_ingested_again(remote, provider):
    provider.before_embedding = lambda inputs: 401
    job = remote.finished(remote.submit("Marmalade.")["job"])
    assert (job["attempts"], job["error"]["code"]) == (1, "MODEL_PROVIDER_REFUSED")
    assert "provider-internal-detail" not in str(job)
    path = f"documents/{job['document_id']}"
    assert ok(remote.get(path))["status"] == "FAILED"
    provider.reset()
    remote.finished(ok(remote.post(f"{path}/ingestion-jobs")))
    assert ok(remote.get(path))["status"] == "READY"
