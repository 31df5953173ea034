"""Registering and changing tools. A change makes a version, and old versions are kept."""

import json
import re
from dataclasses import replace
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy.dialects.postgresql import insert

from app.contract import models
from app.services import Services
from app.tools import registry, schemas
from app.tools.definitions import Tool, roles_with
from app.tools.document_definitions import DOCUMENT_TOOLS
from app.tools.kinds import DESCRIBE
from app.tools.remote_definitions import obstacle
from app.tools.tables import standing_approvals, tool_versions, tools
from infra.egress.rules import EgressRefusedError
from infra.errors import ConflictError, InvalidInputError
from infra.sealing import Sealer
from policy import members
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity

Wanted = models.ToolCreate | models.ToolUpdate

_MOST_TOOLS = 100
_EXA = "https://api.exa.ai"
_HEADER = re.compile(
    r"(?!(host|content-.*|transfer-encoding|connection|idempotency-key)$)[a-z0-9_-]{1,64}", re.I
)
_VALUE = re.compile(r"[!-~]([ -~]{0,4094}[!-~])?")
_MOST_HEADERS = 10
_TERMS = {"risk", "max_sensitivity", "output_sensitivity", "roles", "trusted"}
_SAVING = [tool for tool in DOCUMENT_TOOLS if tool.terms.risk != "READ"]
_DESCRIBED = {"description", "input_schema"}
_OWN_FIELDS = {
    "HTTP": {*_DESCRIBED, "http"},
    "MCP": {"mcp"},
    "CLIENT": _DESCRIBED,
    "CODE": {*_DESCRIBED, "code"},
    "BUILT_IN": {"web"},
}


def sealer(services: Services) -> Sealer:
    return Sealer(services.secret_key, "tool credentials")


def credentials_of(services: Services, workspace_id: UUID, tool: Tool) -> dict[str, str]:
    if not tool.sealed_credentials:
        return {}
    return dict(
        json.loads(sealer(services).open(tool.sealed_credentials, f"{workspace_id}/{tool.id}"))
    )


def create(tx: MemberTx, services: Services, wanted: models.ToolCreate) -> UUID:
    members.begin_change(tx)
    known = registry.every(tx).values()
    if any(tool.name == wanted.name for tool in known):
        raise ConflictError("Another tool has this name.", code="TOOL_NAME_TAKEN")
    if len(known) >= _MOST_TOOLS:
        raise ConflictError(f"A workspace can have {_MOST_TOOLS} tools.", code="TOO_MANY_TOOLS")
    if wanted.kind != "CLIENT" and not getattr(wanted, wanted.kind.lower()):
        raise InvalidInputError.at(wanted.kind.lower(), f"is needed for the kind {wanted.kind}")
    described, level = wanted.kind != "MCP", tx.scope.default_clearance
    definition = {
        "description": "",
        "input_schema": {"type": "object"} if described else None,
        "max_sensitivity": level,
        "output_sensitivity": Sensitivity.INTERNAL,
        "roles": roles_with(Action.DOCUMENT_WRITE),
        "trusted": False,
    }
    enabled = wanted.kind in ("HTTP", "CLIENT")
    blank = Tool(uuid4(), wanted.name, wanted.kind, definition, enabled=enabled)
    update(tx, services, blank, wanted)
    return blank.id


def lock(tx: MemberTx, tool_id: UUID) -> Tool:
    members.begin_change(tx)
    return registry.access(tx, tool_id)


def update(tx: MemberTx, services: Services, before: Tool, wanted: Wanted) -> None:
    """`before` comes from `lock`."""
    sent = wanted.model_dump(exclude_none=True, exclude={"name", "kind", "enabled", "credentials"})
    _check_fields(before, wanted, sent)
    tool = _addressed(services, before, sent)
    for one in (before, tool):  # A ceiling lets data out, as a provider's does.
        if one.reaches_outside:
            ceiling = Sensitivity(one.definition["max_sensitivity"])
            tx.scope.require(Action.TOOL_MANAGE, sensitivity=ceiling)
    if "credentials" in wanted.model_fields_set:
        secret, owner = json.dumps(wanted.credentials), f"{tx.scope.workspace_id}/{tool.id}"
        sealed = sealer(services).seal(secret, owner) if wanted.credentials else None
        tool = replace(tool, sealed_credentials=sealed)
    if wanted.enabled is not None:
        tool = replace(tool, enabled=wanted.enabled, error=None)
    if tool.enabled and (lacking := _lacking(services, tx.scope.workspace_id, tool)):
        raise ConflictError(f"The tool cannot be enabled yet. {lacking}", code="TOOL_INCOMPLETE")
    if tool.is_remote and wanted.enabled:
        tool = replace(tool, url=services.ssh.url)
    save(tx, before, tool)
    if tool.definition["input_schema"] is None:
        services.jobs.add(tx, DESCRIBE, tool.id)


