import pytest

from tests.support.api import ok, read_events
from tests.support.pdfs import make_pdf
from tests.support.server import wait_for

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


PAGE = """\
---
title: Workshop
redirect_from: /old/
---
{% alert %}Read the [rules]({% page "/rules/" %}).{% endalert %}

## Lathe

Before you start the **lathe**, put on:

* [goggles](https://shop.test/goggles)
* a hair net

## Hours

The workshop closes at 6 pm on weekdays.
"""


def test_an_answer_shows_no_markup_while_its_quotes_are_exact(owner):
    owner.upload("workshop.md", PAGE.encode())
    answer = owner.ask("What do I wear for the lathe?")
    expected = "From workshop.md:\nBefore you start the lathe, put on:\n- goggles\n- a hair net [1]"
    assert expected in answer["content"]
    assert not {"{", "*", "#", "/"} & set(answer["content"])
    assert "](https://shop.test/goggles)" in answer["citations"][0]["quote"]
    for citation in answer["citations"]:
        owner.assert_exact(citation["quote"], citation["source"])
    assert not owner.found("shop", strategy="KEYWORD")

    answer = owner.ask("When does the workshop close?")
    [mark] = answer["citations"][0]["highlights"]
    assert answer["content"][mark["start"] : mark["end"]] == "6 pm"


def test_the_nearest_passages_are_shown_and_are_as_secret_as_their_source(owner, stored_anywhere):
    texts = [f"Rule {n} of the garden says that bed {n} is watered daily." for n in range(140)]
    marmot = "The marmot lounge on the third floor has a kettle and a sofa."
    document_id, *_ = owner.add_all([{"text": text} for text in [marmot, *texts]])
    member = owner.new_key()
    conversation_id = member.new_conversation()
    answer = member.ask("Is there a room with a microwave?", conversation_id)
    assert (answer["outcome"], answer["citations"]) == ("NO_EVIDENCE", [])
    assert f"The nearest passages:\n\n{marmot}" in answer["content"]
    member.assert_exact(answer["nearest"][0]["quote"], answer["nearest"][0]["source"])
    assert not member.ask("Who painted the Mona Lisa?")["nearest"]

    path = f"conversations/{conversation_id}"
    assert member.items(f"{path}/messages")[1]["nearest"] == answer["nearest"]
    ok(owner.patch(f"documents/{document_id}", {"sensitivity": "RESTRICTED"}))
    events = member.events("GET", f"{path}/events?run_id={answer['run_id']}")
    assert "marmot" not in str([member.items(f"{path}/messages"), events])
    ok(owner.delete(f"documents/{document_id}"))
    wait_for(lambda: not stored_anywhere("marmot lounge"))
