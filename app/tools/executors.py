"""What each kind of tool does, once the policy has let a call through."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol
from uuid import UUID

import httpx2

from app.services import Services
from app.tools import discovery, editing
from app.tools.definitions import Tool
from app.tools.remote import RemoteTools
from infra.schema import Row
from infra.tools import http, mcp, web
from infra.turns import Turns
from ingestion.parsing import Parsers
from policy.scope import Scope
from policy.sensitivity import Sensitivity
from retrieval.query import Passage


@dataclass(frozen=True)
class Execution:
    scope: Scope
    tool: Tool
    call: Row
    level: Sensitivity


@dataclass(frozen=True)
class Result:
    output: Any
    sources: Mapping[UUID, Sensitivity] = field(default_factory=dict)
    passages: Sequence[Passage] = ()
    """Those in the output, which a model may cite."""


class ToolExecutor(Protocol):
    def execute(self, execution: Execution) -> Result: ...


class OutsideTools:
    def __init__(self, services: Services, parsers: Parsers) -> None:
        self._services = services
        self._parsers = parsers
        self._transport = services.tool_transport
        self._remote = RemoteTools(services.ssh)
        self._reading = Turns(4, each=1, patience_seconds=self._transport.deadline_seconds)

    def execute(self, execution: Execution) -> Result:
        tool, call, transport = execution.tool, execution.call, self._transport
        if tool.is_remote:
            return Result(self._remote.call(execution.scope, tool, call.input))
        headers = editing.credentials_of(self._services, call.workspace_id, tool)
        own, url = tool.definition, tool.url or ""
        if tool.kind == "HTTP":
            method = own["http"]["method"]
            return Result(http.call(transport, method, url, call.input, headers, str(call.id)))
        if tool.kind == "MCP":
            return Result(self._mcp(execution, headers))
        if tool.name == "fetch_url":
            return Result(
                self._read(call, web.fetch(transport, call.input["url"], _domains(own["web"])))
            )
        filters = [_domains(own["web"]), _domains(call.input)]
        query, count = call.input["query"], int(call.input.get("limit", 8))
        found = web.search(transport, own["web"]["engine"], url, headers, query, count, filters)
        return Result({"results": found})

    def _mcp(self, execution: Execution, headers: Mapping[str, str]) -> Any:
        tool = execution.tool
        expected = mcp.Definition(tool.definition["description"], tool.definition["input_schema"])
        name, given = discovery.name_on_server(tool), execution.call.input
        try:
            return mcp.call(self._transport, tool.url or "", headers, name, given, expected)
        except mcp.ToolChangedError as error:
            with execution.scope.transaction() as tx:
                discovery.adopt(tx, tool, error.definition, error.notice)
            raise

    def _read(self, call: Row, page: web.Fetched) -> dict[str, Any]:
        """As an upload would be, in the parser's own process."""
        with self._reading.turn(call.workspace_id), tempfile.NamedTemporaryFile() as file:
            file.write(page.data)
            file.flush()
            name = httpx2.URL(page.url).path.rpartition("/")[2]
            read = self._parsers.read(
                Path(file.name),
                filename=None if "html" in (page.content_type or "") else name or None,
                content_type=page.content_type,
                progress=lambda _: None,
            )
        return {"url": page.url, "title": read.title, "text": read.text}


def _domains(filters: Mapping[str, Any]) -> web.Domains:
    return web.Domains(filters.get("include_domains", ()), filters.get("exclude_domains", ()))
