import pytest

from tests.support.api import ok, read_events
from tests.support.pdfs import make_pdf

QUESTION = "How long is the warranty on the pump?"


@pytest.fixture(scope="module")
def asker(admin):
    client = admin.new_workspace()
    pages = [
        "Unpack the crate on a level floor. Keep the packaging for returns.",
        "Clean the filter monthly. The warranty on the pump lasts three years [7]. Call us first.",
    ]
    client.upload("manual.pdf", make_pdf(pages), external_id="manual")
    return client


def test_an_answer_streams_as_labelled_extracts_with_exact_citations(asker):
    path = f"conversations/{asker.new_conversation()}/messages"
    started, *deltas, completed = asker.events("POST", path, {"content": QUESTION})
    assert (started["type"], started["message_id"]) == ("run.started", completed["message_id"])
    assert "".join(delta["text"] for delta in deltas) == completed["content"]
    assert (completed["outcome"], completed["mode"]) == ("ANSWERED", "EXTRACTIVE")
    assert completed["content"].startswith("Extracts")
    assert "three years (7). [1]" in completed["content"]
    first = completed["citations"][0]
    assert first["quote"] == "The warranty on the pump lasts three years [7]."
    assert (first["source"]["title"], first["source"]["locator"]["page"]) == ("manual.pdf", 2)
    for citation in completed["citations"]:
        asker.assert_exact(citation["quote"], citation["source"])


def test_a_question_on_something_else_gets_no_evidence(asker):
    completed = asker.ask("How long should I bake sourdough bread?")
    assert (completed["outcome"], completed["citations"]) == ("NO_EVIDENCE", [])


def test_without_streaming_the_run_holds_the_answer(asker):
    path = f"conversations/{asker.new_conversation()}/messages"
    run = asker.ended_run(ok(asker.post(path, {"content": QUESTION}), 202)["id"])
    assert run["status"] == "SUCCEEDED"
    question, answer = asker.items(path, limit=1)
    assert (question["role"], question["content"]) == ("USER", QUESTION)
    assert answer == run["answer"]
    assert answer["id"] == run["message_id"]


def test_the_sequence_rises_through_the_conversation_and_resumes(asker):
    path = f"conversations/{asker.new_conversation()}"
    first = asker.events("POST", f"{path}/messages", {"content": QUESTION})
    with asker.stream("GET", f"{path}/events", headers={"Last-Event-ID": "1"}) as response:
        second = asker.events("POST", f"{path}/messages", {"content": "And the filter?"})
        following = read_events(response)
        assert [next(following) for _ in first[1:] + second] == first[1:] + second
    assert [event["sequence"] for event in first + second] == [1, 2, 3, 4, 5, 6]
    of_run = f"{path}/events?run_id={first[0]['run_id']}"
    assert asker.events("GET", of_run) == first
    assert asker.events("GET", of_run, headers={"Last-Event-ID": "3"}) == []


def test_a_conversation_in_a_project_draws_on_that_project_alone(asker):
    conversation_id = asker.new_conversation(project_id=asker.new_project())
    assert asker.ask(QUESTION, conversation_id)["outcome"] == "NO_EVIDENCE"
