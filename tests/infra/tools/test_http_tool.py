import threading
from dataclasses import replace

import pytest

from infra.egress.rules import EgressRefusedError, EgressRules
from infra.tools import http
from infra.tools.faults import OutcomeUnknownError, ToolFailedError


def post(transport, endpoint):
    headers = {"Authorization": "Bearer secret-token"}
    return http.call(transport, "POST", endpoint.url, {"a": 1}, headers, "key")


def test_the_input_is_the_body(transport, endpoint):
    assert post(transport, endpoint) == {"ok": True}
    [request] = endpoint.requests
    assert (request.body, request.headers["Idempotency-Key"]) == ({"a": 1}, "key")


def test_the_input_cannot_replace_a_fixed_parameter(transport, endpoint):
    input = {"team": "b", "TEAM": "b", "team[]": "b", "q": "x&team=b", "n": [True]}
    http.call(transport, "GET", f"{endpoint.url}/?team=a", input, {}, "key")
    assert endpoint.requests[0].query == {"team": "a", "q": "x&team=b", "n": "[true]"}


@pytest.mark.parametrize(
    ("body", "result"),
    [
        (b'{"\\u0000": [NaN, 1e999, "\\ud800"]}', {"\ufffd": [None, None, "\ufffd"]}),
        (b"a\x00", "a\ufffd"),
        (b"[" * 33 + b"]" * 33, "[" * 33 + "]" * 33),
    ],
)
def test_results_are_storable(transport, endpoint, body, result):
    endpoint.reply = lambda _: (200, body)
    assert post(transport, endpoint) == result


@pytest.mark.parametrize(
    ("reply", "fault", "message"),
    [
        ((422, b"bad secret-token"), ToolFailedError, r"422\. bad \[hidden\]$"),
        ((401, b"no"), ToolFailedError, r"401\.$"),
        ((307, b"", {"Location": "/next"}), ToolFailedError, "307"),
        ((504, b""), OutcomeUnknownError, "504"),
        ((200, b"x" * 10_001), OutcomeUnknownError, "over 10000"),
        ((200, b"x", {"Content-Length": 9}), OutcomeUnknownError, "cut short"),
    ],
)
def test_faults(transport, endpoint, reply, fault, message):
    endpoint.reply = lambda _: reply
    with pytest.raises(fault, match=message):
        post(transport, endpoint)
    assert len(endpoint.requests) == 1


def test_silence_leaves_the_outcome_unknown(transport, endpoint):
    release = threading.Event()
    endpoint.reply = lambda _: (200, release.wait(120))
    with pytest.raises(OutcomeUnknownError, match="in time"):
        post(replace(transport, deadline_seconds=1.5), endpoint)
    release.set()


def test_requests_that_never_leave(transport, endpoint):
    with pytest.raises(EgressRefusedError):
        post(replace(transport, rules=EgressRules()), endpoint)
    with pytest.raises(ToolFailedError, match="reached"):
        post(replace(transport, deadline_seconds=0), endpoint)
    with pytest.raises(ToolFailedError, match="cannot be sent"):
        http.call(transport, "POST", endpoint.url, {}, {"X-Key": "a\nb"}, "key")
    assert not endpoint.requests
