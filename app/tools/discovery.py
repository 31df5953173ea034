"""Takes an MCP tool's definition from its server. A new one is off until an admin enables it."""

from dataclasses import replace

from app.services import Services
from app.tools import editing, registry, schemas
from app.tools.definitions import Tool
from app.tools.kinds import DESCRIBE
from app.tools.tables import tools
from infra.errors import InvalidInputError, Notice
from infra.schema import Row
from infra.tools import mcp
from ingestion.jobs.lease import Lease
from policy import audit, workspaces
from policy.roles import Action
from policy.scope import TenantTx

_MOST_CHARACTERS = 16_000


def name_on_server(tool: Tool) -> str:
    return str(tool.definition["mcp"].get("tool") or tool.name)


def adopt(tx: TenantTx, asked: Tool, found: mcp.Definition, why: Notice | None) -> None:
    workspaces.load(tx, lock=True)
    tool = registry.every(tx).get(asked.id)
    if tool is None or tool.version != asked.version:
        return
    definition = tool.definition | vars(found)
    try:
        schemas.check_schema(found.input_schema)
        if len(found.description) > _MOST_CHARACTERS:
            raise InvalidInputError.at("description", f"is over {_MOST_CHARACTERS} characters")
    except InvalidInputError as error:
        definition, why = {**tool.definition, "input_schema": None}, error.notice
    editing.save(tx, tool, replace(tool, definition=definition, enabled=False, error=why))
    audit.record(tx, Action.TOOL_MANAGE, tool.id, operation="adoptDefinition")


class Describe:
    kind = DESCRIBE

    def __init__(self, services: Services) -> None:
        self._services = services

    def run(self, lease: Lease) -> None:
        with lease.transaction() as tx:
            tool = registry.every(tx).get(lease.subject_id)
        found = None
        if tool and tool.url and tool.definition["input_schema"] is None:
            headers = editing.credentials_of(self._services, lease.tenant.workspace_id, tool)
            transport = self._services.tool_transport
            found = mcp.describe(transport, tool.url, headers, name_on_server(tool))
        with lease.succeeding() as tx:
            if tool and found:
                adopt(tx, tool, found, None)

    def failed(self, tx: TenantTx, job: Row, error: Notice) -> None:
        tx.update(tools, tools.c.id == job.subject_id, ~tools.c.enabled, error=error)
