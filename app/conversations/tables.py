"""Tables of conversations, messages, runs and events."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from infra.schema import (
    Time,
    child_of,
    in_workspace,
    optional,
    required,
    resource_table,
    revision,
    tenant_table,
)
from retrieval.tables import traces

conversations = resource_table(
    "conversations",
    required("principal_id", sa.Uuid),
    optional("title", sa.Text),
    optional("project_id", sa.Uuid),
    required("metadata", JSONB),
    required("sensitivity", sa.Text, server_default="PUBLIC"),
    revision(),
    required("status", sa.Text, server_default="ACTIVE"),
    # Neither is a foreign key: both may be deleted, and a preset may be built in.
    optional("preset_id", sa.Uuid),
    optional("forked_from", sa.Uuid),
    # Set for a saved search: its text, filters and overrides.
    optional("search", JSONB(none_as_null=True)),
    # Whether text that the author did not write has entered. Older ones are taken to have some.
    required("exposed", sa.Boolean, server_default="false"),
    required("last_sequence", sa.Integer, server_default="0"),
    # A project, and the author's name.
    optional("shared_with", sa.Uuid),
    optional("shared_by", sa.Text),
    # The roles that may call every outside tool whose output has entered. Null stands for all.
    optional("tool_roles", ARRAY(sa.Text)),
    # Each child run has a conversation of its own, which names the one that a person started.
    optional("root_id", sa.Uuid),
    in_workspace(),
    child_of("projects", "project_id"),
    child_of("conversations", "root_id"),
    sa.Index(
        "conversations_of_children",
        *("workspace_id", "root_id"),
        postgresql_where=sa.text("root_id IS NOT NULL"),
    ),
    sa.Index(None, "workspace_id", "principal_id", "created_at", "id"),
    sa.Index(
        "conversations_shared",
        *("workspace_id", "created_at", "id"),
        postgresql_where=sa.text("shared_with IS NOT NULL"),
    ),
)

# A search that ends after its conversation was deleted then cannot leave the question behind.
traces.append_constraint(child_of("conversations", "subject_id"))

runs = resource_table(
    "runs",
    required("conversation_id", sa.Uuid),
    required("message_id", sa.Uuid),
    required("status", sa.Text, server_default="QUEUED"),
    optional("trace_id", sa.Uuid),
    # Each version and memory that the answer may draw on. Its reader must be able to read all.
    required("version_ids", ARRAY(sa.Uuid), server_default="{}"),
    # The preset as it stood when the question was asked, with the request's overrides.
    optional("preset", JSONB(none_as_null=True)),
    required("contexts", JSONB, server_default="[]"),
    optional("state", JSONB(none_as_null=True)),
    optional("results", JSONB(none_as_null=True)),
    required("superseded", sa.Boolean, server_default="false"),
    optional("error", JSONB(none_as_null=True)),
    optional("finished_at", Time),
    # Retention has taken all its events but the one that ended it.
    required("trimmed", sa.Boolean, server_default="false"),
    optional("parent_run_id", sa.Uuid),
    # What it has spent of the budget that a run shares with its children.
    required("rounds", sa.Integer, server_default="0"),
    required("seconds", sa.Float, server_default="0"),
    child_of("conversations", "conversation_id"),
    sa.Index(
        "runs_untrimmed",
        "workspace_id",
        "finished_at",
        postgresql_where=sa.text("finished_at IS NOT NULL AND NOT trimmed"),
    ),
    sa.Index(None, "workspace_id", "conversation_id", "created_at"),
    sa.Index(
        "runs_one_active",
        "workspace_id",
        "conversation_id",
        unique=True,
        postgresql_where=sa.text("finished_at IS NULL"),
    ),
)

# Messages and events are only ever added to, except by erasure and by the retention of events.
messages = resource_table(
    "messages",
    required("conversation_id", sa.Uuid),
    required("run_id", sa.Uuid),
    required("role", sa.Text),
    required("content", sa.Text),
    optional("outcome", sa.Text),
    optional("mode", sa.Text),
    required("citations", JSONB, server_default="[]"),
    required("warnings", JSONB, server_default="[]"),
    optional("model", sa.Text),
    required("reasoning", sa.Text, server_default=""),
    required("claims", JSONB, server_default="[]"),
    required("memories", JSONB, server_default="[]"),
    required("memory_candidate_ids", JSONB, server_default="[]"),
    required("tool_run_ids", ARRAY(sa.Uuid), server_default="{}"),
    required("attachment_ids", ARRAY(sa.Uuid), server_default="{}"),
    optional("usage", JSONB(none_as_null=True)),
    required("nearest", JSONB, server_default="[]"),
    child_of("runs", "run_id"),
    sa.Index(None, "workspace_id", "conversation_id", "created_at", "id"),
    sa.Index(None, "workspace_id", "run_id"),
)

events = tenant_table(
    "run_events",
    required("conversation_id", sa.Uuid, primary_key=True),
    required("sequence", sa.Integer, primary_key=True),
    required("run_id", sa.Uuid),
    required("type", sa.Text),
    required("data", JSONB),
    child_of("runs", "run_id"),
    sa.Index(None, "workspace_id", "run_id", "sequence"),
)
