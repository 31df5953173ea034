"""Which log a call is about."""

from typing import Any

from app.http.call import Call
from policy import audit
from policy.scope import Tenant, TenantTx


def log_of(call: Call) -> Tenant:
    return call.scope if "workspace_id" in call.ids else call.instance


def record_use(call: Call, tx: TenantTx, **details: Any) -> None:
    audit.record(tx, call.action, None, operation=call.operation.id, **details)
