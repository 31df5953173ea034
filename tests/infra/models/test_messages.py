import pytest

from infra.models.chat import Image, Kind, Tool, Turn
from tests.support.provider import Failure


@pytest.fixture
def kind():
    return Kind.ANTHROPIC


def test_the_request_is_in_this_protocols_shape(provider, ask):
    turns = [Turn("system", "Be brief."), Turn("user", "Hello"), Turn("assistant", " ")]
    turns += [Turn("system", "Cite."), Turn("user", "", [Image("image/png", b"png")])]
    ask(turns, tools=[Tool("find", "Finds.", {"type": "object"})])
    [sent] = provider.chats
    source = {"type": "base64", "media_type": "image/png", "data": "cG5n"}
    assert (sent["system"], sent["max_tokens"]) == ("Be brief.\n\nCite.", 4096)
    assert sent["messages"] == [
        {"role": "user", "content": [{"type": "text", "text": "Hello"}]},
        {"role": "user", "content": [{"type": "image", "source": source}]},
    ]
    assert sent["tools"][0]["input_schema"] == {"type": "object"}
    assert provider.headers[0]["anthropic-version"]


def test_the_address_may_leave_out_the_version(provider, ask, endpoint):
    assert ask(via=endpoint(base_url=provider.url.removesuffix("v1")))[0] == "It is so [1]."


def test_thinking_leaves_out_the_sampling_options(provider, ask):
    ask(reasoning_effort="MEDIUM", temperature=0.2)
    [sent] = provider.chats
    assert (sent["thinking"]["type"], sent["output_config"]) == ("adaptive", {"effort": "medium"})
    assert "temperature" not in sent


@pytest.mark.parametrize(
    ("cap", "thinking"), [(4000, {"type": "enabled", "budget_tokens": 2000}), (500, None)]
)
def test_an_older_model_thinks_within_a_budget(provider, ask, cap, thinking):
    def older(body):
        if body.get("thinking", {}).get("type") == "adaptive":
            return Failure(error={"message": "adaptive thinking is not supported on this model"})
        if "output_config" in body:
            return Failure(error={"message": "This model does not support the effort parameter."})
        return ["Yes"]

    provider.script = older
    assert ask(reasoning_effort="HIGH", max_output_tokens=cap)[0] == "Yes"
    assert provider.chats[-1].get("thinking") == thinking
