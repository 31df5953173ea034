import sqlalchemy as sa

from infra.schema import child_of, required, tenant_table

# An attachment is a document. A conversation and its forks can each hold it.
holdings = tenant_table(
    "attachments",
    required("conversation_id", sa.Uuid, primary_key=True),
    required("document_id", sa.Uuid, primary_key=True),
    child_of("conversations", "conversation_id"),
    child_of("documents", "document_id"),
    sa.Index(None, "workspace_id", "document_id"),
)
