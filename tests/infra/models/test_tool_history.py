"""A tool loop's history, in each protocol."""

import json

import pytest

from infra.errors import ProviderRefusedError
from infra.models.chat import Kind, Tool, ToolCall, Turn
from tests.support.provider import Call, Failure, Signed, Think

TOOLS = [Tool("find", "Finds.", {"type": "object"})]
FIND = Call("a", "find", '{"q": "x"}')
FUNCTIONS = {"a": {"name": "find", "arguments": '{"q": "x"}'}}
FUNCTIONS["b"] = {"name": "now", "arguments": "{}"}
HISTORIES = {
    Kind.COMPATIBLE: [
        {
            "role": "assistant",
            "content": None,
            "tool_calls": [
                {"id": id, "type": "function", "function": one} for id, one in FUNCTIONS.items()
            ],
        },
        {"role": "tool", "tool_call_id": "a", "content": "Found."},
        {"role": "tool", "tool_call_id": "b", "content": ""},
        {"role": "user", "content": "Go on."},
    ],
    Kind.OPENAI: [
        {
            "type": "reasoning",
            "id": "rs_0",
            "summary": [{"type": "summary_text", "text": "Let me see."}],
            "encrypted_content": "s1",
        },
        {"type": "reasoning", "id": "rs_1", "summary": [], "encrypted_content": "s2"},
        *({"type": "function_call", "call_id": id, **one} for id, one in FUNCTIONS.items()),
        {"type": "function_call_output", "call_id": "a", "output": "Found."},
        {"type": "function_call_output", "call_id": "b", "output": ""},
        {"role": "user", "content": "Go on."},
    ],
    Kind.ANTHROPIC: [
        {
            "role": "assistant",
            "content": [
                {"type": "thinking", "thinking": "Let me see.", "signature": "s1"},
                {"type": "redacted_thinking", "data": "s2"},
                {"type": "tool_use", "id": "a", "name": "find", "input": {"q": "x"}},
                {"type": "tool_use", "id": "b", "name": "now", "input": {}},
            ],
        },
        {
            "role": "user",
            "content": [
                {
                    "type": "tool_result",
                    "tool_use_id": "a",
                    "content": [{"type": "text", "text": "Found."}],
                },
                {"type": "tool_result", "tool_use_id": "b"},
                {"type": "text", "text": "Go on."},
            ],
        },
    ],
}


@pytest.fixture(params=list(HISTORIES))
def kind(request):
    return request.param


def history(provider):
    return provider.chats[-1].get("messages") or provider.chats[-1]["input"]


def test_calls_go_back_with_their_reasoning_and_results(provider, ask, kind):
    provider.script = [Signed("Let me see.", "s1"), Signed("", "s2"), FIND, Call("b", "now", "")]
    finish = ask(tools=TOOLS)[-1]
    stored = json.loads(json.dumps(finish.opaque))
    turns = [Turn("user", "When?"), Turn("assistant", "", (), finish.tool_calls, stored)]
    turns += [Turn("tool", "Found.", tool_call_id="a"), Turn("tool", "", tool_call_id="b")]
    ask([*turns, Turn("user", "Go on.")], tools=TOOLS)
    assert history(provider)[1:] == HISTORIES[kind]
    include = ["reasoning.encrypted_content"] if kind == Kind.OPENAI else None
    assert provider.chats[0].get("include") == include


@pytest.mark.parametrize("bad", ['{"q": ', "[1]", "", '{"q": NaN}', r'{"q": "\ud800"}'])
def test_unusable_arguments_and_foreign_reasoning_are_not_sent(provider, ask, bad):
    for arguments, opaque in ((bad, [{"type": "other"}]), ("{}", [])):
        ask([Turn("assistant", "Wait.", (), [ToolCall("a", "find", arguments)], opaque)])
    assert provider.chats[0] == provider.chats[1]
    assert "Wait." in json.dumps(history(provider))


@pytest.mark.parametrize(
    "script",
    [
        [Signed("No call.", "s"), "Yes"],
        [Think("Unsigned."), FIND],
        [Signed("Fine.", "s"), Signed("a\0", "s"), FIND],
        [Signed("a\ud800", "s"), FIND],
        [Signed("Long.", "s" * 500_000), Signed("", "s" * 500_000), FIND],
        [Signed("✓" * 400_000, "s"), FIND],
    ],
)
def test_reasoning_that_is_needless_or_cannot_be_stored_is_not_kept(provider, ask, script):
    provider.script = script
    assert ask(tools=TOOLS)[-1].opaque == ()


@pytest.mark.parametrize(
    "message",
    [
        "registry.ollama.ai/library/prod:latest does not support tools",
        '"auto" tool choice requires --enable-auto-tool-choice and --tool-call-parser to be set',
    ],
)
def test_a_server_that_takes_no_tools_is_asked_without(provider, ask, message):
    provider.script = lambda b: Failure(error={"message": message}) if "tools" in b else ["Yes"]
    assert (ask(tools=TOOLS)[0], len(provider.chats)) == ("Yes", 2)
    assert "include" not in provider.chats[1]


def test_a_rejected_schema_is_not_papered_over(provider, ask):
    provider.script = Failure(error={"message": "Unsupported parameter: 'tools[0].parameters'"})
    with pytest.raises(ProviderRefusedError):
        ask(tools=TOOLS)
    assert len(provider.chats) == 1


@pytest.mark.parametrize(
    ("kind", "parameter", "message"),
    [
        (Kind.OPENAI, "include", "Encrypted content is not supported with this model."),
        (Kind.ANTHROPIC, "thinking", "Expected `thinking` or `redacted_thinking`, found `text`."),
    ],
)
def test_tools_stay_when_reasoning_cannot_be_carried(provider, ask, parameter, message):
    provider.script = lambda b: Failure(error={"message": message}) if parameter in b else ["Yes"]
    assert ask(tools=TOOLS, reasoning_effort="LOW")[0] == "Yes"
    assert ["tools" in sent for sent in provider.chats] == [True, True]
