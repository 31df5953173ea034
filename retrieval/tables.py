"""Tables of the corpus and of its indexes."""

import sqlalchemy as sa
from pgvector.sqlalchemy import HALFVEC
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

PATH_INDEX = "documents_path"

documents = resource_table(
    "documents",
    revision(),
    required("updated_at", Time, server_default=sa.text("clock_timestamp()")),
    optional("deleted_at", Time),
    required("created_by", sa.Uuid),
    # The creator, until anyone else changes the document.
    optional("sole_author_id", sa.Uuid),
    optional("title", sa.Text),
    optional("external_id", sa.Text),
    optional("project_id", sa.Uuid),
    optional("source", sa.Text),
    optional("source_url", sa.Text),
    required("sensitivity", sa.Text, server_default="INTERNAL"),
    # Both are null when the document has no `readers`.
    optional("reader_ids", ARRAY(sa.Uuid)),
    optional("reader_groups", ARRAY(sa.Text)),
    required("metadata", JSONB, server_default="{}"),
    # IMAGE or DOCUMENT, for a file that is private to a conversation and no part of the library.
    optional("attached_as", sa.Text),
    optional("current_version_id", sa.Uuid),
    required("latest_version_id", sa.Uuid),
    optional("path", sa.Text(collation="C")),
    in_workspace(),
    child_of("projects", "project_id"),
    sa.UniqueConstraint("workspace_id", "external_id"),
    sa.Index(
        PATH_INDEX,
        "workspace_id",
        "path",
        "project_id",
        unique=True,
        postgresql_nulls_not_distinct=True,
        postgresql_where=sa.text("path IS NOT NULL"),
    ),
    sa.Index(None, "workspace_id", "created_at", "id"),
)

versions = resource_table(
    "document_versions",
    required("document_id", sa.Uuid),
    required("number", sa.Integer),
    required("status", sa.Text, server_default="INGESTING"),
    optional("filename", sa.Text),
    optional("content_type", sa.Text),
    required("size_bytes", sa.BigInteger),
    required("sha256", sa.Text),
    # Null for a text sent in a batch, whose bytes are in `version_contents`.
    optional("object_key", sa.Text),
    optional("page_count", sa.Integer),
    optional("error", JSONB(none_as_null=True)),
    required("warnings", JSONB, server_default="[]"),
    optional("current_from", Time),
    optional("current_until", Time),
    # What built the version's index entries, so that stale ones can be found.
    optional("analysis_version", sa.Integer),
    optional("embedding_space", sa.Uuid),
    child_of("documents", "document_id"),
    sa.UniqueConstraint("workspace_id", "document_id", "number"),
    sa.Index(
        None, "workspace_id", "object_key", postgresql_where=sa.text("object_key IS NOT NULL")
    ),
    sa.Index(
        "document_versions_unready",
        "workspace_id",
        "status",
        postgresql_where=sa.text("status <> 'READY'"),
    ),
    sa.Index(
        "document_versions_one_current",
        "workspace_id",
        "document_id",
        unique=True,
        postgresql_where=sa.text("current_from IS NOT NULL AND current_until IS NULL"),
    ),
)

# When new content arrives with new access fields, such as a redacted edition that is public, each
# earlier version gets the old fields here. Reading it then takes both the old and the new.
access_holds = resource_table(
    "access_holds",
    required("version_id", sa.Uuid),
    optional("project_id", sa.Uuid),
    required("sensitivity", sa.Text),
    optional("reader_ids", ARRAY(sa.Uuid)),
    optional("reader_groups", ARRAY(sa.Text)),
    child_of("document_versions", "version_id"),
    sa.Index(None, "workspace_id", "version_id"),
)

# `text` is written once: citations are offsets into it.
contents = tenant_table(
    "version_contents",
    required("version_id", sa.Uuid, primary_key=True),
    optional("original", sa.LargeBinary),
    optional("text", sa.Text),
    optional("structure", JSONB(none_as_null=True)),
    child_of("document_versions", "version_id"),
)

