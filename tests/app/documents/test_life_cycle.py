import threading

from tests.support.api import ok
from tests.support.server import wait_for


def paragraph(n):
    return " ".join(f"Clause {n}.{part} sets out duty {n * 7 + part} in full." for part in range(8))


def test_unchanged_passages_are_not_embedded_again(remote, provider):
    paragraphs = [paragraph(n) for n in range(40)]
    document_id = remote.add("\n\n".join(paragraphs), external_id="terms")
    passages = len(provider.embedded)
    assert passages > 8
    provider.reset()
    # An insertion near the start moves every later offset.
    paragraphs.insert(2, "A new clause about kestrels.")
    paragraphs[30] = paragraphs[30].replace("duty", "heron", 1)
    text = "\n\n".join(paragraphs)
    remote.add(text, external_id="terms")
    assert len(provider.embedded) <= 3
    assert all(word in str(provider.embedded) for word in ("kestrels", "heron"))

    found = remote.search("clause", strategy="SEMANTIC", limit=100)
    assert {passage["document_id"] for passage in found} == {document_id}
    in_order = sorted(found, key=lambda passage: passage["locator"]["start"])
    assert " ".join(passage["text"] for passage in in_order).split() == text.split()
    for passage in found:
        remote.assert_exact(passage["text"], passage)


def test_one_bad_text_in_a_batch_fails_alone(remote, provider):
    provider.before_embedding = lambda inputs: 400 if "poison" in str(inputs) else None
    texts = ["First.", " ", "Second.", "A poison pill.", "Third."]
    items = ok(remote.post("document-batches", {"documents": [{"text": t} for t in texts]}))[
        "items"
    ]
    jobs = [remote.finished(item["job"]) for item in items]
    assert [job["error"] and job["error"]["code"] for job in jobs] == [
        None,
        "NO_TEXT",
        None,
        "MODEL_PROVIDER_REFUSED",
        None,
    ]
    assert {job["attempts"] for job in jobs} == {1}


def test_classes_stay_apart_within_a_batch(remote, provider):
    remote.add_all([{"text": "Open words."}, {"text": "Heron.", "sensitivity": "RESTRICTED"}])
    assert provider.embedded == ["Open words."]


def test_a_backlog_does_not_hold_up_another_workspace(remote, provider):
    release = threading.Event()
    provider.before_embedding = lambda inputs: "Backlog" in inputs[0] and not release.wait(120)
    backlog = [{"text": f"Backlog item {n}."} for n in range(500)]
    last = ok(remote.post("document-batches", {"documents": backlog}))["items"][-1]["job"]
    try:
        wait_for(lambda: provider.embedded)
        remote.new_workspace().add("A single upload.")
        assert ok(remote.get(f"ingestion-jobs/{last['id']}"))["status"] == "QUEUED"
    finally:
        release.set()
    wait_for(lambda: not remote.items("documents", status="INGESTING", limit=200))


def test_deleting_a_workspace_hides_and_then_erases_all_of_it(
    admin, owner, database, stored_anywhere
):
    marker = "tapir-3318"
    neighbour = admin.new_workspace()
    kept = neighbour.add("The gate is green.")
    ok(owner.patch("", {"name": marker}))
    ok(owner.post("projects", {"name": marker}))
    ok(owner.post("api-keys", {"name": marker, "role": "VIEWER"}))
    key = owner.new_key("ADMIN")
    owner.upload(f"{marker}.txt", f"The gate code is {marker}.".encode())
    upload = ok(owner.post("uploads", {"filename": marker, "size_bytes": len(marker)}))
    ok(owner.request("PUT", upload["target"]["url"], content=marker))
    assert owner.ask(f"Is the gate code {marker}?")["citations"]
    owner.submit(f"Still being ingested: {marker}.")

    assert key.delete("").status_code == 403
    assert [owner.delete("", key=k).status_code for k in "kkx"] == [204, 204, 404]
    assert (owner.get("documents").status_code, key.get("/v1/me").status_code) == (404, 401)
    wait_for(lambda: not stored_anywhere(marker), "the purge")
    for table in ("postings", "embeddings", "index_state"):
        left = f"SELECT FROM {table} WHERE workspace_id = %s"
        assert database.execute(left, [owner.workspace_id]).rowcount == 0
    logged = "SELECT FROM audit_events WHERE workspace_id = %s AND action = 'WORKSPACE_DELETE'"
    assert database.execute(logged, [owner.workspace_id]).rowcount >= 1
    assert neighbour.found("gate") == [kept]
