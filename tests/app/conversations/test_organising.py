import json
import threading

import psycopg

from tests.app.conversations.examples import ASKED, FACT, QUESTION
from tests.support.api import ok, refusal
from tests.support.evaluations import evaluate
from tests.support.server import wait_for


def said(*texts):
    return [{"role": ("USER", "ASSISTANT")[n % 2], "content": t} for n, t in enumerate(texts)]


def test_a_transcript_is_listed_and_is_history(remote, provider, conversation):
    transcript = said("I own a pump.", "Good to know [1].", "It is blue.")
    started = remote.new_conversation(messages=transcript)
    listed = remote.items(f"conversations/{started}/messages", limit=2)
    assert [{name: m[name] for name in ("role", "content")} for m in listed] == transcript
    remote.ask(ASKED, started)
    sent = [turn["content"] for turn in provider.chats[0]["messages"]]
    assert sent[1:4] == ["I own a pump.", "Good to know (1).", "It is blue."]


def test_rename_archive_and_filter(owner):
    first = owner.new_conversation(metadata={"channel": "mail", "n": 1})
    second, path = owner.new_conversation(), f"conversations/{first}"

    def listed(**filters):
        return [conversation["id"] for conversation in owner.items("conversations", **filters)]

    assert listed(metadata=json.dumps({"channel": "mail"})) == [first]
    etag = owner.get(path).headers["ETag"]
    assert ok(owner.patch(path, {"title": "Old", "status": "ARCHIVED"}, etag))["title"] == "Old"
    assert refusal(owner.patch(path, {"title": "Lost"}, etag)) == (412, "VERSION_MISMATCH")
    assert (listed(), listed(status="ARCHIVED")) == ([second], [first])
    assert refusal(owner.post(f"{path}/messages", QUESTION)) == (409, "CONVERSATION_ARCHIVED")
    assert refusal(owner.get("conversations", metadata="[1]")) == (422, "VALIDATION_FAILED")


def test_search_finds_own_titles_and_messages_with_snippets(owner):
    titled = owner.new_conversation(title="Überstunden 100%")
    long = "Filler. " * 30 + "本产品保修期为两年, says the Heron. " + "More. " * 30
    spoken = owner.new_conversation(messages=said("Hello", long))
    owner.new_key().new_conversation(title="heron")

    def found(q):
        return {item["id"]: item["match"] for item in owner.items("conversations", q=q)}

    assert found("überstunden") == {titled: {"message_id": None, "snippet": "Überstunden 100%"}}
    assert (found("%").keys(), found("_"), found("heron hello")) == ({titled}, {}, {})
    for q in ("保修期", "HERON says"):
        [(conversation_id, match)] = found(q).items()
        assert conversation_id == spoken
        assert "保修期为两年, says the Heron" in match["snippet"]
        assert len(match["snippet"]) < 140


def test_a_title_is_suggested_by_the_model_or_else_from_the_question(remote, provider):
    path = f"conversations/{remote.new_conversation(messages=said(ASKED, FACT))}"
    provider.script = ['"Pump warranty"\nHope that helps.']
    assert ok(remote.post(f"{path}/title-suggestions"))["title"] == "Pump warranty"
    assert "three years" not in provider.received
    provider.script = 401
    assert ok(remote.post(f"{path}/title-suggestions")) == {"title": ASKED, "source": "QUESTION"}
    assert ok(remote.get(path))["title"] == "Pump warranty"


def test_deleting_leaves_none_of_its_words(owner, stored_anywhere):
    conversation = owner.new_conversation(title="quokka3311")
    attached = owner.attach(conversation, "notes.txt", b"The code word is quokka3311.")
    answer = owner.ask("Is the code word quokka3311?", conversation, attachment_ids=[attached])
    rating = {"rating": "UP", "comment": "quokka3311"}
    ok(owner.post(f"messages/{answer['message_id']}/feedback", rating))
    assert stored_anywhere("quokka3311")
    ok(owner.delete(f"conversations/{conversation}"))
    wait_for(lambda: not stored_anywhere("quokka3311"), "the purge")


