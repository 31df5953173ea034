import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from infra.schema import Time, metadata, optional, required, tenant_table

# Triggers on documents, versions and approvals write it, as their transactions commit.
changes = tenant_table(
    "changes",
    required("sequence", sa.BigInteger, primary_key=True, autoincrement=False),
    required("type", sa.Text),
    optional("project_id", sa.Uuid),
    optional("subject_id", sa.Uuid),
    optional("version_id", sa.Uuid),
    # Only for a deletion: who could read the document.
    optional("sensitivity", sa.Text),
    optional("reader_ids", ARRAY(sa.Uuid)),
    optional("reader_groups", ARRAY(sa.Text)),
)

sockets = sa.Table(
    "sockets",
    metadata,
    required("workspace_id", sa.Uuid, primary_key=True),
    required("id", sa.Uuid, primary_key=True),
    required("principal_id", sa.Uuid),
    # Those on which it is present.
    required("channels", ARRAY(sa.Text)),
    required("expires_at", Time),
    prefixes=["UNLOGGED"],
)
