"""One predicate decides who reads a document, by every path to it."""

import pytest

from tests.support.api import ok, refusal

TEXT = "The acquisition of Northwind closes on the ninth of May."
QUESTION = "When does the acquisition of Northwind close?"


def reads(client, document_id):
    ways = {
        "list": document_id in [item["id"] for item in client.items("documents")],
        "text": client.get(f"documents/{document_id}/text").is_success,
        "content": client.get(f"documents/{document_id}/content").is_success,
        "answer": bool(client.ask(QUESTION)["citations"]),
        "filter": bool(client.found(QUESTION, filters={"document_ids": [document_id]})),
        "history": bool(client.found(QUESTION, mode="HISTORY")),
        **{s: bool(client.found(QUESTION, strategy=s)) for s in ("KEYWORD", "SEMANTIC")},
    }
    assert len(set(ways.values())) == 1, ways
    return ways["list"]


def test_a_second_workspace_sees_none_of_it(admin, owner):
    document_id = owner.add(TEXT)
    assert reads(owner, document_id)
    assert not reads(admin.new_workspace(), document_id)


def test_clearance_acts_at_once(owner):
    document_id, viewer = owner.add(TEXT, sensitivity="CONFIDENTIAL"), owner.new_key("VIEWER")
    assert not reads(viewer, document_id)
    assert reads(owner.new_key("VIEWER", "CONFIDENTIAL"), document_id)
    ok(owner.patch(f"documents/{document_id}", {"sensitivity": "INTERNAL"}))
    assert reads(viewer, document_id)


def test_a_closed_project_is_closed_to_admins_too(owner):
    project_id, key = owner.new_project("MEMBERS"), owner.new_key("ADMIN")
    document_id = owner.add(TEXT, project_id=project_id)
    assert not reads(key, document_id)
    assert owner.new_key("CURATOR").items("projects") == []
    members = f"projects/{project_id}/members"
    ok(owner.post(members, {"principal_id": key.principal_id, "role": "VIEWER"}), 201)
    assert reads(key, document_id)
    narrowed = key.post(
        "document-batches", {"documents": [{"text": "A", "project_id": project_id}]}
    )
    assert narrowed.json()["error"]["details"]["reason"] == "PROJECT_ROLE_LACKS_ACTION"
    ok(owner.delete(f"{members}/{key.principal_id}"), 204)
    assert not reads(key, document_id)


def test_readers_bind_everyone(owner):
    reader, pipeline = owner.new_key("VIEWER"), owner.new_key("MEMBER")
    fields = {"readers": {"principal_ids": [reader.principal_id]}, "external_id": "deal"}
    document_id = pipeline.add(TEXT, **fields)
    assert reads(reader, document_id)
    assert not reads(owner, document_id)
    assert owner.get(f"documents/{document_id}").status_code == 404
    # Its sole author cannot read it either, but can keep it up to date.
    assert not reads(pipeline, document_id)
    assert pipeline.add(f"{TEXT} It is signed.", **fields) == document_id


def test_a_creator_cannot_undo_a_curators_restriction(owner):
    member = owner.new_key("MEMBER")
    path = f"documents/{member.add(TEXT, external_id='deal')}"
    both = [owner.principal_id, member.principal_id]
    ok(owner.patch(path, {"readers": {"principal_ids": both}}))
    assert refusal(member.patch(path, {"readers": None})) == (403, "FORBIDDEN")
    ok(owner.patch(path, {"readers": {"principal_ids": both[:1]}}))
    assert member.get(path).status_code == 404
    again = {"documents": [{"text": "Mine.", "external_id": "deal", "readers": None}]}
    assert refusal(member.post("document-batches", again)) == (409, "EXTERNAL_ID_TAKEN")


def test_members_look_after_only_their_own_documents(owner):
    member, theirs = owner.new_key("MEMBER"), f"documents/{owner.add(TEXT, external_id='deal')}"
    assert member.delete(theirs).status_code == 403
    assert member.patch(theirs, {"title": "Mine"}).status_code == 403
    for document in ({"external_id": "deal"}, {"sensitivity": "RESTRICTED"}):
        batch = {"documents": [{"text": "Mine.", **document}]}
        assert member.post("document-batches", batch).status_code == 403
    ok(member.delete(f"documents/{member.add('Mine.')}"))
    ok(owner.new_key("CURATOR").delete(theirs))


