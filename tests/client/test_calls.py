import io
import json
import os
import pickle

import pytest

import citewell
from citewell import Client, etag
from tests.app.cli.relay import hang_up, head, refuse

LEAVE = b"Staff get 25 days of paid leave each year."


def test_a_file_is_uploaded_found_and_downloaded(workspace, tmp_path):
    path = tmp_path / "休暇 #1?.txt"
    path.write_bytes(LEAVE)
    document = workspace.upload_and_wait(path, metadata={"team": "people"})
    assert (document["status"], document["filename"]) == ("READY", path.name)
    [passage] = workspace.query_retrieval(text="paid leave", limit=1)["results"]
    assert passage["document_id"] == document["id"]
    assert workspace.get_document_content(document["id"]) == LEAVE
    assert workspace.delete_document(document["id"]) is None
    assert "DOCUMENT_DELETE" in {event["action"] for event in workspace.export_audit_events()}


def test_a_file_that_cannot_be_read_raises_its_cause(workspace):
    with pytest.raises(citewell.IngestionFailed) as raised:
        workspace.upload_and_wait(("program", b"\x7fELF\x02\x01\x01" + bytes(range(256))))
    assert raised.value.code == "UNSUPPORTED_FORMAT"
    assert workspace.get_document(raised.value.details["document_id"])["status"] == "FAILED"


def test_a_wait_can_be_bounded(relayed, relay):
    submission = relayed.upload(("leave.txt", LEAVE))
    queued = json.dumps({**submission["job"], "finished_at": None}).encode()
    relay.spoil("/ingestion-jobs", lambda _: iter([head(200, "application/json"), queued]))
    with pytest.raises(citewell.WaitTimeout):
        relayed.wait_for_document(submission, timeout=0)


def test_lost_replies_to_an_upload_from_a_pipe_make_one_document(relayed, relay, pauses):
    for step in ("/uploads", "/objects", "/complete"):
        relay.spoil(step, hang_up)
    reading, writing = os.pipe()
    os.write(writing, LEAVE)
    os.close(writing)
    with open(reading, "rb") as pipe:
        relayed.upload(("leave.txt", pipe))
    assert len(pauses) == 3
    assert [document["size_bytes"] for document in relayed.iter_documents()] == [len(LEAVE)]
    assert not any("Authorization" in request.headers for request in relay.seen("/objects"))


def test_a_form_is_sent_whole_again_under_its_key(relayed, relay, pauses):
    relay.spoil("/documents", hang_up)
    relayed.upload_document(file=("leave.txt", io.BytesIO(LEAVE)), metadata={"ü": [1]})
    [document] = relayed.iter_documents()
    assert (document["size_bytes"], document["metadata"]) == (len(LEAVE), {"ü": [1]})


def test_retries_honour_retry_after_and_end_in_a_typed_error(relayed, relay, pauses):
    relay.spoil("/projects", lambda _: iter([head(502, "text/html", "Retry-After: 7\r\n")]))
    relay.spoil("/projects", *[refuse(503, "UNAVAILABLE")] * 3)
    with pytest.raises(citewell.Unavailable):
        relayed.create_project(name="Once")
    assert pauses[0] >= 7
    assert len({request.headers["Idempotency-Key"] for request in relay.requests}) == 1
    assert len(list(relayed.iter_projects())) == 1


def test_a_key_of_the_callers_makes_a_call_repeatable(workspace):
    first, second = (workspace.create_project(name="A", idempotency_key="k") for _ in range(2))
    assert first["id"] == second["id"]
    with pytest.raises(citewell.Conflict):
        workspace.create_project(name="B", idempotency_key="k")
    with pytest.raises(ValueError, match="Idempotency-Key"):
        workspace.create_project(name="B", idempotency_key="two\nlines")


def test_iterators_keep_their_filters_across_pages(workspace, monkeypatch):
    monkeypatch.setattr("citewell.connection._LARGEST_PAGE", 2)
    ids = [workspace.create_project(name=str(number))["id"] for number in range(6)]
    workspace.update_project(ids.pop(0), if_match="*", archived=True)
    assert sorted(each["id"] for each in workspace.iter_projects(archived=False)) == sorted(ids)


def test_etags_guard_a_change_even_if_its_reply_is_lost(relayed, relay, pauses):
    read = relayed.upload_and_wait(("leave.txt", LEAVE), source="wiki", external_id="leave")
    relay.spoil("/documents", hang_up)
    changed = relayed.update_document(read["id"], if_match=etag(read), source=None)
    assert (changed["source"], changed["external_id"]) == (None, "leave")
    with pytest.raises(citewell.VersionMismatch):
        relayed.update_document(read["id"], if_match=etag(read), title="Late")
    with pytest.raises(ValueError, match="no ETag"):
        etag(next(relayed.iter_documents()))


def test_errors_have_a_class_a_code_and_a_request_id(workspace, server):
    with pytest.raises(citewell.ValidationFailed, match="limit") as raised:
        workspace.query_retrieval(text="leave", limit=0)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.status, error.code) == (422, "VALIDATION_FAILED")
    assert error.request_id
    assert error.details["fields"]
    key = workspace.create_api_key(name="Reader", role="VIEWER")
    with Client(server.url, key["token"]) as viewer:
        with pytest.raises(citewell.Forbidden):
            viewer.workspace(workspace.id).create_project(name="No")
        workspace.revoke_api_key(key["id"])
        with pytest.raises(citewell.Unauthenticated) as raised:
            viewer.get_me()
    assert raised.value.request_id


def test_an_id_never_leads_to_another_route(workspace):
    for text in ("..", ".", "", "../projects"):
        with pytest.raises(ValueError, match="An id"):
            workspace.delete_document(text)
    with pytest.raises(citewell.NotFound):
        workspace.get_document("?limit=1#")


def test_what_a_newer_server_adds_passes_through(relayed, relay):
    def newer(response):
        body = {**response.json(), "role": "GUEST", "colour": "red"}
        return iter([head(200, "application/json"), json.dumps(body).encode()])

    relay.spoil("/workspaces", newer)
    assert relayed.get_workspace().items() >= {("role", "GUEST"), ("colour", "red")}
