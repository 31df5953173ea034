import json
import threading
from dataclasses import replace

import pytest

from infra.egress.rules import EgressRefusedError, EgressRules
from infra.tools import mcp
from infra.tools.faults import OutcomeUnknownError, ToolFailedError
from tests.support.tools import McpServer

TOOL = {"name": "t", "inputSchema": {"type": "object"}}


def test_a_real_server(transport):
    with McpServer() as server:
        with pytest.raises(EgressRefusedError):
            mcp.describe(transport, server.url, {}, "add_ticket")
        to = replace(transport, rules=EgressRules.parse(server.address)), server.url, {"X-Key": "k"}
        known = mcp.describe(*to, "add_ticket")
        assert mcp.call(*to, "add_ticket", {"title": "A"}, known) == {"result": "Added ticket: A"}
        with pytest.raises(ToolFailedError, match="title"):
            mcp.call(*to, "add_ticket", {}, known)
        with pytest.raises(ToolFailedError, match="It has: add_ticket"):
            mcp.describe(*to, "other")
        server.describe("New.")
        with pytest.raises(mcp.ToolChangedError) as changed:
            mcp.call(*to, "add_ticket", {"title": "B"}, known)
        assert changed.value.definition.description == "New."
        assert server.calls == [{"title": "A"}]
        assert all(headers["X-Key"] == "k" for headers in server.headers)


def call_older_server(transport, endpoint, answer, name="t"):
    tool = {**TOOL, "outputSchema": {"type": "object", "$ref": f"{endpoint.url}/schema"}}
    results = {
        "initialize": {
            "protocolVersion": "2025-06-18",
            "capabilities": {},
            "serverInfo": {"name": "old", "version": "1"},
        },
        "tools/list": {"tools": [tool], "nextCursor": "more"},
    }

    def reply(request):
        method = (request.body or {}).get("method")
        if method == "tools/call":
            return answer()
        if method not in results:
            return 400 if method == "server/discover" else 202, b""
        body = {"jsonrpc": "2.0", "id": request.body["id"], "result": results[method]}
        return 200, body, {"Mcp-Session-Id": "s"}

    endpoint.reply = reply
    return mcp.call(transport, endpoint.url, {}, name, {}, mcp.Definition("", TOOL["inputSchema"]))


def event(**message):
    data = json.dumps({"jsonrpc": "2.0", "id": 0, **message})
    return 200, f"data: {data}\n\n", "text/event-stream"


def sent(endpoint, method):
    return sum((request.body or {}).get("method") == method for request in endpoint.requests)


def test_streamed_text(transport, endpoint):
    reply = event(result={"content": [{"type": "text", "text": "a\x00"}]})
    assert call_older_server(transport, endpoint, lambda: reply) == "a\ufffd"
    assert {request.path for request in endpoint.requests} == {"/"}
    assert endpoint.requests[-1].method == "DELETE"


@pytest.mark.parametrize(
    ("reply", "fault", "message"),
    [
        ((307, b"", {"Location": "/next"}), ToolFailedError, "307"),
        ((401, b""), ToolFailedError, "401"),
        (event(error={"code": -32602, "message": "No title"}), ToolFailedError, "No title"),
        ((502, b""), OutcomeUnknownError, "502"),
        ((200, b"private", "application/json"), OutcomeUnknownError, "malformed"),
        ((200, b"x" * 10_001, "text/event-stream"), OutcomeUnknownError, "over 10000"),
    ],
)
def test_a_failed_call_is_sent_once(transport, endpoint, caplog, reply, fault, message):
    with pytest.raises(fault, match=message):
        call_older_server(transport, endpoint, lambda: reply)
    assert sent(endpoint, "tools/call") == 1
    assert "private" not in caplog.text


def test_silence_leaves_the_outcome_unknown(transport, endpoint):
    release = threading.Event()
    brief = replace(transport, deadline_seconds=4)
    with pytest.raises(OutcomeUnknownError, match="in time"):
        call_older_server(brief, endpoint, lambda: (200, release.wait(120)))
    release.set()


def test_paging_ends(transport, endpoint):
    with pytest.raises(ToolFailedError, match="first 20 pages"):
        call_older_server(transport, endpoint, None, "other")
    assert sent(endpoint, "tools/list") == 20
