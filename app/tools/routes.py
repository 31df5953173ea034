from uuid import UUID

from app.contract import models
from app.http.call import Call, Caller
from app.http.paging import Paging
from app.http.routing import Json, Routes
from app.tools import editing, registry, views
from app.tools.tables import tool_versions
from infra.schema import Row
from policy import workspaces
from policy.scope import MemberTx

routes = Routes()

_AUDITED = {"risk", "max_sensitivity", "output_sensitivity", "roles", "trusted", "enabled"}


def _shown(call: Call, tx: MemberTx, tool_id: UUID) -> Json:
    return views.tool(call.scope, call.tagged(registry.access(tx, tool_id)), call.services.ssh)


def _note(call: Call, tx: MemberTx, tool_id: UUID, body: editing.Wanted) -> UUID:
    tool = registry.access(tx, tool_id)
    call.audit_details = body.model_dump(include=_AUDITED, exclude_none=True)
    call.audit_details |= {"tool": tool.name, "version": tool.version, "host": tool.host}
    return tool_id


@routes.operation("listTools")
def list_tools(call: Caller) -> Json:
    with call.transaction() as tx:
        items = [views.tool(call.scope, tool, call.services.ssh) for tool in registry.visible(tx)]
    return {"items": items, "next_cursor": None}


@routes.operation("createTool")
def create_tool(call: Caller, body: models.ToolCreate) -> Json:
    with call.transaction() as tx:

        def create() -> UUID:
            return _note(call, tx, editing.create(tx, call.services, body), body)

        return _shown(call, tx, call.write(tx, body, create))


@routes.operation("getTool")
def get_tool(call: Caller, tool_id: UUID) -> Json:
    with call.transaction() as tx:
        return _shown(call, tx, tool_id)


@routes.operation("updateTool")
def update_tool(call: Caller, tool_id: UUID, body: models.ToolUpdate) -> Json:
    with call.transaction() as tx:

        def update() -> UUID:
            tool = editing.lock(tx, tool_id)
            call.require_match(tool)
            editing.update(tx, call.services, tool, body)
            return _note(call, tx, tool_id, body)

        return _shown(call, tx, call.write(tx, body, update))


@routes.operation("deleteTool")
def delete_tool(call: Caller, tool_id: UUID) -> None:
    with call.transaction() as tx:
        call.write(tx, None, lambda: editing.delete(tx, editing.lock(tx, tool_id)))


@routes.operation("listToolVersions")
def list_tool_versions(call: Caller, tool_id: UUID, page: Paging) -> Json:
    with call.transaction() as tx:
        tool = registry.access(tx, tool_id)

        def shown(row: Row) -> Json:
            kept = ("definition", "url", "sealed_credentials", "version", "created_at")
            own = {name: getattr(row, name) for name in kept}
            own["enabled"] = tool.enabled and row.version == tool.version
            return views.tool(call.scope, registry.as_tool(**vars(tool) | own), call.services.ssh)

        return page.of(tx, tx.select(tool_versions, tool_versions.c.tool_id == tool_id), shown)


@routes.operation("getToolSettings")
def get_tool_settings(call: Caller) -> Json:
    with call.transaction() as tx:
        return {"second_person": workspaces.load(tx).second_person}


@routes.operation("setToolSettings")
def set_tool_settings(call: Caller, body: models.ToolSettings) -> Json:
    call.audit_details = body.model_dump()
    with call.transaction() as tx:
        call.write(tx, body, lambda: workspaces.change(tx, second_person=body.second_person))
    return get_tool_settings(call)
