from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.api import ok, refusal

BATCH = {"documents": [{"text": "Invoices are due in 30 days."}]}


def race(send, count=12):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(lambda _: send(), range(count)))


def test_the_designated_writes_require_a_key(owner):
    document = f"documents/{owner.add('Some text.')}"
    upload = ok(owner.post("uploads", {"filename": "a.txt", "size_bytes": 1}))
    for method, path in [
        ("POST", "uploads"),
        ("POST", f"uploads/{upload['id']}/complete"),
        ("POST", "documents"),
        ("POST", "document-batches"),
        ("POST", f"{document}/ingestion-jobs"),
        ("POST", f"conversations/{owner.new_conversation()}/messages"),
        ("DELETE", document),
    ]:
        assert refusal(owner.request(method, path, key=None)) == (400, "IDEMPOTENCY_KEY_REQUIRED")
    ok(owner.post("projects", {"name": "No key needed"}, key=None), 201)


def test_a_replay_returns_the_same_resource_however_the_json_is_spelt(owner):
    first = owner.post("projects", {"name": "A", "visibility": "MEMBERS"}, key="k")
    again = owner.post("projects", {"visibility": "MEMBERS", "name": "A"}, key="k")
    assert ok(again, 201) == ok(first, 201)
    assert again.headers["Idempotent-Replayed"] == "true"
    assert len(owner.items("projects")) == 1


def test_a_key_reused_for_other_input_conflicts(owner):
    ok(owner.post("documents", files={"file": ("a.txt", b"One.")}, key="k"))
    other = owner.post("documents", files={"file": ("a.txt", b"Two.")}, key="k")
    assert refusal(other) == (409, "IDEMPOTENCY_CONFLICT")
    first, second = owner.new_conversation(), owner.new_conversation()
    ok(owner.post(f"conversations/{first}/messages", {"content": "Hi"}, key="k"))
    elsewhere = owner.post(f"conversations/{second}/messages", {"content": "Hi"}, key="k")
    assert refusal(elsewhere) == (409, "IDEMPOTENCY_CONFLICT")


def test_keys_belong_to_one_principal_in_one_workspace(admin, owner):
    clients = [owner, owner.new_key(), admin.new_workspace()]
    replies = [ok(client.post("document-batches", BATCH, key="k")) for client in clients]
    assert len({reply["items"][0]["document"]["id"] for reply in replies}) == 3


def test_a_request_that_failed_leaves_its_key_free(owner):
    refused = owner.post("document-batches", {"documents": [{"text": "A", "readers": {}}]}, key="k")
    assert refused.status_code == 422
    ok(owner.post("document-batches", BATCH, key="k"), 202)


@pytest.mark.parametrize("way", ["batch", "form", "two-step"])
def test_concurrent_duplicates_make_one_document_and_keep_one_file(server, owner, way):
    upload = ok(owner.post("uploads", {"filename": "a.txt", "size_bytes": 5}))
    ok(owner.request("PUT", upload["target"]["url"], content=b"Hello"))
    send = {
        "batch": lambda: ok(owner.post("document-batches", BATCH, key="k"))["items"][0],
        "form": lambda: ok(owner.post("documents", files={"file": ("a.txt", b"Hi")}, key="k")),
        "two-step": lambda: ok(owner.post(f"uploads/{upload['id']}/complete", key="k")),
    }[way]
    replies = race(send)
    assert len({(reply["document"]["id"], reply["job"]["id"]) for reply in replies}) == 1
    assert owner.finished(replies[0]["job"])["status"] == "SUCCEEDED"
    assert len(owner.items("documents")) == 1
    files = list((server.data_dir / "objects" / owner.workspace_id).glob("files/*"))
    assert len(files) == (way != "batch")


def test_concurrent_duplicates_make_one_run_and_one_workspace(owner):
    path = f"conversations/{owner.new_conversation()}/messages"
    assert len(set(race(lambda: ok(owner.post(path, {"content": "Hi"}, key="k"))["id"]))) == 1
    key = owner.workspace_id
    created = race(lambda: ok(owner.post("/v1/workspaces", {"name": "Once"}, key=key))["id"])
    assert len(set(created)) == 1


def test_a_retried_deletion_succeeds_again(owner):
    path = f"documents/{owner.add('Some text.')}"
    assert [owner.delete(path, key=key).status_code for key in "kkx"] == [204, 204, 404]