def test_a_search_that_outlasts_its_conversation_leaves_no_trace(remote, remote_server, provider):
    embedding, deleted = threading.Event(), threading.Event()
    provider.before_embedding = lambda _: embedding.set() or not deleted.wait(120)
    path = f"conversations/{remote.new_conversation()}"
    ok(remote.post(f"{path}/messages", QUESTION))
    embedding.wait(120)
    ended = remote_server.log.count("lease_lost")
    ok(remote.delete(path))
    deleted.set()
    wait_for(lambda: remote_server.log.count("lease_lost") > ended, "the run to stop")
    with psycopg.connect(remote_server.owner_database_url) as database:
        left = "SELECT FROM retrieval_traces WHERE workspace_id = %s"
        assert not database.execute(left, [remote.workspace_id]).rowcount


def test_feedback_reaches_curators_who_could_have_had_the_answer_and_becomes_a_case(owner):
    owner.add(FACT, external_id="manual", sensitivity="CONFIDENTIAL")
    asker, curator = owner.new_key("VIEWER", "CONFIDENTIAL"), owner.new_key("CURATOR", "RESTRICTED")
    path = f"messages/{asker.ask(ASKED)['message_id']}/feedback"
    ok(asker.post(path, {"rating": "DOWN"}))
    ok(asker.post(path, {"rating": "UP", "comment": "Right after all."}))
    assert owner.new_key("CURATOR", "INTERNAL").items("feedback") == []
    [feedback] = curator.items("feedback")
    assert (feedback["question"], feedback["rating"]) == (ASKED, "UP")

    path = f"feedback/{feedback['id']}/evaluation-cases"
    made = ok(curator.post(path, {}), 201)
    again = {"dataset_id": made["dataset_id"], "answers": ["three years"]}
    ok(curator.post(path, again))
    assert refusal(owner.post(path, again)) == (403, "FORBIDDEN")
    theirs = owner.post("evaluation-runs", {"kind": "ANSWER", "dataset_id": made["dataset_id"]})
    assert refusal(theirs) == (403, "FORBIDDEN")
    run = evaluate(curator, kind="ANSWER", dataset_id=made["dataset_id"])
    assert ASKED not in str(owner.items(f"evaluation-runs/{run['id']}/results"))
    assert (run["case_count"], run["metrics"]["mrr"], run["metrics"]["answer_present"]) == (1, 1, 1)


def test_a_saved_search_keeps_its_results_runs_again_and_continues(owner):
    document = owner.add(FACT, external_id="manual", source="wiki")
    owner.add("The warranty on the pump is void abroad.")
    member = owner.new_key()
    body = {"text": ASKED, "filters": {"sources": ["wiki"]}}
    search = ok(member.post("saved-searches", body), 202)
    path = f"saved-searches/{search['id']}"

    def kept(started):
        member.ended_run(started["run"]["id"])
        shown = ok(member.get(path))
        return [result["text"] for result in shown["results"]], shown["run"]["answer"]["content"]

    results, answer = kept(search)
    assert (results, FACT in answer) == ([FACT], True)
    newer = FACT.replace("three", "five")
    owner.add(newer, external_id="manual")
    assert kept(search) == (results, answer)
    assert kept(ok(member.post(f"{path}/runs"), 202))[0] == [newer]
    assert member.items("conversations") == []
    assert refusal(member.post(f"conversations/{search['id']}/messages", QUESTION))[0] == 404

    continued = ok(member.post(f"{path}/conversations"), 201)["id"]
    question, reply = member.items(f"conversations/{continued}/messages")
    assert (question["content"], newer in reply["content"]) == (ASKED, True)
    ok(owner.patch(f"documents/{document}", {"sensitivity": "RESTRICTED"}))
    assert kept(search) == ([], "")
    ok(member.delete(path))
    assert member.items("saved-searches") == []
