"""Tables of the audit log."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from infra.schema import Time, optional, required, resource_table, tenant_table

# No foreign keys: an event outlives what it speaks of.
audit_events = resource_table(
    "audit_events",
    required("action", sa.Text),
    required("outcome", sa.Text),
    optional("principal_id", sa.Uuid),
    optional("resource_id", sa.Uuid),
    optional("request_id", sa.Text),
    required("details", JSONB),
    optional("lane", sa.Uuid),
    optional("position", sa.BigInteger),
    optional("previous_mac", sa.Text),
    optional("mac", sa.Text),
    sa.Index(None, "workspace_id", "created_at", "id"),
    # Not unique: a forged row must not be able to refuse the real event its place.
    sa.Index(None, "workspace_id", "lane", "position", "id"),
)

# The last event of each lane. A lane is one chain of events, with one writer at a time.
audit_heads = tenant_table(
    "audit_heads",
    required("lane", sa.Uuid, primary_key=True),
    required("position", sa.BigInteger),
    required("mac", sa.Text),
    # How far each other lane had come, so that none can be removed or wound back by itself.
    required("witnessed", JSONB),
    required("seal", sa.Text),
    # It only decides which lane is taken next, so the seal leaves it out.
    required("used_at", Time),
)
