"""Marker text above a provider's ceiling reaches its recording server by no road."""

import pytest

from tests.app.conversations.examples import ASKED, codes
from tests.support.api import ok
from tests.support.evaluations import evaluate
from tests.support.images import picture

MARKER = "heron7741"


@pytest.fixture
def trusted(remote, provider, second_provider):
    """A model that may see everything. The default one stops at INTERNAL."""
    remote.add(f"The warranty on the pump covers {MARKER} damage.", sensitivity="RESTRICTED")
    second_provider.script = [f"It covers {MARKER} damage [1]."]
    model = remote.new_provider(
        second_provider, model={"vision": True}, max_sensitivity="RESTRICTED"
    )
    yield model
    assert MARKER not in provider.received


def test_withheld_evidence_is_told_and_can_be_had_as_extracts(remote, trusted):
    withheld = remote.ask("What damage does the warranty on the pump cover?")
    assert (withheld["outcome"], codes(withheld)) == ("NO_EVIDENCE", ["EVIDENCE_WITHHELD"])
    [context] = remote.ended_run(withheld["run_id"])["contexts"]
    assert [item["left_out"] for item in context["items"]] == ["ABOVE_CEILING"]
    path = f"messages/{withheld['message_id']}/retry"
    assert MARKER in remote.events("POST", path, {"overrides": {"extractive": True}})[-1]["content"]


def test_not_as_history_title_or_rewrite_nor_through_a_fork(
    remote, provider, trusted, conversation
):
    first = remote.ask(
        f"{ASKED} And {MARKER}?",
        conversation,
        overrides={"model": trusted},
        sensitivity="RESTRICTED",
    )
    assert MARKER in first["content"]
    fork = ok(remote.post(f"conversations/{conversation}/forks", {}))["id"]
    rewriting = {"preset_id": remote.new_preset(retrieval={"rewrite": True})}
    for either in (conversation, fork):
        answer = remote.ask(ASKED, either, overrides=rewriting)
        assert "CONVERSATION_ABOVE_CEILING" in codes(answer)
        assert ok(remote.post(f"conversations/{either}/title-suggestions"))["source"] == "QUESTION"
    assert provider.chats == []


def test_not_as_a_rewrite_of_history_that_was_raised_since(remote, provider, second_provider):
    document = remote.add("The warranty on the pump lasts three years.")
    remote.add("The warranty on the hose lasts one year.")
    second_provider.script = [f"Three years, {MARKER} [1]."]
    conversation = remote.new_conversation()
    remote.ask(ASKED, conversation, overrides={"model": remote.new_provider(second_provider)})
    ok(remote.patch(f"documents/{document}", {"sensitivity": "RESTRICTED"}))
    preset = remote.new_preset(retrieval={"rewrite": True})
    answer = remote.ask(
        "And the warranty on the hose?", conversation, overrides={"preset_id": preset}
    )
    assert answer["mode"] == "GENERATED"
    assert MARKER not in provider.received


def test_not_through_a_fallback(remote, provider, second_provider, trusted, conversation):
    default = {key: remote.items("models")[0][key] for key in ("provider_id", "name")}
    preset_id = remote.new_preset(model=trusted, fallbacks=[default])
    second_provider.script = 401
    failed = remote.ask(ASKED, overrides={"preset_id": preset_id})
    assert (failed["type"], provider.chats) == ("run.failed", [])
    assert MARKER in second_provider.received


@pytest.mark.parametrize(
    "content", [f"The code is {MARKER}.".encode(), picture()], ids=["txt", "png"]
)
def test_not_as_an_attachment(remote, provider, trusted, conversation, content):
    attached = remote.attach(conversation, MARKER, content, sensitivity="CONFIDENTIAL")
    answer = remote.ask("What is the code?", conversation, attachment_ids=[attached])
    assert "CONVERSATION_ABOVE_CEILING" in codes(answer)
    assert provider.chats == []


def test_not_as_a_transcript_or_an_evaluation_case(remote, provider, trusted, conversation):
    said = [{"role": "USER", "content": MARKER}]
    declared = remote.new_conversation(messages=said, sensitivity="CONFIDENTIAL")
    answer = remote.ask(f"{ASKED} {MARKER}", declared)
    path = f"messages/{answer['message_id']}/feedback"
    feedback = ok(remote.post(path, {"rating": "UP"}))
    made = ok(remote.post(f"feedback/{feedback['id']}/evaluation-cases", {}))
    run = evaluate(remote, kind="ANSWER", dataset_id=made["dataset_id"])
    assert (run["status"], provider.chats) == ("SUCCEEDED", [])
    curator = remote.new_key("CURATOR")
    assert MARKER not in str(curator.items(f"evaluation-runs/{run['id']}/results"))
    again = {"kind": "RETRIEVAL", "dataset_id": made["dataset_id"]}
    assert curator.post("evaluation-runs", again).status_code == 403
