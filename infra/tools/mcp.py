"""Describes and calls the tools of an MCP server, over streamable HTTP."""

import json
import logging
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import anyio
import httpx2

from infra.egress.rules import EgressRefusedError
from infra.egress.transport import GuardedTransport
from infra.errors import CitewellError
from infra.text import storable
from infra.tools.exchange import reason, sendable
from infra.tools.faults import OutcomeUnknownError, ToolFailedError
from infra.tools.mcp_bridge import Bridge
from infra.tools.values import MAX_DEPTH, excerpt, storable_json

if TYPE_CHECKING:
    from mcp import Client

# The SDK logs what a server sent, even at the level of errors.
for _logger in ("client", "mcp.client", "mcp.shared"):
    logging.getLogger(_logger).setLevel(logging.CRITICAL + 1)

_MAX_PAGES = 20
_MAX_NAMES = 20
_T = TypeVar("_T")


@dataclass(frozen=True)
class Definition:
    description: str
    input_schema: dict[str, Any]


class ToolChangedError(ToolFailedError):
    code = "TOOL_CHANGED"

    def __init__(self, definition: Definition) -> None:
        super().__init__("The server has changed the tool's definition, so it was not called.")
        self.definition = definition


def describe(
    transport: GuardedTransport, url: str, headers: Mapping[str, str], name: str
) -> Definition:
    return _in_session(transport, url, headers, lambda client: _find(client, name))


def call(
    transport: GuardedTransport,
    url: str,
    headers: Mapping[str, str],
    name: str,
    input: Mapping[str, Any],
    expected: Definition,
) -> Any:
    async def work(client: "Client") -> Any:
        present = await _find(client, name)
        if _canonical(present) != _canonical(expected):
            raise ToolChangedError(present)
        # `Client.call_tool` sends the call again after some answers. The session's does not.
        return await client.session.call_tool(name, dict(input))

    with sendable():
        json.dumps(dict(input), ensure_ascii=False, allow_nan=False).encode()
    result = _in_session(transport, url, headers, work)
    text = "\n".join(part.text for part in result.content if part.type == "text")
    if result.is_error:
        raise ToolFailedError(f"The tool failed. {excerpt(text, headers)}".strip())
    if result.structured_content is None:
        return storable(text)
    try:
        return storable_json(result.structured_content)
    except ValueError:
        return storable(text or json.dumps(result.structured_content))


def _canonical(definition: Definition) -> str:
    """JSONB reorders keys and gives 1e30 back as an integer, and to Python `True == 1`."""
    return json.dumps(json.loads(json.dumps(asdict(definition)), parse_int=float), sort_keys=True)


async def _find(client: "Client", name: str) -> Definition:
    names: list[str] = []
    cursor = None
    for _ in range(_MAX_PAGES):
        page = await client.list_tools(cursor=cursor)
        for tool in page.tools:
            if tool.name == name:
                with suppress(ValueError):
                    schema = storable_json(tool.input_schema)
                    return Definition(storable(tool.description or ""), schema)
                raise ToolFailedError(f"The tool's schema is nested more than {MAX_DEPTH} deep.")
        names += [tool.name[:128] for tool in page.tools[: _MAX_NAMES - len(names)]]
        if not (cursor := page.next_cursor):
            break
    where = f" in its first {_MAX_PAGES} pages" if cursor else ""
    offered = ", ".join(names) or "none"
    raise ToolFailedError(storable(f"The server has no tool {name!r}{where}. It has: {offered}."))


def _in_session(
    transport: GuardedTransport,
    url: str,
    headers: Mapping[str, str],
    work: Callable[["Client"], Awaitable[_T]],
) -> _T:
    from mcp import Client
    from mcp.client.streamable_http import streamable_http_client

    transport.rules.check_url(url)
    bridge = Bridge(transport)
    with sendable():
        http = httpx2.AsyncClient(
            transport=bridge, headers=headers, trust_env=False, timeout=None, max_redirects=0
        )
    done: list[_T] = []

    async def run() -> None:
        streams = streamable_http_client(url, http_client=http, max_sse_event_size=None)
        with anyio.fail_after(bridge.seconds_left):
            # Checking a result against the server's schema could follow its `$ref`s.
            async with http, Client(streams, cache=None, validate_tool_results=False) as client:
                done.append(await work(client))

    try:
        anyio.run(run)
    except Exception as error:
        # A failure to close the session does not undo its result.
        if not done:
            raise _fault(error, bridge, headers) from None
    return done[0]


def _fault(error: Exception, bridge: Bridge, headers: Mapping[str, str]) -> CitewellError:
    import mcp.types as types
    from mcp import MCPError

    while isinstance(error, ExceptionGroup):
        error = error.exceptions[0]
    if isinstance(error, ToolFailedError):
        return error
    if isinstance(error, EgressRefusedError) and not bridge.called:
        return error
    # The SDK reports a broken or missing answer under these codes too.
    unclear = (
        types.CONNECTION_CLOSED,
        types.INTERNAL_ERROR,
        types.INVALID_REQUEST,
        types.PARSE_ERROR,
        types.REQUEST_TIMEOUT,
    )
    said = ""
    if isinstance(error, MCPError) and error.code not in unclear:
        said = excerpt(error.message, headers)
    if bridge.status >= 300:
        detail = "" if bridge.status in (401, 403) else said
        message = f"The server answered with status {bridge.status}. {detail}".strip()
        refused = bridge.status < 500
    else:
        message = f"The tool failed. {said}" if said else reason(bridge.fault or error)
        refused = bool(said)
    return (OutcomeUnknownError if bridge.called and not refused else ToolFailedError)(message)
