import hashlib
import json
from urllib.parse import unquote

import pytest

from tests.support.api import Client, ok, refusal
from tests.support.pdfs import make_pdf
from tests.support.server import wait_for

NAME = "报告 é+#1.pdf"


def start(client, content, **declared):
    body = {"filename": "a.txt", "size_bytes": len(content), **declared}
    return ok(client.post("uploads", body), 201)


def send(upload, content):
    target = upload["target"]
    return Client("", None).request(
        target["method"], target["url"], content=content, headers=target["headers"], key=None
    )


def complete(client, upload):
    return client.post(f"uploads/{upload['id']}/complete")


def test_a_pdf_goes_in_by_two_steps_and_comes_out_unchanged(owner):
    pdf = make_pdf(["The office opens at nine.", "Visitors must sign the register."])
    upload = start(owner, pdf, filename=NAME, sha256=hashlib.sha256(pdf).hexdigest(), source="hr")
    ok(send(upload, pdf), 204)
    accepted = ok(complete(owner, upload), 202)
    job = owner.finished(accepted["job"])
    assert (job["status"], job["progress"], job["error"]) == ("SUCCEEDED", 1, None)

    [document] = owner.items("documents", source="hr", status="READY")
    assert (document["filename"], document["page_count"]) == (NAME, 2)
    download = owner.get(f"documents/{document['id']}/content")
    assert download.content == pdf
    assert unquote(download.headers["Content-Disposition"]).endswith(NAME)
    passage = owner.search("who signs the register")[0]
    assert passage["locator"]["page"] == 2
    owner.assert_exact(passage["text"], passage)


def test_reusing_the_target_after_completion_changes_nothing(owner):
    upload = start(owner, b"First")
    ok(send(upload, b"First"))
    document_id = ok(complete(owner, upload))["document"]["id"]
    send(upload, b"Other")
    assert ok(complete(owner, upload))["document"]["id"] == document_id
    assert owner.get(f"documents/{document_id}/content").content == b"First"


def test_bytes_are_checked_against_what_was_declared_and_can_be_sent_again(owner):
    upload = start(owner, b"Right", sha256=hashlib.sha256(b"Right").hexdigest())
    assert refusal(complete(owner, upload)) == (409, "UPLOAD_INCOMPLETE")
    assert refusal(send(upload, b"Too long")) == (413, "TOO_LARGE")
    assert refusal(send(upload, b"Few")) == (422, "VALIDATION_FAILED")
    ok(send(upload, b"Wrong"))
    assert "sha256" in complete(owner, upload).json()["error"]["message"]
    ok(send(upload, b"Right"))
    ok(complete(owner, upload), 202)


def test_a_target_cannot_be_altered_and_only_its_creator_completes_it(owner):
    upload = start(owner, b"Hello")
    assert complete(owner.new_key("OWNER"), upload).status_code == 404
    upload["target"]["url"] = upload["target"]["url"].replace(".5.", ".6.")
    assert send(upload, b"Hello!").status_code == 404


def test_an_abandoned_upload_is_discarded(server, owner, database):
    upload = start(owner, b"Hello")
    ok(send(upload, b"Hello"))
    database.execute("UPDATE jobs SET due_at = now() WHERE subject_id = %s", [upload["id"]])
    done = "SELECT FROM jobs WHERE subject_id = %s AND status = 'SUCCEEDED'"
    wait_for(lambda: database.execute(done, [upload["id"]]).rowcount)
    assert not list((server.data_dir / "objects" / owner.workspace_id).glob("*/*"))
    assert refusal(complete(owner, upload)) == (409, "UPLOAD_EXPIRED")


def test_a_form_takes_every_document_field(owner):
    fields = {"title": "Guide", "external_id": "g/1", "sensitivity": "PUBLIC", "source": ""}
    readers = {"principal_ids": [owner.principal_id], "groups": ["staff"]}
    structured = {"metadata": json.dumps({"year": 2024}), "readers": json.dumps(readers)}
    document = owner.upload(NAME, b"# Guide\n\nWash your hands.", **fields, **structured)
    assert {name: document[name] for name in fields} == {**fields, "source": None}
    assert (document["filename"], document["status"]) == (NAME, "READY")
    assert (document["metadata"], document["readers"]) == ({"year": 2024}, readers)


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"files": {"other": ("a.txt", b"A")}}, "file"),
        ({"files": {"file": ("a.txt", b"A")}, "data": {"colour": "red"}}, "colour"),
        ({"files": {"file": ("a.txt", b"A")}, "data": {"metadata": "{"}}, "metadata"),
        ({"files": [("file", ("a.txt", b"A")), ("file", ("b.txt", b"B"))]}, "only once"),
        ({"content": b"x", "headers": {"Content-Type": "multipart/form-data; boundary=b"}}, "form"),
    ],
)
def test_a_bad_form_is_refused_with_its_cause(owner, options, named):
    response = owner.post("documents", **options)
    assert refusal(response) == (422, "VALIDATION_FAILED")
    assert named in response.json()["error"]["message"]


def test_files_past_the_limit_are_refused(remote):
    for response in (
        remote.post("uploads", {"filename": "a.txt", "size_bytes": 10**30}),
        remote.post("documents", files={"file": ("a.txt", b"x" * 100_001)}),
        remote.post("documents", files={"file": ("a.txt", b"x" * 900_000)}),
    ):
        assert refusal(response) == (413, "TOO_LARGE")


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "NO_TEXT"),
        (b"%PDF-1.7\nbroken", "CORRUPT_FILE"),
        (b"\x7fELF\x02\x01\x01" + bytes(200), "UNSUPPORTED_FORMAT"),
    ],
    ids=["empty", "corrupt", "binary"],
)
def test_an_unreadable_file_fails_with_its_cause_and_is_kept(owner, content, code):
    document = owner.upload("file", content)
    assert (document["status"], document["error"]["code"]) == ("FAILED", code)
    assert refusal(owner.get(f"documents/{document['id']}/text")) == (409, "DOCUMENT_NOT_READY")
    assert owner.get(f"documents/{document['id']}/content").content == content


def test_a_file_is_never_served_as_a_page(owner):
    files = {"file": ("a.html", b"<html><script>alert(1)</script></html>", "text/html")}
    document_id = ok(owner.post("documents", files=files))["document"]["id"]
    headers = owner.get(f"documents/{document_id}/content").headers
    assert headers["Content-Type"] == "application/octet-stream"
    assert headers["Content-Disposition"].startswith("attachment")


def test_a_batch_is_accepted_whole_and_in_order_or_not_at_all(owner):
    documents = [{"text": f"Text {n}.", "external_id": str(n)} for n in (3, 1, 2)]
    spoilt = [*documents, {"text": "A", "project_id": owner.workspace_id}]
    assert owner.post("document-batches", {"documents": spoilt}).status_code == 404
    assert owner.post("document-batches", {"documents": documents * 167}).status_code == 422
    assert owner.items("documents") == []
    items = ok(owner.post("document-batches", {"documents": documents}))["items"]
    assert [item["document"]["external_id"] for item in items] == ["3", "1", "2"]


def test_text_that_postgres_cannot_hold_is_repaired_in_place(owner):
    document_id = owner.add("a\x00b and x\ud835y 😀 end")
    assert ok(owner.get(f"documents/{document_id}/text"))["text"] == "a\ufffdb and x\ufffdy 😀 end"
