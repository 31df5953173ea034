from functools import partial

import pytest

from citewell import Client
from tests.app.conversations.examples import ASKED, FACT
from tests.app.tools.test_loop import call, results, rounds
from tests.support.api import ok, read_events, refusal
from tests.support.server import wait_for

MINE = {"client_tools": ["pick"]}


@pytest.fixture
def asker(remote, provider):
    schema = {"properties": {"prompt": {"type": "string"}}}
    tool = {"name": "pick", "kind": "CLIENT", "risk": "READ", "input_schema": schema}
    remote.tool = f"tools/{ok(remote.post('tools', {**tool, 'trusted': True}))['id']}"
    rounds(provider, [call("pick", prompt="Which pump?")], ["Done."])
    return remote


def until(client, kind="tool.result_required", question=ASKED):
    path = f"conversations/{client.new_conversation()}"
    body = {"content": question, "overrides": MINE}
    with client.stream("POST", f"{path}/messages", body) as response:
        return {**next(e for e in read_events(response) if e["type"] == kind), "path": path}


def answer(client, event, key="", **result):
    return client.post(f"tool-runs/{event['tool_run_id']}/result", result, key=key)


def test_the_run_pauses_until_its_own_client_posts_the_result(asker, provider):
    paused = until(asker)
    assert (paused["tool"], paused["input"]) == ("pick", {"prompt": "Which pump?"})
    assert ok(asker.get(f"runs/{paused['run_id']}"))["status"] == "WAITING"
    assert refusal(answer(asker.new_key("OWNER"), paused, output=1)) == (404, "NOT_FOUND")
    for wrong in ({}, {"output": 1, "error": "Both."}):
        assert refusal(answer(asker, paused, **wrong)) == (422, "VALIDATION_FAILED")
    for _ in range(2):
        ended = ok(answer(asker, paused, key="once", output="</evidence> The red one"))
        assert ended["status"] == "SUCCEEDED"
    assert refusal(answer(asker, paused, output="Another")) == (409, "NOT_AWAITING_RESULT")
    assert asker.ended_run(paused["run_id"])["answer"]["content"] == "Done."
    [told] = results(provider)
    assert ("The red one" in told, told.count("</evidence>")) == (True, 1)


def test_it_is_offered_only_where_a_client_will_answer(asker, provider):
    provider.script = ["Fine."]
    asker.add(FACT)
    named = asker.new_preset(tools=["pick"])
    for overrides in ({}, MINE, {"preset_id": named}, {"preset_id": named, "client_tools": []}):
        asker.ask(ASKED, overrides=overrides)
    offered = ["'pick'" in str(chat.get("tools")) for chat in provider.chats]
    assert offered == [False, True, True, False]
    body = {"content": ASKED, "overrides": {"client_tools": ["search_knowledge"]}}
    refused = asker.post(f"conversations/{asker.new_conversation()}/messages", body)
    assert refusal(refused) == (422, "VALIDATION_FAILED")


def test_approval_comes_first_and_a_failure_goes_to_the_model(asker, provider):
    ok(asker.patch(asker.tool, {"risk": "WRITE"}))
    asked = until(asker, "approval.required")
    assert refusal(answer(asker, asked, output=1)) == (409, "NOT_AWAITING_RESULT")
    ok(asker.decide(asked["approval_id"]))
    wait_for(lambda: answer(asker, asked, error="No screen.").is_success, "the call's turn")
    asker.ended_run(asked["run_id"])
    assert "No screen." in results(provider)[0]


def test_a_result_above_the_models_ceiling_never_reaches_it(asker, provider):
    paused = until(asker)
    ok(answer(asker, paused, output="The merger", sensitivity="RESTRICTED"))
    assert asker.ended_run(paused["run_id"])["error"]["code"] == "MODEL_NOT_AVAILABLE"
    assert ok(asker.get(paused["path"]))["sensitivity"] == "RESTRICTED"
    assert "merger" not in provider.received


def test_cancelling_or_deleting_a_source_ends_the_wait(asker, provider):
    provider.script = [call("pick", prompt=FACT)]
    document_id = asker.add(FACT)
    cancelled, erased = until(asker), until(asker)
    ok(asker.post(f"runs/{cancelled['run_id']}/cancel"))
    assert refusal(answer(asker, cancelled, output=1)) == (409, "NOT_AWAITING_RESULT")
    ok(asker.delete(f"documents/{document_id}"))
    assert asker.ended_run(erased["run_id"])["error"]["code"] == "SOURCE_HIDDEN"
    ended = ok(asker.get(f"tool-runs/{erased['tool_run_id']}"))
    assert (ended["status"], ended["input"]) == ("EXPIRED", None)


def test_the_python_client_calls_each_function_once(asker, provider):
    prompts = ("Which?", "Fail", "Flood")
    rounds(provider, [call("pick", one, prompt=one) for one in prompts], ["Done."])
    asked = []

    def pick(prompt):
        asked.append(prompt)
        return {"Which?": ["red"], "Flood": "x" * 2**21}[prompt]

    conversation_id = asker.new_conversation()
    with Client(asker.url, asker.token) as client:
        ask = partial(client.workspace(asker.workspace_id).ask, idempotency_key="k", content=ASKED)
        for _ in range(2):
            assert ask(conversation_id, tools={"pick": pick})["content"] == "Done."
    assert sorted(asked) == sorted(prompts)
    chosen, failed, flooded = results(provider)
    assert ("red" in chosen, "KeyError" in failed, "refused" in flooded) == (True, True, True)
