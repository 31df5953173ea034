"""Tables of evaluation datasets, runs and results."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from infra.schema import Time, child_of, in_workspace, optional, required, resource_table

datasets = resource_table(
    "evaluation_datasets",
    required("created_by", sa.Uuid),
    required("name", sa.Text),
    required("case_count", sa.Integer),
    required("cases", JSONB),
    in_workspace(),
)

runs = resource_table(
    "evaluation_runs",
    required("created_by", sa.Uuid),
    required("kind", sa.Text),
    optional("name", sa.Text),
    # A run has its own copy of the cases, so it outlives its dataset.
    optional("dataset_id", sa.Uuid),
    required("cases", JSONB),
    required("strategy", sa.Text),
    required("filters", JSONB),
    required("k", sa.Integer),
    required("status", sa.Text, server_default="QUEUED"),
    required("case_count", sa.Integer),
    # Cases run in order, and this moves in the transaction that stores a result.
    required("completed_count", sa.Integer, server_default="0"),
    required("forbidden_count", sa.Integer, server_default="0"),
    optional("metrics", JSONB(none_as_null=True)),
    required("case_counts", JSONB, server_default="{}"),
    optional("configuration", JSONB(none_as_null=True)),
    optional("corpus", JSONB(none_as_null=True)),
    required("warnings", JSONB, server_default="[]"),
    optional("error", JSONB(none_as_null=True)),
    optional("finished_at", Time),
    in_workspace(),
    sa.Index(None, "workspace_id", "created_at", "id"),
)

results = resource_table(
    "evaluation_results",
    required("run_id", sa.Uuid),
    required("case_id", sa.Text),
    required("query", sa.Text),
    required("sensitivity", sa.Text, server_default="PUBLIC"),
    required("private", sa.Boolean, server_default="false"),
    required("trace_id", sa.Uuid),
    required("metrics", JSONB),
    required("forbidden_found", sa.Boolean),
    # It names documents by id alone, so it holds nothing to erase.
    required("ranking", JSONB),
    optional("answer", JSONB(none_as_null=True)),
    # Every version that the answer drew on. Reading the answer takes the right to read all.
    required("source_ids", ARRAY(sa.Uuid)),
    required("warnings", JSONB),
    child_of("evaluation_runs", "run_id"),
    sa.UniqueConstraint("workspace_id", "run_id", "case_id"),
    sa.Index(None, "workspace_id", "run_id", "created_at"),
    sa.Index(
        "evaluation_results_answered",
        "workspace_id",
        postgresql_where=sa.text("answer IS NOT NULL"),
    ),
)
