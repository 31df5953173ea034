import pytest

from infra.errors import ProviderRefusedError
from infra.models.chat import Image, Kind, Reasoning, Tool, ToolCall, Turn
from infra.models.chat_deltas import ThinkTags
from tests.support.provider import Failure


@pytest.fixture
def kind():
    return Kind.COMPATIBLE


def delta(**fields):
    return {"choices": [{"index": 0, "delta": fields}]}


def call(index, arguments, id=None, name=None):
    function = {"name": name, "arguments": arguments}
    return delta(tool_calls=[{"index": index, "id": id, "function": function}])


def test_images_tools_and_effort_are_sent(provider, ask):
    turns = [Turn("system", "Be brief."), Turn("user", "What?", [Image("image/png", b"png")])]
    ask(turns, reasoning_effort="LOW", tools=[Tool("find", "Finds.", {"type": "object"})])
    [sent] = provider.chats
    assert sent["messages"][0] == {"role": "system", "content": "Be brief."}
    assert sent["messages"][1]["content"] == [
        {"type": "image_url", "image_url": {"url": "data:image/png;base64,cG5n"}},
        {"type": "text", "text": "What?"},
    ]
    assert sent["tools"][0]["function"]["parameters"] == {"type": "object"}
    assert (sent["reasoning_effort"], sent["stream_options"]) == ("low", {"include_usage": True})


@pytest.mark.parametrize("kind", sorted(set(Kind) - {Kind.OPENAI, Kind.ANTHROPIC}))
def test_the_cap_is_named_by_kind(provider, ask, kind):
    ask(max_output_tokens=9)
    hosted = kind in (Kind.OPENAI_CHAT, Kind.AZURE, Kind.XAI)
    caps = {name: value for name, value in provider.chats[0].items() if name.startswith("max_")}
    assert caps == {"max_completion_tokens" if hosted else "max_tokens": 9}


def test_chunks_with_no_choices_are_passed_over(provider, ask):
    provider.script = [{"choices": []}, {"choices": None}, {"choices": [{"delta": None}]}, "Yes"]
    text, finish = ask()
    assert (text, finish.input_tokens) == ("Yes", 11)


@pytest.mark.parametrize("index", [0, None])
def test_a_new_id_is_a_new_call_whatever_its_index(provider, ask, index):
    provider.script = [call(index, '{"n": 1}', "a", "f"), call(index, {"n": 2}, "b", "f")]
    assert ask()[-1].tool_calls == (ToolCall("a", "f", '{"n": 1}'), ToolCall("b", "f", '{"n": 2}'))


def test_calls_may_interleave_and_repeat_or_lack_their_ids(provider, ask):
    provider.script = [call(0, "[", "a", "f"), call(1, "[2", name="g")]
    provider.script += [call(0, "1]", "a", "f"), call(1, "]")]
    assert ask()[-1].tool_calls == (ToolCall("a", "f", "[1]"), ToolCall("call_1", "g", "[2]"))


@pytest.mark.parametrize(
    ("kind", "rejected", "taken"),
    [
        (Kind.COMPATIBLE, "max_tokens", "max_completion_tokens"),
        (Kind.AZURE, "max_completion_tokens", "max_tokens"),
    ],
)
def test_a_deployment_that_rejects_the_cap_gets_its_other_name(provider, ask, rejected, taken):
    error = {"code": "unsupported_parameter", "param": rejected, "message": f"Use '{taken}'."}
    provider.script = lambda body: Failure(error=error) if rejected in body else ["Yes"]
    assert ask(max_output_tokens=9)[0] == "Yes"
    assert [sent.get(taken) for sent in provider.chats] == [None, 9]


def test_the_cap_is_never_dropped(provider, ask):
    provider.script = Failure(error={"message": "Unsupported: max_tokens, max_completion_tokens"})
    with pytest.raises(ProviderRefusedError):
        ask(max_output_tokens=9)
    assert len(provider.chats) == 2


@pytest.mark.parametrize(
    ("parameter", "status", "message"),
    [
        ("stream_options", 400, "Unrecognized request argument supplied: stream_options"),
        ("stream_options", 422, "stream_options: Extra inputs are not permitted"),
        ("reasoning_effort", 400, '"prod" does not support thinking'),
    ],
)
def test_a_rejected_parameter_is_left_out(provider, ask, parameter, status, message):
    rejection = Failure(status, {"message": message})
    provider.script = lambda body: rejection if parameter in body else ["Yes"]
    assert (ask(reasoning_effort="LOW")[0], len(provider.chats)) == ("Yes", 2)


def test_a_refusal_is_a_filtered_answer(provider, ask):
    provider.script = [delta(refusal="No.")]
    with pytest.raises(ProviderRefusedError) as caught:
        ask()
    assert caught.value.code == "CONTENT_FILTERED"


def test_reasoning_comes_in_either_field_or_in_tags(provider, ask):
    provider.script = [delta(reasoning="a"), delta(reasoning="b", reasoning_content="b")]
    provider.script += ["<thi", "nk>c</th", "ink>\n", "Yes"]
    assert ask()[:-1] == [*map(Reasoning, "abc"), "Yes"]


@pytest.mark.parametrize(
    ("text", "thought", "answer"),
    [
        ("\n<think>a < b </t></think>\n\nYes <think>", "a < b </t>", "Yes <think>"),
        ("<think>cut short</thi", "cut short</thi", ""),
        ("Use <think>x</think>", "", "Use <think>x</think>"),
        ("<thing>", "", "<thing>"),
        ("<thi", "", "<thi"),
    ],
)
def test_think_tags_are_read_wherever_chunks_are_cut(text, thought, answer):
    for size in range(1, len(text) + 1):
        tags = ThinkTags()
        pieces = [p for at in range(0, len(text), size) for p in tags.feed(text[at : at + size])]
        pieces += tags.flush()
        assert "".join(p.text for p in pieces if isinstance(p, Reasoning)) == thought
        assert "".join(p for p in pieces if isinstance(p, str)) == answer
