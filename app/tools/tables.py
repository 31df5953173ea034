import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from infra.schema import Time, child_of, in_workspace, optional, required, resource_table, revision

# A built-in tool has a row once an admin has changed it.
tools = resource_table(
    "tools",
    revision(),
    required("name", sa.Text),
    required("kind", sa.Text),
    required("version", sa.Integer),
    required("enabled", sa.Boolean),
    optional("error", JSONB(none_as_null=True)),
    in_workspace(),
    sa.UniqueConstraint("workspace_id", "name"),
)

# Rows are only ever added.
tool_versions = resource_table(
    "tool_versions",
    required("tool_id", sa.Uuid),
    required("version", sa.Integer),
    required("definition", JSONB),
    optional("url", sa.Text),
    optional("sealed_credentials", sa.LargeBinary),
    child_of("tools", "tool_id"),
    sa.UniqueConstraint("workspace_id", "tool_id", "version"),
)

tool_runs = resource_table(
    "tool_runs",
    required("status", sa.Text),
    required("principal_id", sa.Uuid),
    required("principal", JSONB),
    optional("conversation_id", sa.Uuid),
    optional("run_id", sa.Uuid),
    optional("approval_id", sa.Uuid),
    # The tool as it was. It may have been changed or deleted since.
    required("tool", sa.Text),
    required("tool_id", sa.Uuid),
    required("tool_version", sa.Integer),
    required("risk", sa.Text),
    optional("destination", sa.Text),
    optional("input", JSONB(none_as_null=True)),
    required("sensitivity", sa.Text),
    required("exposed", sa.Boolean),
    # The highest class that whoever gets the output may be given.
    required("output_ceiling", sa.Text),
    # All that the input and the output may draw on, and the input's that are not private.
    required("version_ids", ARRAY(sa.Uuid)),
    required("shared_ids", ARRAY(sa.Uuid)),
    optional("output", JSONB(none_as_null=True)),
    required("passage_keys", ARRAY(sa.BigInteger), server_default="{}"),
    optional("error", JSONB(none_as_null=True)),
    optional("finished_at", Time),
    in_workspace(),
    child_of("conversations", "conversation_id"),
    sa.Index(None, "workspace_id", "principal_id", "created_at", "id"),
    sa.Index(None, "workspace_id", "conversation_id"),
    sa.Index(None, "workspace_id", "run_id"),
)

approvals = resource_table(
    "approvals",
    revision(),
    required("tool_run_id", sa.Uuid),
    required("status", sa.Text, server_default="PENDING"),
    required("why", JSONB),
    required("expires_at", Time),
    optional("decided_by", sa.Uuid),
    optional("decider", JSONB(none_as_null=True)),
    optional("decided_at", Time),
    optional("reason", sa.Text),
    optional("consumed_at", Time),
    child_of("tool_runs", "tool_run_id"),
    sa.UniqueConstraint("workspace_id", "tool_run_id"),
    sa.Index(None, "workspace_id", "created_at", "id"),
)

standing_approvals = resource_table(
    "standing_approvals",
    required("principal_id", sa.Uuid),
    required("tool", sa.Text),
    required("tool_id", sa.Uuid),
    required("tool_version", sa.Integer),
    optional("conversation_id", sa.Uuid),
    optional("project_id", sa.Uuid),
    in_workspace(),
    child_of("conversations", "conversation_id"),
    child_of("projects", "project_id"),
    sa.Index(None, "workspace_id", "principal_id", "created_at", "id"),
)
