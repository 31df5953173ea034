import pytest

from infra.errors import CitewellError
from infra.models.chat import Image, Kind, Tool, Turn
from tests.support.provider import Failure


@pytest.fixture
def kind():
    return Kind.OPENAI


def test_the_request_is_in_this_protocols_shape_and_is_not_stored(provider, ask):
    turns = [Turn("system", "Be brief."), Turn("user", "What?", [Image("image/png", b"png")])]
    tools = [Tool("find", "Finds.", {"type": "object"})]
    ask(turns, max_output_tokens=99, reasoning_effort="HIGH", tools=tools)
    [sent] = provider.chats
    assert (sent["store"], sent["max_output_tokens"]) == (False, 99)
    assert sent["input"][0] == {"role": "system", "content": "Be brief."}
    assert sent["input"][1]["content"][0]["image_url"] == "data:image/png;base64,cG5n"
    assert sent["reasoning"] == {"effort": "high", "summary": "auto"}
    assert (sent["tools"][0]["name"], sent["tools"][0]["strict"]) == ("find", False)


@pytest.mark.parametrize(("part", "kept"), [("summary", {"effort": "low"}), ("effort", None)])
def test_reasoning_is_cut_back_to_what_the_model_takes(provider, ask, part, kept):
    rejection = Failure(error={"code": "unsupported_value", "param": f"reasoning.{part}"})
    provider.script = lambda body: rejection if part in body.get("reasoning", ()) else ["Yes"]
    ask(reasoning_effort="LOW")
    assert [(c.get("reasoning"), c["store"]) for c in provider.chats[1:]] == [(kept, False)]


@pytest.mark.parametrize(
    ("event", "code"),
    [
        ({"type": "response.refusal.delta", "delta": "No."}, "CONTENT_FILTERED"),
        ({"type": "error", "code": "server_error"}, "MODEL_PROVIDER_UNAVAILABLE"),
    ],
)
def test_refusal_and_error_events_end_the_answer(provider, ask, event, code):
    provider.script = [event]
    with pytest.raises(CitewellError) as caught:
        ask()
    assert caught.value.code == code
