from concurrent.futures import ThreadPoolExecutor

from tests.support.api import ok, refusal
from tests.support.server import wait_for

FULL = (403, "QUOTA_EXCEEDED")


def set_quota(client, storage_bytes=None, monthly_tokens=None):
    path = f"/v1/instance/workspaces/{client.workspace_id}/quota"
    limits = {"storage_bytes": storage_bytes, "monthly_tokens": monthly_tokens}
    return client.request("PUT", path, limits, headers={"If-Match": "*"})


def test_every_way_in_counts_against_storage_until_it_is_deleted(owner):
    ok(set_quota(owner, storage_bytes=100))
    assert set_quota(owner.new_key("OWNER")).status_code == 404
    document_id = owner.add("x" * 60, external_id="x")
    upload = ok(owner.post("uploads", {"filename": "a.txt", "size_bytes": 40}))
    assert ok(owner.get("quota"))["storage_bytes_used"] == 100
    for response in (
        owner.post("uploads", {"filename": "a.txt", "size_bytes": 1}),
        owner.post("documents", files={"file": ("a.txt", b"y")}),
        owner.post("document-batches", {"documents": [{"text": "y"}]}),
    ):
        assert refusal(response) == FULL
    # Neither of these adds a byte.
    assert owner.add("x" * 60, external_id="x") == document_id
    ok(owner.request("PUT", upload["target"]["url"], content=b"z" * 40))
    ok(owner.post(f"uploads/{upload['id']}/complete"))

    ok(owner.delete(f"documents/{document_id}"))
    wait_for(lambda: ok(owner.get("quota"))["storage_bytes_used"] == 40)
    owner.add("y" * 60)


def test_racing_uploads_cannot_pass_the_quota(owner):
    ok(set_quota(owner, storage_bytes=100))
    batch = {"documents": [{"text": "x" * 30}]}
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda _: owner.post("document-batches", batch), range(8))
    assert sorted(reply.status_code for reply in replies) == [202] * 3 + [403] * 5


def test_when_the_tokens_are_spent_no_provider_is_called(remote, provider):
    remote.add("The warranty on the pump lasts three years.")
    question = "How long does the warranty on the pump last?"
    before = ok(remote.get("quota"))["monthly_tokens_used"]
    assert remote.ask(question)["mode"] == "GENERATED"
    used = ok(remote.get("quota"))["monthly_tokens_used"]
    assert used > before + 18 > 18

    ok(set_quota(remote, monthly_tokens=used))
    provider.reset()
    answer = remote.ask(question)
    assert (answer["mode"], answer["warnings"][-1]["code"]) == ("EXTRACTIVE", "QUOTA_EXCEEDED")
    assert remote.finished(remote.submit("More.")["job"])["error"]["code"] == "QUOTA_EXCEEDED"
    assert (provider.chats, provider.embedded) == ([], [])
    denied = remote.items("audit-events", action="PROVIDER_CALL", outcome="DENIED")
    assert denied[0]["details"]["reason"] == "TOKEN_QUOTA"
