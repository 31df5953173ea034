"""Tables of uploads and jobs."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

from infra.schema import Time, in_workspace, optional, required, resource_table

uploads = resource_table(
    "uploads",
    required("principal_id", sa.Uuid),
    required("expires_at", Time),
    required("size_bytes", sa.BigInteger),
    # What the client declared. It is cleared on completion or expiry.
    optional("declared", JSONB(none_as_null=True)),
    optional("job_id", sa.Uuid),
    in_workspace(),
    sa.Index(
        "uploads_by_age",
        "workspace_id",
        "created_at",
        postgresql_where=sa.text("isfinite(created_at)"),
    ),
)

# Workers read this table across workspaces, so it holds ids and codes, never content.
# It has no foreign key, as some jobs belong to the instance.
jobs = resource_table(
    "jobs",
    required("kind", sa.Text),
    required("queue", sa.Text),
    required("subject_id", sa.Uuid),
    required("arguments", JSONB),
    optional("principal_id", sa.Uuid),
    optional("request_id", sa.Text),
    required("status", sa.Text, server_default="QUEUED"),
    # When a worker may next take the job: its turn if queued, the end of its lease if running.
    optional("due_at", Time),
    # Lower goes first within a workspace.
    required("priority", sa.SmallInteger, server_default="0"),
    # Small enough to be done together with others of its kind.
    required("light", sa.Boolean, server_default="false"),
    optional("lease_id", sa.Uuid),
    required("attempts", sa.Integer, server_default="0"),
    required("crashes", sa.Integer, server_default="0"),
    optional("stage", sa.Text),
    required("progress", sa.Double, server_default="0"),
    optional("error", JSONB(none_as_null=True)),
    optional("finished_at", Time),
    sa.Index(None, "workspace_id", "subject_id"),
    sa.Index(
        "jobs_ended",
        "workspace_id",
        "finished_at",
        postgresql_where=sa.text("finished_at IS NOT NULL AND kind <> 'INGEST'"),
    ),
    sa.Index(None, "due_at", postgresql_where=sa.text("lease_id IS NOT NULL")),
    sa.Index(
        None,
        "queue",
        "workspace_id",
        "priority",
        "due_at",
        postgresql_where=sa.text("due_at IS NOT NULL"),
    ),
)
