"""Tools, tool runs and approvals as the contract shows them."""

from collections.abc import Sequence
from typing import Any

from app.conversations.redaction import Redactor
from app.tools.approvals import may_approve_in
from app.tools.definitions import Tool
from app.tools.remote_definitions import obstacle
from infra.remote.settings import SshSettings
from infra.schema import Row
from policy import workspaces
from policy.roles import Action
from policy.scope import MemberTx, Scope
from policy.tool_use import CONSEQUENTIAL

Json = dict[str, Any]

_TARGETS = ("http", "mcp", "web")


def tool(scope: Scope, shown: Tool, ssh: SshSettings | None = None) -> Json:
    """An address or source code can hold a token, so only admins get them."""
    own = {name: value for name, value in shown.definition.items() if name not in _TARGETS}
    named = ("id", "created_at", "name", "kind", "version", "enabled", "reaches_outside")
    own |= {name: getattr(shown, name) for name in named}
    code = own.pop("code", None)
    if scope.may(Action.TOOL_MANAGE):
        if ssh and shown.is_remote:
            own["remote"] = {
                "host": shown.host,
                "obstacle": obstacle(ssh, scope.workspace_id, shown),
            }
        own |= {"code": code} if code else {}
        own |= {
            n: {**shown.definition[n], "url": shown.url} for n in _TARGETS if n in shown.definition
        }
        own |= {"has_credentials": bool(shown.sealed_credentials), "error": shown.error}
    return own


def tool_run(tx: MemberTx, row: Row) -> Json:
    return Redactor(tx, [row]).shown(row._asdict(), row.version_ids)


def approvals_of(tx: MemberTx, rows: Sequence[Row]) -> list[Json]:
    """Another's is loaded only for an admin who may see its input."""
    own = {row.id: row for row in rows if row.requester_id == tx.scope.principal.id}
    redactor, workspace = Redactor(tx, own.values()), workspaces.load(tx)

    def present(row: Row) -> Json:
        shown = redactor.shown(row._asdict(), row.version_ids if row.id in own else ())
        is_open = row.status == "PENDING" and not shown.get("redacted")
        return {
            **shown,
            "approver": "ADMIN" if row.why["code"] == CONSEQUENTIAL.reason else "REQUESTER",
            "decidable": is_open and may_approve_in(workspace, tx.scope, row).allowed,
        }

    return [present(row) for row in rows]


def approval(tx: MemberTx, row: Row) -> Json:
    return approvals_of(tx, [row])[0]