def test_old_answers_traces_and_replays_follow_a_reclassification(owner):
    member = owner.new_key("MEMBER")
    batch = {"documents": [{"text": TEXT, "title": "Northwind"}]}
    submitted = ok(member.post("document-batches", batch, key="k"))["items"][0]
    member.finished(submitted["job"])
    conversation = f"conversations/{member.new_conversation()}"
    answer = member.events("POST", f"{conversation}/messages", {"content": QUESTION}, key="k")[-1]

    def everything():
        return str(
            [
                member.items(f"{conversation}/messages"),
                member.events("GET", f"{conversation}/events?run_id={answer['run_id']}"),
                member.events("POST", f"{conversation}/messages", {"content": QUESTION}, key="k"),
                ok(member.get(f"runs/{answer['run_id']}")),
                ok(member.get(f"retrieval/traces/{answer['trace_id']}")),
                member.post("document-batches", batch, key="k").json(),
            ]
        )

    document_id = submitted["document"]["id"]
    ok(owner.patch(f"documents/{document_id}", {"sensitivity": "RESTRICTED"}))
    assert "ninth" not in everything()
    assert document_id not in everything()
    assert member.items(f"{conversation}/messages")[1]["redacted"]
    ok(owner.patch(f"documents/{document_id}", {"sensitivity": "INTERNAL"}))
    assert "ninth" in everything()


def test_conversations_and_traces_belong_to_their_author(owner):
    member = owner.new_key("MEMBER")
    conversation_id = member.new_conversation()
    answer = member.ask(QUESTION, conversation_id)
    assert owner.items("conversations") == []
    for path in (
        f"conversations/{conversation_id}",
        f"runs/{answer['run_id']}",
        f"retrieval/traces/{answer['trace_id']}",
    ):
        assert (member.get(path).status_code, owner.get(path).status_code) == (200, 404)


@pytest.mark.parametrize("path", ["documents", "projects", "conversations"])
def test_an_auditor_reads_the_log_but_no_content(owner, path):
    auditor = owner.new_key("AUDITOR", "RESTRICTED")
    denied = auditor.get(path)
    assert refusal(denied) == (403, "FORBIDDEN")
    event = auditor.items("audit-events")[0]
    assert (event["outcome"], event["principal_id"]) == ("DENIED", auditor.principal_id)
    assert event["request_id"] == denied.headers["X-Request-ID"]


def test_a_redacted_edition_does_not_publish_the_original(remote, provider):
    viewer = remote.new_key("VIEWER", "PUBLIC")
    document_id = remote.add(TEXT, external_id="deal", sensitivity="RESTRICTED")
    [original] = remote.items(f"documents/{document_id}/versions")
    # This edition fails, so the original stays current.
    remote.finished(remote.submit(" ", external_id="deal", sensitivity="PUBLIC")["job"])
    assert viewer.found(QUESTION) == []
    assert remote.ask(QUESTION)["warnings"][0]["code"] == "EVIDENCE_WITHHELD"

    remote.add("The acquisition of Northwind closes soon.", external_id="deal")
    assert len(viewer.found(QUESTION, mode="HISTORY")) == 1
    assert len(remote.found(QUESTION, mode="HISTORY")) == 2
    assert viewer.get(f"documents/{document_id}/text", version_id=original["id"]).status_code == 404
    assert original["id"] not in str(viewer.items(f"documents/{document_id}/versions"))
    assert "ninth" not in provider.received


def test_an_old_answer_stays_hidden_behind_a_redacted_edition(owner):
    member = owner.new_key("MEMBER")
    owner.add(TEXT, external_id="deal")
    run = f"runs/{member.ask(QUESTION)['run_id']}"
    owner.add("It closes soon.", external_id="deal", sensitivity="PUBLIC")
    assert "ninth" in member.get(run).text
    ok(owner.patch(f"members/{member.principal_id}", {"clearance": "PUBLIC"}))
    assert "ninth" not in member.get(run).text
