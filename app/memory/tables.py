import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from infra.schema import Time, child_of, in_workspace, optional, required, resource_table, revision

# A candidate and the memory that it becomes are one row.
memories = resource_table(
    "memories",
    revision(),
    # PENDING, REJECTED, ACTIVE or SUPERSEDED.
    required("state", sa.Text, server_default="PENDING"),
    required("content", sa.Text),
    required("earlier_versions", JSONB, server_default="[]"),
    required("scope", sa.Text),
    optional("project_id", sa.Uuid),
    required("principal_id", sa.Uuid),
    required("type", sa.Text),
    required("sensitivity", sa.Text),
    required("origin", sa.Text),
    # No foreign keys: a memory outlives both.
    optional("source_message_id", sa.Uuid),
    optional("supersedes_id", sa.Uuid),
    optional("supersedes_revision", sa.Integer),
    optional("expires_at", Time),
    required("language", sa.Text),
    required("terms", ARRAY(sa.Text)),
    optional("embedding_model", sa.Text),
    optional("vector", sa.LargeBinary),
    in_workspace(),
    child_of("projects", "project_id"),
    sa.Index(None, "workspace_id", "created_at", "id"),
)
