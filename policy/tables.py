"""Tables of people and their rights."""

import sqlalchemy as sa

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
)

workspaces = sa.Table(
    "workspaces",
    metadata,
    required("id", sa.Uuid, primary_key=True),
    created_at(),
    revision(),
    required("name", sa.Text),
)

members = tenant_table(
    "members",
    required("principal_id", sa.Uuid, sa.ForeignKey("principals.id"), primary_key=True),
    created_at(),
    revision(),
    required("role", sa.Text),
    required("clearance", sa.Text),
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
    in_workspace(),
)

project_members = resource_table(
    "project_members",
    required("project_id", sa.Uuid),
    required("principal_id", sa.Uuid),
    required("role", sa.Text),
    child_of("projects", "project_id"),
    child_of("members", "principal_id", key="principal_id"),
    sa.UniqueConstraint("workspace_id", "principal_id", "project_id"),
)
