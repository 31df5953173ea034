import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY

from infra.schema import child_of, optional, required, resource_table

# `id` is the child run's.
delegations = resource_table(
    "delegations",
    # The conversation and the run that a person started.
    required("root_id", sa.Uuid),
    required("root_run_id", sa.Uuid),
    required("tool_run_id", sa.Uuid),
    required("depth", sa.Integer),
    required("background", sa.Boolean),
    # The passages that its answer cites, so that its parent can cite them too.
    required("passage_keys", ARRAY(sa.BigInteger), server_default="{}"),
    optional("delivered_in", sa.Uuid),
    child_of("runs", "id"),
    sa.Index(None, "workspace_id", "root_id"),
    sa.Index(None, "workspace_id", "root_run_id"),
)
