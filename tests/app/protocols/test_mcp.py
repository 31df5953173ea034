"""The official client against a real server, over HTTP."""

import json
import threading
from contextlib import asynccontextmanager
from uuid import uuid4

import httpx2
import pytest
from mcp import Client, MCPError
from mcp.client.streamable_http import streamable_http_client

from tests.support.api import ok
from tests.support.server import PATIENCE_SECONDS, wait_for

pytestmark = pytest.mark.anyio

QUESTION = "How many days of paid leave do employees get?"
REVISIONS = {"auto": "2026-07-28", "legacy": "2025-11-25"}


@pytest.fixture
def anyio_backend():
    return "asyncio"


@asynccontextmanager
async def connected(caller, mode="auto"):
    url = f"{caller.url}/v1/workspaces/{caller.workspace_id}/mcp"
    headers = {"Authorization": f"Bearer {caller.token}", "Host": "knowledge.example.com"}
    async with (
        httpx2.AsyncClient(headers=headers, trust_env=False, timeout=PATIENCE_SECONDS) as http,
        Client(streamable_http_client(url, http_client=http), mode=mode) as client,
    ):
        yield client


async def result(client, tool, **arguments):
    called = await client.call_tool(tool, arguments)
    assert not called.is_error, called.content
    return called.structured_content


async def complaint(client, tool, **arguments):
    called = await client.call_tool(tool, arguments)
    assert called.is_error
    return called.content[0].text


def calling(tool, **arguments):
    params = {"name": tool, "arguments": arguments}
    return {"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": params}


@pytest.mark.parametrize("mode", REVISIONS)
async def test_each_caller_gets_what_it_may_read(admin, mode):
    ours, theirs = admin.new_workspace(), admin.new_workspace()
    text = "Employees get 25 days of paid leave each year."
    document_id = ours.add(text, title="Leave", sensitivity="CONFIDENTIAL")
    theirs.add("Employees get 30 days of paid leave each year.")
    cleared, low = ours.new_key("VIEWER", "CONFIDENTIAL"), ours.new_key("VIEWER")

    async with connected(cleared, mode) as client, connected(theirs.new_key(), mode) as other:
        assert client.protocol_version == REVISIONS[mode]
        hints = {t.name: t.annotations.read_only_hint for t in (await client.list_tools()).tools}
        assert hints == {"search": True, "fetch": True, "ask": True}
        searched = await client.call_tool("search", {"query": QUESTION})
        assert json.loads(searched.content[0].text) == searched.structured_content
        [hit] = searched.structured_content["results"]
        assert (await result(client, "fetch", id=hit["id"]))["text"] == hit["text"] == text
        asked = await client.call_tool("ask", {"question": QUESTION})
        assert asked.structured_content["citations"][0]["quote"] == text
        assert "- [1] [Leave](" in asked.content[0].text

        assert "30 days" in (await result(other, "ask", question=QUESTION))["answer"]
        missing = await complaint(other, "fetch", id=str(uuid4()))
        assert await complaint(other, "fetch", id=hit["id"]) == missing

        ok(ours.delete(f"api-keys/{cleared.key_id}"))
        with pytest.raises(MCPError):
            await client.call_tool("search", {"query": QUESTION})

    async with connected(low, mode) as client:
        assert (await result(client, "search", query=QUESTION))["results"] == []
        assert await complaint(client, "fetch", id=hit["id"]) == missing
        assert (await result(client, "ask", question=QUESTION))["outcome"] == "NO_EVIDENCE"
    reads = ours.items("audit-events", action="DOCUMENT_READ", resource_id=document_id)
    assert sorted(event["outcome"] for event in reads) == ["ALLOWED", "DENIED"]


async def test_a_long_document_comes_in_pieces(remote):
    text = "".join(f"Zoë counted {n} sheep on 🌄 hill.\n\n" for n in range(1300)) + "The wolf came."
    document_id = remote.add(text)
    async with connected(remote) as client:
        pieces = [await result(client, "fetch", id=document_id)]
        while pieces[-1]["next_id"]:
            pieces.append(await result(client, "fetch", id=pieces[-1]["next_id"]))
        assert (len(pieces), "".join(piece["text"] for piece in pieces)) == (3, text)
        [hit] = (await result(client, "search", query="The wolf came", limit=1))["results"]
        assert "The wolf came." in (await result(client, "fetch", id=hit["id"]))["text"]


async def test_asking_changes_nothing(owner):
    async with connected(owner) as client:
        await result(client, "ask", question="Remember that I work in Oslo.")
    assert owner.items("memory-candidates") == []


async def test_bad_input_is_named(owner):
    async with connected(owner) as client:
        assert await complaint(client, "search") == "VALIDATION_FAILED: query: Field required"
        assert "id: is neither" in await complaint(client, "fetch", id="handbook")
        assert "names no preset" in await complaint(client, "ask", question="Why?", preset="x")
        with pytest.raises(MCPError, match="The tools are"):
            await client.call_tool("delete", {})
    broken = owner.post("mcp", content=b"{", headers={"Content-Type": "application/json"})
    assert (broken.status_code, broken.json()["error"]["code"]) == (400, -32700)
    assert owner.get("mcp").status_code == 405


@pytest.mark.parametrize("revision", ["2024-11-05", "2025-03-26", "2025-06-18"])
def test_older_revisions_need_no_session(owner, revision):
    params = {"protocolVersion": revision, "capabilities": {}}
    params["clientInfo"] = {"name": "old", "version": "1"}
    opened = owner.post("mcp", {**calling(""), "method": "initialize", "params": params})
    assert ok(opened)["result"]["protocolVersion"] == revision
    assert "Mcp-Session-Id" not in opened.headers
    ok(owner.post("mcp", {"jsonrpc": "2.0", "method": "notifications/initialized"}), 202)
    headers = {"MCP-Protocol-Version": revision}
    found = ok(owner.post("mcp", calling("search", query="leave"), headers=headers))["result"]
    assert json.loads(found["content"][0]["text"])["results"] == []


def test_leaving_cancels_the_question(remote, provider, hang_up):
    provider.script = ["It is ", (held := threading.Event())]
    with hang_up(remote, "mcp", calling("ask", question=QUESTION, preset="general-assistant")):
        wait_for(lambda: provider.chats, "the model to be asked")
    [conversation] = remote.items("conversations", status="ARCHIVED")
    run_id = remote.items(f"conversations/{conversation['id']}/messages")[0]["run_id"]
    assert remote.ended_run(run_id)["status"] == "CANCELLED"
    held.set()
