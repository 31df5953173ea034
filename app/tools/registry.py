"""A workspace's tools, as they stand now."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from app.delegation.tool import DELEGATE
from app.tools.built_in import BUILT_IN
from app.tools.definitions import Tool
from infra.errors import InvalidInputError, NotFoundError
from infra.statements import Statement
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from policy.tool_use import decide_tool_call

_CURRENT = Statement("""
    SELECT t.id, name, kind, definition, enabled, t.version, revision, t.created_at, url,
        sealed_credentials, error
    FROM tools t, LATERAL (
        SELECT * FROM tool_versions
        WHERE workspace_id = :workspace AND tool_id = t.id AND version = t.version OFFSET 0) v
    WHERE t.workspace_id = :workspace ORDER BY t.created_at
""")
_BUILT_IN = {tool.id: tool for tool in (*BUILT_IN, DELEGATE)}
BUILT_IN_IDS = _BUILT_IN.keys()


def as_tool(**fields: Any) -> Tool:
    """A built-in tool keeps this release's description and schema."""
    tool = Tool(**fields)
    if original := _BUILT_IN.get(tool.id):
        fixed = {name: original.definition[name] for name in ("description", "input_schema")}
        return replace(tool, definition=tool.definition | fixed)
    return tool


def every(tx: TenantTx) -> dict[UUID, Tool]:
    """A workspace's own tool keeps its name, even if a later release has a built-in one of it."""
    stored = {row.id: as_tool(**row._asdict()) for row in tx.rows(_CURRENT)}
    taken = {tool.name for tool in stored.values() if tool.kind != "BUILT_IN"}
    return {id_: tool for id_, tool in _BUILT_IN.items() if tool.name not in taken} | stored


def usable(tx: MemberTx) -> list[Tool]:
    rights = tx.scope.role, tx.scope.clearance
    return [t for t in every(tx).values() if decide_tool_call(*rights, t.terms).effect != "DENY"]


def visible(tx: MemberTx) -> list[Tool]:
    return list(every(tx).values()) if tx.scope.may(Action.TOOL_MANAGE) else usable(tx)


def access(tx: MemberTx, id_or_name: UUID | str) -> Tool:
    for tool in visible(tx):
        if id_or_name in (tool.id, tool.name):
            return tool
    raise NotFoundError


def offered(
    tools: Sequence[Tool], names: Collection[str] | None, client_tools: Collection[str] | None
) -> list[Tool]:
    """Without `names`, a model gets tools only once an admin has added or enabled one.

    It gets a client's tool only by name, since a client that does not know it would never answer.
    """
    known = (names or ()) if client_tools is None else client_tools
    found = [t for t in tools if t.id != DELEGATE.id and (t.kind != "CLIENT" or t.name in known)]
    if names is not None:
        return [tool for tool in found if tool.name in names]
    return found if any(tool.reaches_outside for tool in found) else []


def require_client_tools(tx: MemberTx, names: Collection[str], field: str) -> None:
    known = {tool.name for tool in usable(tx) if tool.kind == "CLIENT"} if names else set()
    for name in set(names) - known:
        raise InvalidInputError.at(field, f"`{name}` is no tool of kind CLIENT that you may call")
