from functools import partial

import psycopg
import pytest

from tests.app.conversations.examples import ASKED, FACT, QUESTION, codes, text_of
from tests.support.api import ok
from tests.support.provider import Think
from tests.support.server import wait_for


def test_citations_stream_whole_and_end_narrowed_with_claims_checked(remote, provider):
    remote.add(f"Unpack the crate on a level floor. {FACT} Clean the filter every month.")
    claims = ["The pump's warranty lasts three years [1].", "Refunds take 14 days [1]."]
    provider.script = [Think("Let me look."), f"{claims[0]} ", claims[1]]
    path = f"conversations/{remote.new_conversation()}/messages"
    *events, answer = remote.events("POST", path, QUESTION)
    assert text_of(events, "reasoning.delta") == "Let me look."
    [provisional] = [event for event in events if event["type"] == "citation.provisional"]
    assert provisional["quote"].startswith("Unpack")
    narrowed, idle = answer["citations"]
    assert (narrowed["citation_id"], narrowed["quote"]) == (provisional["citation_id"], FACT)
    assert (narrowed["supported"], idle["supported"]) == (True, False)
    for citation in (provisional, narrowed, idle):
        remote.assert_exact(citation["quote"], citation["source"])
    checked = [(answer["content"][c["start"] : c["end"]], c["supported"]) for c in answer["claims"]]
    assert checked == [(claims[0], True), (claims[1], False)]
    assert codes(answer) == ["UNSUPPORTED_CLAIMS"]
    assert [part["type"] for part in remote.items(path)[1]["parts"]] == ["REASONING", "TEXT"]


@pytest.mark.parametrize("change", ["hide", "delete"])
def test_reasoning_quotes_and_forks_go_with_their_source(
    remote, remote_server, provider, conversation, change
):
    provider.script = [Think("It says three years."), "Three years [1]."]
    asker = remote.new_key()
    original = asker.new_conversation()
    run_id = asker.ask(ASKED, original)["run_id"]
    fork = ok(asker.post(f"conversations/{original}/forks", {}))["id"]
    path = f"documents/{remote.items('documents')[0]['id']}"
    ok(
        remote.delete(path)
        if change == "delete"
        else remote.patch(path, {"sensitivity": "RESTRICTED"})
    )
    shown = [asker.items(f"conversations/{either}/messages") for either in (original, fork)]
    shown += asker.events("GET", f"conversations/{original}/events?run_id={run_id}")
    assert "hree years" not in str(shown)
    assert asker.items("conversations", q="three years") == []
    if change == "delete":
        with psycopg.connect(remote_server.owner_database_url, autocommit=True) as database:
            left = "SELECT FROM {} t WHERE workspace_id = %s AND t::text ILIKE '%%three years%%'"
            for table in ("messages", "run_events", "runs"):
                asking = partial(database.execute, left.format(table), [remote.workspace_id])
                wait_for(lambda asking=asking: not asking().rowcount, "the purge")


def test_the_context_fits_the_window_and_says_what_it_left_out(remote, second_provider):
    filler = "The pump warranty has a clause number {0} on part {0}{0}. " * 12
    remote.add_all([{"text": filler.format(n)} for n in range(8)])
    model = remote.new_provider(second_provider, model={"context_tokens": 1500})
    said = [
        {"role": r, "content": f"Old talk {n}. " * 20}
        for n in range(6)
        for r in ("USER", "ASSISTANT")
    ]
    conversation = remote.new_conversation(messages=said)
    answer = remote.ask(
        "Which clauses has the pump warranty?", conversation, overrides={"model": model}
    )
    assert "CONTEXT_FULL" in codes(answer)
    [context], [chat] = remote.ended_run(answer["run_id"])["contexts"], second_provider.chats
    assert context["used_tokens"] <= 1500 * 3 / 4
    kept = [item["kind"] for item in context["items"] if not item["left_out"]]
    assert chat["messages"][-1]["content"].count("\n[") == kept.count("PASSAGE") < 8
    assert len(chat["messages"]) == 2 + 2 * kept.count("EXCHANGE")
    assert "Old talk 5" in str(chat)
    assert "Old talk 0" not in str(chat)
    too_long = remote.ask("pump warranty " * 1000, overrides={"model": model})
    assert too_long["error"]["code"] == "CONTEXT_TOO_LARGE"


def test_a_follow_up_finds_its_subject_without_a_model(owner):
    owner.add_all(
        [
            {"text": f"{FACT} The pump costs 240 euros."},
            {"text": "The warranty on the ladder lasts one year. The ladder costs 90 euros."},
        ]
    )
    for thing, price in (("pump", "240"), ("ladder", "90")):
        conversation = owner.new_conversation()
        owner.ask(f"How long is the warranty on the {thing}?", conversation)
        assert price in owner.ask("How much does it cost?", conversation)["citations"][0]["quote"]
    assert owner.ask("Which flour makes good bread?", conversation)["outcome"] == "NO_EVIDENCE"


def test_a_model_can_restate_a_follow_up(remote, provider, conversation):
    remote.add("Descaling takes vinegar and twenty minutes.")
    remote.ask(ASKED, conversation)
    restating = "Restate"
    provider.script = lambda body: (
        ["descaling vinegar minutes"]
        if restating in body["messages"][0]["content"]
        else ["So [1]."]
    )
    overrides = {"preset_id": remote.new_preset(retrieval={"rewrite": True})}
    answer = remote.ask("And the other chore?", conversation, overrides=overrides)
    assert "Descaling takes" in provider.chats[-1]["messages"][-1]["content"]
    calls = remote.ended_run(answer["run_id"])["calls"]
    assert [call["purpose"] for call in calls] == ["REWRITE", "ANSWER"]
    assert (
        ok(remote.get(f"retrieval/traces/{answer['trace_id']}"))["text"] == "And the other chore?"
    )
