import sqlalchemy as sa

from infra.schema import child_of, optional, required, resource_table

feedback = resource_table(
    "feedback",
    required("message_id", sa.Uuid),
    required("principal_id", sa.Uuid),
    required("rating", sa.Text),
    optional("comment", sa.Text),
    child_of("messages", "message_id"),
    sa.UniqueConstraint("workspace_id", "message_id"),
    sa.Index(None, "workspace_id", "created_at", "id"),
)
