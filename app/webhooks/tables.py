"""Tables of webhooks and their deliveries."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from infra.schema import Time, child_of, in_workspace, optional, required, resource_table

webhooks = resource_table(
    "webhooks",
    required("url", sa.Text),
    required("event_types", ARRAY(sa.Text)),
    required("sealed_secret", sa.LargeBinary),
    required("status", sa.Text, server_default="ACTIVE"),
    in_workspace(),
)

# One event for one webhook. Its id is the `webhook-id` header, and its job decides when to send it.
deliveries = resource_table(
    "webhook_deliveries",
    required("webhook_id", sa.Uuid),
    required("event_type", sa.Text),
    required("data", JSONB),
    required("status", sa.Text, server_default="PENDING"),
    required("attempts", sa.Integer, server_default="0"),
    optional("last_attempt_at", Time),
    optional("http_status", sa.Integer),
    optional("error", JSONB(none_as_null=True)),
    child_of("webhooks", "webhook_id"),
    sa.Index(None, "workspace_id", "webhook_id", "created_at"),
)
