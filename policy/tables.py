"""Tables of people and their rights."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from infra.schema import (
    Time,
    child_of,
    created_at,
    in_workspace,
    metadata,
    optional,
    required,
    resource_table,
    revision,
    tenant_table,
)

principals = sa.Table(
    "principals",
    metadata,
    required("id", sa.Uuid, primary_key=True),
    created_at(),
    required("kind", sa.Text),
    required("name", sa.Text),
    optional("email", sa.Text),
    required("email_verified", sa.Boolean, server_default="false"),
    required("status", sa.Text, server_default="ACTIVE"),
    revision(),
    # From the latest token, for explanations. Access goes by the credential in use.
    required("last_groups", ARRAY(sa.Text), server_default="{}"),
)

workspaces = sa.Table(
    "workspaces",
    metadata,
    required("id", sa.Uuid, primary_key=True),
    created_at(),
    revision(),
    required("name", sa.Text),
    optional("default_preset_id", sa.Uuid),
    required("second_person", sa.Boolean, server_default="false"),
)

members = tenant_table(
    "members",
    required("principal_id", sa.Uuid, sa.ForeignKey("principals.id"), primary_key=True),
    created_at(),
    revision(),
    required("role", sa.Text),
    required("clearance", sa.Text),
    required("status", sa.Text, server_default="ACTIVE"),
    # False for a user whom an admin added without asking. Their sign-ins are not told here.
    required("by_choice", sa.Boolean, server_default="true"),
    in_workspace(),
    sa.Index(None, "principal_id"),
)

api_keys = resource_table(
    "api_keys",
    required("principal_id", sa.Uuid),
    required("name", sa.Text),
    required("token_hash", sa.LargeBinary),
    optional("expires_at", Time),
    child_of("members", "principal_id", key="principal_id"),
    sa.UniqueConstraint("workspace_id", "token_hash"),
)

projects = resource_table(
    "projects",
    revision(),
    required("name", sa.Text),
    required("visibility", sa.Text),
    required("archived", sa.Boolean, server_default="false"),
    in_workspace(),
)

project_members = resource_table(
    "project_members",
    required("project_id", sa.Uuid),
    required("principal_id", sa.Uuid),
    required("role", sa.Text),
    child_of("projects", "project_id"),
    sa.UniqueConstraint("workspace_id", "principal_id", "project_id"),
)

group_grants = resource_table(
    "group_grants",
    required("group", sa.Text),
    required("role", sa.Text),
    required("clearance", sa.Text),
    in_workspace(),
    sa.UniqueConstraint("group", "workspace_id"),
)

project_groups = resource_table(
    "project_groups",
    required("project_id", sa.Uuid),
    required("group", sa.Text),
    required("role", sa.Text),
    child_of("projects", "project_id"),
    sa.UniqueConstraint("workspace_id", "group", "project_id"),
)

invitations = resource_table(
    "invitations",
    required("email", sa.Text),
    required("role", sa.Text),
    required("clearance", sa.Text),
    required("invited_by", sa.Uuid),
    required("mailed", sa.Boolean),
    optional("token_hash", sa.LargeBinary),
    required("expires_at", Time),
    optional("accepted_at", Time),
    in_workspace(),
    sa.UniqueConstraint("workspace_id", "token_hash"),
)

quotas = tenant_table(
    "quotas",
    revision(),
    optional("storage_bytes", sa.BigInteger),
    optional("monthly_tokens", sa.BigInteger),
    in_workspace(),
)

token_usage = tenant_table(
    "token_usage",
    required("month", sa.Date, primary_key=True),
    required("tokens", sa.BigInteger),
    in_workspace(),
)

# Keys are hashes, since some are addresses.
rate_limits = sa.Table(
    "rate_limits",
    metadata,
    required("key", sa.LargeBinary, primary_key=True),
    required("idle_at", Time),
    prefixes=["UNLOGGED"],
)

model_calls = resource_table(
    "model_calls",
    required("principal_id", sa.Uuid),
    required("purpose", sa.Text),
    # No foreign keys: what was spent outlives the provider and the conversation.
    required("provider_id", sa.Uuid),
    optional("run_id", sa.Uuid),
    required("model", sa.Text),
    required("own_key", sa.Boolean),
    required("input_tokens", sa.Integer),
    required("output_tokens", sa.Integer),
    required("estimated", sa.Boolean),
    optional("cost", sa.Double),
    required("latency_ms", sa.Integer),
    optional("first_token_ms", sa.Integer),
    optional("error_code", sa.Text),
    in_workspace(),
    sa.Index(None, "workspace_id", "created_at"),
    sa.Index(None, "workspace_id", "provider_id", "created_at"),
    sa.Index(None, "workspace_id", "run_id"),
)
