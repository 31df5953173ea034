import threading
from concurrent.futures import ThreadPoolExecutor

from tests.support.api import ok, refusal
from tests.support.server import wait_for


def texts(client, query, **options):
    return [passage["text"] for passage in client.search(query, **options)]


def test_an_external_id_makes_a_version_only_when_the_content_changes(owner):
    first = owner.submit("The fee is ten euros.", external_id="fee", sensitivity="CONFIDENTIAL")
    then = owner.finished(first["job"])
    same = owner.submit("The fee is ten euros.", external_id="fee")
    assert same["job"] == then
    between = owner.submit("Unrelated.")["document"]["created_at"]

    document_id = owner.add("The fee is twelve euros.", external_id="fee")
    assert document_id == first["document"]["id"]
    assert ok(owner.get(f"documents/{document_id}"))["sensitivity"] == "CONFIDENTIAL"
    versions = owner.items(f"documents/{document_id}/versions")
    assert [(v["number"], v["current"]) for v in versions] == [(2, True), (1, False)]
    keyword = {"query": "fee", "strategy": "KEYWORD"}
    assert texts(owner, **keyword) == ["The fee is twelve euros."]
    assert texts(owner, **keyword, as_of=between) == ["The fee is ten euros."]
    assert len(texts(owner, **keyword, mode="HISTORY")) == 2
    assert "The fee is ten euros." not in texts(owner, "fee", strategy="SEMANTIC")
    old = owner.get(f"documents/{document_id}/content", version_id=versions[1]["id"])
    assert old.content == b"The fee is ten euros."


def test_the_old_version_serves_until_the_new_one_is_ready(remote, provider):
    remote.add("The fee is ten euros.", external_id="fee")
    release = threading.Event()
    provider.before_embedding = lambda inputs: "twelve" in inputs[0] and not release.wait(120)
    slow = remote.submit("The fee is twelve euros.", external_id="fee")
    assert slow["document"]["status"] == "INGESTING"
    assert texts(remote, "fee") == ["The fee is ten euros."]
    # A later version that is ready sooner stays current when the slow one ends.
    remote.add("The fee is twenty euros.", external_id="fee")
    release.set()
    assert remote.finished(slow["job"])["status"] == "SUCCEEDED"
    assert texts(remote, "fee") == ["The fee is twenty euros."]
    assert remote.finished(remote.submit(" ", external_id="fee")["job"])["status"] == "FAILED"
    assert texts(remote, "fee") == ["The fee is twenty euros."]


def test_racing_batches_leave_one_document_and_one_current_version_for_each_id(owner):
    def send(n):
        batch = [{"text": f"Edition {n} of {name}.", "external_id": name} for name in "abc"]
        return owner.add_all(batch[:: 1 if n % 2 else -1])

    with ThreadPoolExecutor(6) as pool:
        [document_ids] = {frozenset(ids) for ids in pool.map(send, range(6))}
    for document_id in document_ids:
        versions = owner.items(f"documents/{document_id}/versions")
        assert [v["number"] for v in versions if v["current"]] == [6]
    assert len(owner.search("edition", strategy="KEYWORD")) == 3


def test_ingesting_again_and_retitling_leave_no_duplicates(owner):
    document_id = owner.add("Bring a towel.")
    job = ok(owner.post(f"documents/{document_id}/ingestion-jobs"), 202)
    assert owner.finished(job)["status"] == "SUCCEEDED"
    ok(owner.patch(f"documents/{document_id}", {"title": "Sauna"}))
    assert wait_for(lambda: owner.found("sauna", strategy="KEYWORD")) == [document_id]


def test_an_external_id_cannot_be_given_to_a_second_document(owner):
    owner.add("One.", external_id="one")
    taken = owner.patch(f"documents/{owner.add('Two.')}", {"external_id": "one"})
    assert refusal(taken) == (409, "EXTERNAL_ID_TAKEN")


def test_deletion_hides_at_once_and_then_erases(owner, database, stored_anywhere):
    marker = "okapi-5593"
    owner.add(f"The old gate code was {marker}.", external_id="gate", title=marker)
    document = owner.upload(
        f"{marker}.txt", f"The gate code is {marker}.".encode(), external_id="gate"
    )
    assert marker in owner.ask("What is the gate code?")["content"]
    assert stored_anywhere(marker)

    ok(owner.delete(f"documents/{document['id']}"), 204)
    for strategy in ("HYBRID", "KEYWORD", "SEMANTIC"):
        assert owner.search("gate code", strategy=strategy, mode="HISTORY") == []
    assert owner.get(f"documents/{document['id']}/text").status_code == 404
    wait_for(lambda: not stored_anywhere(marker), "the purge")
    for rest in ("postings WHERE", "embeddings WHERE", "index_statistics WHERE chunks <> 0 AND"):
        left = database.execute(f"SELECT FROM {rest} workspace_id = %s", [owner.workspace_id])
        assert left.rowcount == 0, rest
    assert owner.add("A new gate.", external_id="gate") != document["id"]


def test_a_purge_goes_on_after_the_store_has_failed(server, owner, database):
    document = owner.upload("a.txt", b"Some text.")
    [file] = (server.data_dir / "objects" / owner.workspace_id).glob("files/*")
    file.unlink()
    file.mkdir()  # A folder cannot be unlinked.
    ok(owner.delete(f"documents/{document['id']}"))
    failed_once = "SELECT FROM jobs WHERE subject_id = %s AND error IS NOT NULL"
    wait_for(lambda: database.execute(failed_once, [document["id"]]).rowcount)
    file.rmdir()
    left = "SELECT FROM documents WHERE id = %s"
    wait_for(lambda: not database.execute(left, [document["id"]]).rowcount)


def test_metadata_changes_that_python_finds_equal_are_kept(owner):
    path = f"documents/{owner.add('Some text.', metadata={'a': 1})}"
    assert ok(owner.patch(path, {"metadata": {"a": True}}))["metadata"]["a"] is True


def test_a_version_by_document_id_keeps_the_fields_and_needs_the_right_to_change(owner):
    author, other = owner.new_key(), owner.new_key()
    document_id = author.add("The fee is ten euros.", title="Fees")
    path, file = f"documents/{document_id}/versions", {"file": ("fee.txt", b"The fee is twelve.")}
    assert refusal(other.post(path, files=file)) == (403, "FORBIDDEN")
    first, again = (ok(author.post(path, files=file), 202) for _ in range(2))
    assert author.finished(first["job"])["id"] == again["job"]["id"]
    assert (first["document"]["title"], len(author.items(path))) == ("Fees", 2)
    assert texts(other, "fee") == ["The fee is twelve."]

    once = {"files": file, "data": {"external_id": "new"}, "headers": {"If-None-Match": "*"}}
    ok(author.post("documents", **once), 202)
    assert refusal(author.post("documents", **once)) == (409, "EXTERNAL_ID_TAKEN")

    conversation_id = author.new_conversation()
    attached = f"documents/{author.attach(conversation_id, 'a.txt', b'Mine.')}/versions"
    assert refusal(author.post(attached, files=file)) == (403, "FORBIDDEN")
    ok(author.delete(f"documents/{document_id}"))
    assert refusal(author.post(path, files=file)) == (404, "NOT_FOUND")
