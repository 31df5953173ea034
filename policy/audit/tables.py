"""Tables of the audit log."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from infra.schema import optional, required, resource_table

# No foreign keys: an event outlives what it speaks of.
audit_events = resource_table(
    "audit_events",
    required("action", sa.Text),
    required("outcome", sa.Text),
    optional("principal_id", sa.Uuid),
    optional("resource_id", sa.Uuid),
    optional("request_id", sa.Text),
    required("details", JSONB),
    sa.Index(None, "workspace_id", "created_at", "id"),
)
