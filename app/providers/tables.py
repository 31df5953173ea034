"""Tables of chat providers. The instance's own have `INSTANCE` as their workspace."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from infra.schema import child_of, in_workspace, optional, required, resource_table, revision

providers = resource_table(
    "chat_providers",
    revision(),
    required("name", sa.Text),
    required("kind", sa.Text),
    required("base_url", sa.Text),
    optional("sealed_key", sa.LargeBinary),
    required("max_sensitivity", sa.Text),
    required("own_keys", sa.Text),
    required("models", JSONB),
)

# A key is kept beside its provider, so one for the instance's serves in all of a user's workspaces.
own_keys = resource_table(
    "provider_keys",
    required("provider_id", sa.Uuid),
    required("principal_id", sa.Uuid),
    required("sealed_key", sa.LargeBinary),
    child_of("chat_providers", "provider_id"),
    sa.UniqueConstraint("workspace_id", "provider_id", "principal_id"),
)

access_rules = resource_table(
    "provider_access",
    # Of the workspace, the instance or the settings.
    required("provider_id", sa.Uuid),
    required("rules", JSONB),
    in_workspace(),
    sa.UniqueConstraint("workspace_id", "provider_id"),
)