chunks = tenant_table(
    "chunks",
    # Indexes and traces use `key`, which counts up within the workspace. Callers see `id`.
    required("key", sa.BigInteger, primary_key=True, autoincrement=False),
    required("id", sa.Uuid),
    required("document_id", sa.Uuid),
    required("version_id", sa.Uuid),
    required("is_current", sa.Boolean),
    required("start", sa.Integer),
    required("end", sa.Integer),
    optional("page", sa.Integer),
    optional("sheet", sa.Text),
    required("length", sa.Integer),
    required("language", sa.Text),
    required("heading_path", JSONB),
    required("context", sa.Text),
    required("text", sa.Text),
    # Of the text that was embedded.
    required("digest", sa.Uuid),
    # That of its vector, if it has one.
    optional("space", sa.Uuid),
    # The chunk's postings, by which they are found again without a second index.
    required("terms", ARRAY(sa.BigInteger)),
    required("frequencies", ARRAY(sa.SmallInteger)),
    child_of("document_versions", "version_id"),
    sa.Index(None, "workspace_id", "version_id"),
)
# Checking access to a search's candidates then reads none of these wide rows.
chunks.primary_key.dialect_options["postgresql"]["include"] = [
    "document_id",
    "version_id",
    "is_current",
    "space",
]

# A B-tree, because GIN conditions cannot be used under row-level security. `term` is a hash.
postings = tenant_table(
    "postings",
    required("is_current", sa.Boolean, primary_key=True),
    required("term", sa.BigInteger, primary_key=True),
    required("block", sa.Integer, primary_key=True),
    required("data", sa.LargeBinary),
)

# Writers of a workspace's index take turns on this row.
index_state = tenant_table(
    "index_state",
    required("next_key", sa.BigInteger, server_default="0"),
    # How many versions are being indexed again for a new model. Zero when none is.
    required("rebuild_total", sa.Integer, server_default="0"),
    in_workspace(),
)

index_statistics = tenant_table(
    "index_statistics",
    required("is_current", sa.Boolean, primary_key=True),
    required("language", sa.Text, primary_key=True),
    required("chunks", sa.BigInteger),
    required("length", sa.BigInteger),
    in_workspace(),
)

# HNSW needs a fixed dimension. Vectors are padded with zeros, which changes no distance, to the
# next of these widths; so a new model needs no change of schema.
VECTOR_WIDTHS = (128, 256, 384, 512, 768, 1024, 1536, 2048, 3072, 4000)

embeddings = tenant_table(
    "embeddings",
    required("chunk_key", sa.BigInteger, primary_key=True),
    required("space", sa.Uuid, primary_key=True),
    required("width", sa.SmallInteger),
    required("vector", HALFVEC()),
    child_of("chunks", "chunk_key", key="key"),
)

settings_versions = resource_table(
    "retrieval_settings",
    required("version", sa.Integer),
    required("settings", JSONB),
    required("created_by", sa.Uuid),
    in_workspace(),
    sa.UniqueConstraint("workspace_id", "version"),
)

traces = resource_table(
    "retrieval_traces",
    required("principal_id", sa.Uuid),
    required("text", sa.Text),
    required("strategy", sa.Text),
    optional("embedding_model", sa.Text),
    required("semantic_weight", sa.Double),
    required("settings_version", sa.Integer, server_default="0"),
    optional("reranker", sa.Text),
    required("stages", JSONB),
    required("warnings", JSONB),
    optional("subject_id", sa.Uuid),
    in_workspace(),
    sa.Index(
        "retrieval_traces_by_age",
        "workspace_id",
        "created_at",
        postgresql_where=sa.text("isfinite(created_at)"),
    ),
    sa.Index(
        None, "workspace_id", "subject_id", postgresql_where=sa.text("subject_id IS NOT NULL")
    ),
)