def _check_fields(tool: Tool, wanted: Wanted, sent: dict[str, Any]) -> None:
    own = _OWN_FIELDS[tool.kind] if tool.kind != "BUILT_IN" or "web" in tool.definition else set()
    # An MCP server's own description and schema are the ones that count.
    for name in ("description", "input_schema") if tool.kind == "MCP" else ():
        sent.pop(name, None)
    for name in sent.keys() - _TERMS - own:
        raise InvalidInputError.at(name, "cannot be set for this tool")
    if wanted.credentials and (tool.kind == "CLIENT" or tool.is_remote):
        raise InvalidInputError.at("credentials", "cannot be set for this tool")
    if tool.is_remote and wanted.risk not in (None, "CONSEQUENTIAL"):
        raise InvalidInputError.at("risk", "is always CONSEQUENTIAL for remote execution")
    if wanted.risk == "READ" and any(tool.id == one.id for one in _SAVING):
        raise InvalidInputError.at("risk", "must be at least WRITE for a tool that saves")
    if wanted.input_schema is not None:
        schemas.check_schema(wanted.input_schema)
    for name, value in (wanted.credentials or {}).items():
        if not (_HEADER.fullmatch(name) and isinstance(value, str) and _VALUE.fullmatch(value)):
            raise InvalidInputError.at("credentials", "must be headers that a request may carry")
    if len(wanted.credentials or ()) > _MOST_HEADERS:
        raise InvalidInputError.at("credentials", f"must be at most {_MOST_HEADERS} headers")
    if tool.name == "fetch_url" and (
        wanted.credentials or {"engine", "url"} & {*sent.get("web", ())}
    ):
        raise InvalidInputError.at("web", "`fetch_url` takes domains, but no engine or credentials")


def _addressed(services: Services, tool: Tool, sent: dict[str, Any]) -> Tool:
    for name in sent.keys() & {"http", "mcp", "web"}:
        url = sent[name].pop("url", _EXA if sent[name].get("engine") == "EXA" else None)
        try:
            if url:
                services.egress.check_url(url)
        except EgressRefusedError as error:
            raise InvalidInputError.at(f"{name}.url", error.message) from None
        if (url, sent[name]) != (tool.url, tool.definition.get(name)):
            tool = replace(tool, definition={**tool.definition, "trusted": False})
        if url != tool.url:
            tool = replace(tool, url=url, sealed_credentials=None)
    return replace(tool, definition=tool.definition | sent)


def _lacking(services: Services, workspace_id: UUID, tool: Tool) -> str | None:
    if tool.is_remote:
        return obstacle(services.ssh, workspace_id, tool)
    if tool.definition["input_schema"] is None:
        return "Its definition has not arrived from the MCP server."
    if tool.name == "web_search" and not (tool.url and tool.definition["web"].get("engine")):
        return "Set `web.engine`, and for SearXNG `web.url`."
    return None


def save(tx: TenantTx, before: Tool, tool: Tool) -> None:
    """The caller holds the workspace's lock."""
    fields = ("definition", "url", "sealed_credentials")
    changed = not before.version or any(getattr(before, n) != getattr(tool, n) for n in fields)
    version = before.version + changed
    state = {"version": version, "enabled": tool.enabled, "error": tool.error}
    state["revision"] = before.revision + 1
    named = {"workspace_id": tx.scope.workspace_id, "id": tool.id, "name": tool.name}
    row = insert(tools).values(**named, kind=tool.kind, **state)
    tx.execute(row.on_conflict_do_update(constraint=tools.primary_key, set_=state))
    if changed:
        kept = {name: getattr(tool, name) for name in fields}
        tx.insert(tool_versions, tool_id=tool.id, version=version, **kept)
        tx.delete(standing_approvals, standing_approvals.c.tool_id == tool.id)


def delete(tx: MemberTx, tool: Tool) -> None:
    if tool.kind == "BUILT_IN":
        raise ConflictError("A built-in tool can only be disabled.", code="TOOL_BUILT_IN")
    tx.delete(standing_approvals, standing_approvals.c.tool_id == tool.id)
    tx.delete(tools, tools.c.id == tool.id)
