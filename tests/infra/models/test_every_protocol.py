"""What holds for Chat Completions, Responses and Messages alike."""

import logging
import socket
import ssl
import threading
import traceback
from types import SimpleNamespace

import pytest

from infra.egress.rules import EgressRefusedError, EgressRules
from infra.egress.transport import GuardedTransport
from infra.errors import CitewellError, OutageError, ProviderRefusedError, UnavailableError
from infra.models import chat_api
from infra.models.chat import Finish, Kind, Options, Reasoning, ToolCall, Turn
from infra.models.chat_clients import list_models, open_chat
from tests.support.provider import CUT, Call, Failure, Think

DONE = Finish(truncated=False, input_tokens=11, output_tokens=7)
TLS = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)


@pytest.fixture(params=[Kind.COMPATIBLE, Kind.OPENAI, Kind.ANTHROPIC])
def kind(request):
    return request.param


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    pauses = []
    monkeypatch.setattr(chat_api, "time", SimpleNamespace(sleep=pauses.append))
    return pauses


@pytest.fixture
def closed_url():
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}/v1"


def guard(allowed_url=None, max_bytes=100_000):
    rules = EgressRules.parse(allowed_url.split("/")[2] if allowed_url else "")
    return GuardedTransport(rules, 30, max_bytes, tls=TLS)


def test_reasoning_and_text_come_in_order_and_then_the_usage(provider, ask):
    provider.script = [Think("Hm."), "Three ", 0.001, b": ping\n\n", "years ✓"]
    assert ask() == [Reasoning("Hm."), "Three ", "years ✓", DONE]
    [sent] = provider.chats
    assert (sent["model"], sent["authorization"]) == ("prod", "Bearer tenant-key")
    assert not {"temperature", "top_p", "tools", "reasoning", "thinking"} & set(sent)


def test_an_answer_that_meets_the_cap_is_truncated(provider, ask):
    provider.finish_reason = "length"
    assert ask()[-1].truncated


def test_tool_calls_are_put_together(provider, ask):
    provider.script = ["Wait.", Call("a", "find", '{"q": "x"}'), Call("b", "now", "")]
    provider.finish_reason = "tool_calls"
    calls = (ToolCall("a", "find", '{"q": "x"}'), ToolCall("b", "now", "{}"))
    assert ask() == ["Wait.", Finish(False, 11, 7, calls)]


def test_a_filtered_answer_is_refused(provider, ask):
    provider.finish_reason = "content_filter"
    with pytest.raises(ProviderRefusedError) as caught:
        ask()
    assert caught.value.code == "CONTENT_FILTERED"


@pytest.mark.parametrize("in_stream", [False, True])
@pytest.mark.parametrize(
    ("error", "code"),
    [
        ({"code": "context_length_exceeded"}, "CONTEXT_TOO_LARGE"),
        ({"message": "prompt is too long: 9 tokens > 8 maximum"}, "CONTEXT_TOO_LARGE"),
        ({"message": "This model's maximum context length is 8 tokens."}, "CONTEXT_TOO_LARGE"),
        ({"message": "the request exceeds the available context size"}, "CONTEXT_TOO_LARGE"),
        ({"code": "content_filter"}, "CONTENT_FILTERED"),
    ],
)
def test_known_refusals_have_their_own_codes(provider, ask, error, code, in_stream):
    provider.script = [Failure(error=error)] if in_stream else Failure(error=error)
    with pytest.raises(ProviderRefusedError) as caught:
        ask()
    assert (caught.value.code, len(provider.chats)) == (code, 1)


@pytest.mark.parametrize(
    ("script", "fault", "requests"),
    [
        (400, ProviderRefusedError, 1),
        (401, ProviderRefusedError, 1),
        (429, OutageError, 2),
        (500, UnavailableError, 2),
        (529, OutageError, 2),
        (["Three", CUT], UnavailableError, 1),
        (["Three", Failure()], UnavailableError, 1),
        ([Failure(error={"type": "overloaded_error"})], OutageError, 1),
        ([b"event: message_delta\ndata: {provider-internal-detail\n\n"], UnavailableError, 1),
        ([b'event: message_delta\ndata: ["provider-internal-detail"]\n\n'], UnavailableError, 1),
    ],
)
def test_a_fault_tells_nothing_of_the_exchange(provider, ask, caplog, script, fault, requests):
    caplog.set_level(logging.DEBUG)
    provider.script = script
    with pytest.raises(CitewellError) as caught:
        ask()
    assert (caught.type, len(provider.chats)) == (fault, requests)
    assert (caught.value.code == "MODEL_PROVIDER_UNAVAILABLE") == (fault != ProviderRefusedError)
    told = "".join(traceback.format_exception(caught.value)) + caplog.text
    assert not [word for word in ("internal-detail", "tenant-key", "How long") if word in told]


