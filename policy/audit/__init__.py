"""The audit log. Events hold ids, codes and counts, never the text of a document or question."""

from typing import Any
from uuid import UUID

from policy.audit.tables import audit_events
from policy.roles import Action
from policy.scope import TenantTx


def record(
    tx: TenantTx, action: Action, resource_id: UUID | None, *, allowed: bool = True, **details: Any
) -> None:
    """Add an event to `tx`, so that it stands or falls with what it records."""
    tx.insert(
        audit_events,
        action=action,
        outcome="ALLOWED" if allowed else "DENIED",
        principal_id=tx.scope.principal_id,
        resource_id=resource_id,
        request_id=tx.scope.request_id,
        details=details,
    )