@pytest.mark.parametrize("wait", ["3600", "-1", "nan", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_throttling_is_retried_after_a_short_pause(provider, ask, pauses, wait):
    scripts = iter([Failure(429, headers={"Retry-After": wait}), ["Yes"]])
    provider.script = lambda _: next(scripts)
    assert ask() == ["Yes", DONE]
    [pause] = pauses
    assert 0 <= pause <= 2


@pytest.mark.parametrize("begun", [False, True])
def test_silence_times_out_and_is_not_retried(provider, ask, endpoint, pauses, begun):
    release = threading.Event()
    provider.script = ["Three", release] if begun else lambda _: release.wait(30) and []
    with pytest.raises(UnavailableError, match="in time"):
        ask(via=endpoint(timeout=0.1))
    release.set()
    assert not pauses


def test_a_server_that_is_down_is_an_outage(ask, endpoint, closed_url):
    with pytest.raises(OutageError):
        ask(via=endpoint(base_url=closed_url))


def test_a_rejected_sampling_option_is_left_out(provider, ask):
    rejection = Failure(error={"code": "unsupported_parameter", "param": "temperature"})
    provider.script = lambda body: rejection if "temperature" in body else ["Yes"]
    assert ask(temperature=0, top_p=0.5) == ["Yes", DONE]
    assert [(c.get("temperature"), c["top_p"]) for c in provider.chats] == [(0, 0.5), (None, 0.5)]


def test_a_value_out_of_range_is_not_papered_over(provider, ask):
    provider.script = Failure(error={"message": "temperature: range: 0..1"})
    with pytest.raises(ProviderRefusedError):
        ask(temperature=2)
    assert len(provider.chats) == 1


@pytest.mark.parametrize("guarded", [False, True])
def test_no_redirect_is_followed(provider, ask, endpoint, guarded):
    provider.script = Failure(307, headers={"Location": f"{provider.url}/chat/completions"})
    with pytest.raises(ProviderRefusedError):
        ask(via=endpoint(transport=guard(provider.url) if guarded else None))
    assert len(provider.chats) == 1


def test_no_cookie_is_kept(provider, ask):
    scripts = iter([Failure(503, headers={"Set-Cookie": "tenant=a; Path=/"}), [], []])
    provider.script = lambda _: next(scripts)
    ask(), ask()
    assert [headers["Cookie"] for headers in provider.headers] == [None] * 3


@pytest.mark.parametrize("key", [None, "tenant-key"])
def test_nothing_is_taken_from_the_environment(
    provider, ask, endpoint, monkeypatch, closed_url, tmp_path, key
):
    for sdk in ("OPENAI", "ANTHROPIC"):
        for name in ("API_KEY", "ADMIN_KEY", "AUTH_TOKEN", "ORG_ID", "PROJECT_ID", "PROFILE"):
            monkeypatch.setenv(f"{sdk}_{name}", "ambient")
        monkeypatch.setenv(f"{sdk}_CUSTOM_HEADERS", "X-More: ambient\nAuthorization: ambient")
        monkeypatch.setenv(f"{sdk}_BASE_URL", closed_url)
    monkeypatch.setenv("ANTHROPIC_CONFIG_DIR", str(tmp_path))
    ask(via=endpoint(api_key=key)), list_models(endpoint(api_key=key))
    assert [h["Authorization"] for h in provider.headers] == [f"Bearer {key or 'unused'}"] * 2
    assert "ambient" not in "".join(map(str, provider.headers))


def test_the_guard_carries_the_request_past_any_proxy(
    provider, ask, endpoint, monkeypatch, closed_url
):
    for name in ("http_proxy", "all_proxy"):
        monkeypatch.setenv(name, closed_url)
    monkeypatch.setenv("no_proxy", "")
    assert ask(via=endpoint(transport=guard(provider.url)))[-1] == DONE
    with pytest.raises(UnavailableError):
        ask(via=endpoint(transport=guard(provider.url, max_bytes=10)))


def test_the_guards_refusal_comes_out_as_itself(provider, ask, endpoint, pauses):
    with pytest.raises(EgressRefusedError):
        ask(via=endpoint(transport=guard()))
    with pytest.raises(EgressRefusedError):
        list_models(endpoint(transport=guard()))
    assert provider.headers == pauses == []


@pytest.mark.parametrize("guarded", [False, True])
def test_closing_the_stream_hangs_up(provider, endpoint, guarded):
    provider.script = ["More", 0.005] * 4000
    model = open_chat(endpoint(transport=guard(provider.url) if guarded else None), "prod")
    pieces = model.stream([Turn("user", "Go on.")], Options())
    assert next(pieces) == "More"
    pieces.close()
    assert provider.hung_up.wait(120)


def test_a_later_request_builds_no_tls_context(provider, ask, endpoint, monkeypatch):
    ask()
    monkeypatch.setattr("httpx2.HTTPTransport.__init__", lambda *_, **__: pytest.fail("Built."))
    monkeypatch.setattr("ssl.create_default_context", lambda *_, **__: pytest.fail("Built."))
    ask(), ask(via=endpoint(transport=guard(provider.url)))


def test_models_are_listed(provider, endpoint):
    provider.models = ["b", "a", "b"]
    assert list_models(endpoint()) == ["a", "b"]
    provider.models = 401
    with pytest.raises(ProviderRefusedError):
        list_models(endpoint())
