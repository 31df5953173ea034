CREATE EXTENSION IF NOT EXISTS vector;

CREATE TABLE audit_events (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    action TEXT NOT NULL,
    outcome TEXT NOT NULL,
    principal_id UUID,
    resource_id UUID,
    request_id TEXT,
    details JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id)
);
CREATE INDEX audit_events_workspace_id_created_at_id_idx
    ON audit_events (workspace_id, created_at, id);

CREATE TABLE idempotency_records (
    workspace_id UUID NOT NULL,
    principal_id UUID NOT NULL,
    operation TEXT NOT NULL,
    key TEXT NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    request_hash BYTEA NOT NULL,
    status SMALLINT NOT NULL,
    resource_ids UUID[] NOT NULL,
    PRIMARY KEY (workspace_id, principal_id, operation, key)
);

-- Blocks of up to 7 kB stay in the row, uncompressed.
CREATE TABLE postings (
    workspace_id UUID NOT NULL,
    is_current BOOLEAN NOT NULL,
    term BIGINT NOT NULL,
    block INTEGER NOT NULL,
    data BYTEA NOT NULL,
    PRIMARY KEY (workspace_id, is_current, term, block)
) WITH (toast_tuple_target = 8160, autovacuum_vacuum_scale_factor = 0.02);

CREATE TABLE principals (
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE workspaces (
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    name TEXT NOT NULL,
    PRIMARY KEY (id)
);

CREATE TABLE index_state (
    workspace_id UUID NOT NULL,
    next_key BIGINT DEFAULT '0' NOT NULL,
    rebuild_total INTEGER DEFAULT '0' NOT NULL,
    PRIMARY KEY (workspace_id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE index_statistics (
    workspace_id UUID NOT NULL,
    is_current BOOLEAN NOT NULL,
    language TEXT NOT NULL,
    chunks BIGINT NOT NULL,
    length BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, is_current, language),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE jobs (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    kind TEXT NOT NULL,
    queue TEXT NOT NULL,
    subject_id UUID NOT NULL,
    arguments JSONB NOT NULL,
    principal_id UUID,
    request_id TEXT,
    status TEXT DEFAULT 'QUEUED' NOT NULL,
    due_at TIMESTAMPTZ,
    priority SMALLINT DEFAULT '0' NOT NULL,
    light BOOLEAN DEFAULT 'false' NOT NULL,
    lease_id UUID,
    attempts INTEGER DEFAULT '0' NOT NULL,
    crashes INTEGER DEFAULT '0' NOT NULL,
    stage TEXT,
    progress DOUBLE PRECISION DEFAULT '0' NOT NULL,
    error JSONB,
    finished_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);
CREATE INDEX jobs_queue_workspace_id_priority_due_at_idx
    ON jobs (queue, workspace_id, priority, due_at) WHERE due_at IS NOT NULL;
CREATE INDEX jobs_due_at_idx
    ON jobs (due_at) WHERE lease_id IS NOT NULL;
CREATE INDEX jobs_workspace_id_subject_id_idx
    ON jobs (workspace_id, subject_id);

CREATE TABLE members (
    workspace_id UUID NOT NULL,
    principal_id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    role TEXT NOT NULL,
    clearance TEXT NOT NULL,
    PRIMARY KEY (workspace_id, principal_id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    FOREIGN KEY(principal_id) REFERENCES principals (id)
);
CREATE INDEX members_principal_id_idx
    ON members (principal_id);

CREATE TABLE projects (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    name TEXT NOT NULL,
    visibility TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE retrieval_traces (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    text TEXT NOT NULL,
    strategy TEXT NOT NULL,
    embedding_model TEXT,
    semantic_weight DOUBLE PRECISION NOT NULL,
    stages JSONB NOT NULL,
    warnings JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE uploads (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    expires_at TIMESTAMPTZ NOT NULL,
    size_bytes BIGINT NOT NULL,
    declared JSONB,
    job_id UUID,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE api_keys (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    name TEXT NOT NULL,
    token_hash BYTEA NOT NULL,
    expires_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, principal_id)
        REFERENCES members (workspace_id, principal_id) ON DELETE CASCADE,
    UNIQUE (workspace_id, token_hash)
);

CREATE TABLE conversations (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    title TEXT,
    project_id UUID,
    metadata JSONB NOT NULL,
    sensitivity TEXT DEFAULT 'PUBLIC' NOT NULL,
    last_sequence INTEGER DEFAULT '0' NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, project_id)
        REFERENCES projects (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX conversations_workspace_id_principal_id_created_at_id_idx
    ON conversations (workspace_id, principal_id, created_at, id);

CREATE TABLE documents (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    updated_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    deleted_at TIMESTAMPTZ,
    created_by UUID NOT NULL,
    sole_author_id UUID,
    title TEXT,
    external_id TEXT,
    project_id UUID,
    source TEXT,
    source_url TEXT,
    sensitivity TEXT DEFAULT 'INTERNAL' NOT NULL,
    reader_ids UUID[],
    reader_groups TEXT[],
    metadata JSONB DEFAULT '{}' NOT NULL,
    current_version_id UUID,
    latest_version_id UUID NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, project_id)
        REFERENCES projects (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, external_id)
);
CREATE INDEX documents_workspace_id_created_at_id_idx
    ON documents (workspace_id, created_at, id);

CREATE TABLE project_members (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    project_id UUID NOT NULL,
    principal_id UUID NOT NULL,
    role TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, project_id)
        REFERENCES projects (workspace_id, id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, principal_id)
        REFERENCES members (workspace_id, principal_id) ON DELETE CASCADE,
    UNIQUE (workspace_id, principal_id, project_id)
);

CREATE TABLE document_versions (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    document_id UUID NOT NULL,
    number INTEGER NOT NULL,
    status TEXT DEFAULT 'INGESTING' NOT NULL,
    filename TEXT,
    content_type TEXT,
    size_bytes BIGINT NOT NULL,
    sha256 TEXT NOT NULL,
    object_key TEXT,
    page_count INTEGER,
    error JSONB,
    warnings JSONB DEFAULT '[]' NOT NULL,
    current_from TIMESTAMPTZ,
    current_until TIMESTAMPTZ,
    analysis_version INTEGER,
    embedding_space UUID,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, document_id)
        REFERENCES documents (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, document_id, number)
);
CREATE UNIQUE INDEX document_versions_one_current
    ON document_versions (workspace_id, document_id) WHERE current_from IS NOT NULL AND current_until IS NULL;
CREATE INDEX document_versions_workspace_id_object_key_idx
    ON document_versions (workspace_id, object_key) WHERE object_key IS NOT NULL;

CREATE TABLE runs (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    conversation_id UUID NOT NULL,
    message_id UUID NOT NULL,
    status TEXT DEFAULT 'QUEUED' NOT NULL,
    trace_id UUID,
    version_ids UUID[] DEFAULT '{}' NOT NULL,
    error JSONB,
    finished_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, conversation_id)
        REFERENCES conversations (workspace_id, id) ON DELETE CASCADE
);
CREATE UNIQUE INDEX runs_one_active
    ON runs (workspace_id, conversation_id) WHERE finished_at IS NULL;
CREATE INDEX runs_workspace_id_conversation_id_created_at_idx
    ON runs (workspace_id, conversation_id, created_at);

CREATE TABLE access_holds (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    version_id UUID NOT NULL,
    project_id UUID,
    sensitivity TEXT NOT NULL,
    reader_ids UUID[],
    reader_groups TEXT[],
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, version_id)
        REFERENCES document_versions (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX access_holds_workspace_id_version_id_idx
    ON access_holds (workspace_id, version_id);

CREATE TABLE chunks (
    workspace_id UUID NOT NULL,
    key BIGINT NOT NULL,
    id UUID NOT NULL,
    document_id UUID NOT NULL,
    version_id UUID NOT NULL,
    is_current BOOLEAN NOT NULL,
    start INTEGER NOT NULL,
    "end" INTEGER NOT NULL,
    page INTEGER,
    sheet TEXT,
    length INTEGER NOT NULL,
    language TEXT NOT NULL,
    heading_path JSONB NOT NULL,
    context TEXT NOT NULL,
    text TEXT NOT NULL,
    digest UUID NOT NULL,
    space UUID,
    terms BIGINT[] NOT NULL,
    frequencies SMALLINT[] NOT NULL,
    PRIMARY KEY (workspace_id, key) INCLUDE (document_id, version_id, is_current, space),
    FOREIGN KEY(workspace_id, version_id)
        REFERENCES document_versions (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX chunks_workspace_id_version_id_idx
    ON chunks (workspace_id, version_id);

CREATE TABLE messages (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    conversation_id UUID NOT NULL,
    run_id UUID NOT NULL,
    role TEXT NOT NULL,
    content TEXT NOT NULL,
    outcome TEXT,
    mode TEXT,
    citations JSONB DEFAULT '[]' NOT NULL,
    warnings JSONB DEFAULT '[]' NOT NULL,
    usage JSONB,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, run_id)
        REFERENCES runs (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX messages_workspace_id_conversation_id_created_at_id_idx
    ON messages (workspace_id, conversation_id, created_at, id);
CREATE INDEX messages_workspace_id_run_id_idx
    ON messages (workspace_id, run_id);

CREATE TABLE run_events (
    workspace_id UUID NOT NULL,
    conversation_id UUID NOT NULL,
    sequence INTEGER NOT NULL,
    run_id UUID NOT NULL,
    type TEXT NOT NULL,
    data JSONB NOT NULL,
    PRIMARY KEY (workspace_id, conversation_id, sequence),
    FOREIGN KEY(workspace_id, run_id)
        REFERENCES runs (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX run_events_workspace_id_run_id_sequence_idx
    ON run_events (workspace_id, run_id, sequence);

CREATE TABLE version_contents (
    workspace_id UUID NOT NULL,
    version_id UUID NOT NULL,
    original BYTEA,
    text TEXT,
    structure JSONB,
    PRIMARY KEY (workspace_id, version_id),
    FOREIGN KEY(workspace_id, version_id)
        REFERENCES document_versions (workspace_id, id) ON DELETE CASCADE
);

CREATE TABLE embeddings (
    workspace_id UUID NOT NULL,
    chunk_key BIGINT NOT NULL,
    space UUID NOT NULL,
    width SMALLINT NOT NULL,
    vector HALFVEC NOT NULL,
    PRIMARY KEY (workspace_id, chunk_key, space),
    FOREIGN KEY(workspace_id, chunk_key)
        REFERENCES chunks (workspace_id, key) ON DELETE CASCADE
);

CREATE INDEX embeddings_hnsw_128 ON embeddings
    USING hnsw ((vector::halfvec(128)) halfvec_ip_ops) WHERE width = 128;
CREATE INDEX embeddings_hnsw_256 ON embeddings
    USING hnsw ((vector::halfvec(256)) halfvec_ip_ops) WHERE width = 256;
CREATE INDEX embeddings_hnsw_384 ON embeddings
    USING hnsw ((vector::halfvec(384)) halfvec_ip_ops) WHERE width = 384;
CREATE INDEX embeddings_hnsw_512 ON embeddings
    USING hnsw ((vector::halfvec(512)) halfvec_ip_ops) WHERE width = 512;
CREATE INDEX embeddings_hnsw_768 ON embeddings
    USING hnsw ((vector::halfvec(768)) halfvec_ip_ops) WHERE width = 768;
CREATE INDEX embeddings_hnsw_1024 ON embeddings
    USING hnsw ((vector::halfvec(1024)) halfvec_ip_ops) WHERE width = 1024;
CREATE INDEX embeddings_hnsw_1536 ON embeddings
    USING hnsw ((vector::halfvec(1536)) halfvec_ip_ops) WHERE width = 1536;
CREATE INDEX embeddings_hnsw_2048 ON embeddings
    USING hnsw ((vector::halfvec(2048)) halfvec_ip_ops) WHERE width = 2048;
CREATE INDEX embeddings_hnsw_3072 ON embeddings
    USING hnsw ((vector::halfvec(3072)) halfvec_ip_ops) WHERE width = 3072;
CREATE INDEX embeddings_hnsw_4000 ON embeddings
    USING hnsw ((vector::halfvec(4000)) halfvec_ip_ops) WHERE width = 4000;

INSERT INTO principals (id, kind, name)
VALUES ('00000000-0000-4000-8000-000000000001', 'ADMINISTRATOR', 'Administrator');

-- Row-level security. A setting that was used earlier on the connection reads as '', not NULL.
CREATE FUNCTION current_workspace() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('citewell.workspace_id', true), '')::uuid;
CREATE FUNCTION current_principal() RETURNS uuid LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('citewell.principal_id', true), '')::uuid;

-- Every migration calls this for each table that it adds with a workspace_id.
CREATE PROCEDURE isolate_by_workspace(tenant_table regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', tenant_table);
    EXECUTE format('CREATE POLICY tenant ON %s USING (workspace_id = current_workspace())', tenant_table);
    -- With statistics, the planner takes a new workspace for one row, and may then look up an id
    -- by walking any index that starts with the workspace.
    EXECUTE format('ALTER TABLE %s ALTER workspace_id SET STATISTICS 0', tenant_table);
END $$;
REVOKE ALL ON PROCEDURE isolate_by_workspace FROM PUBLIC;

CALL isolate_by_workspace('members');
CALL isolate_by_workspace('api_keys');
CALL isolate_by_workspace('projects');
CALL isolate_by_workspace('project_members');
CALL isolate_by_workspace('documents');
CALL isolate_by_workspace('document_versions');
CALL isolate_by_workspace('version_contents');
CALL isolate_by_workspace('access_holds');
CALL isolate_by_workspace('chunks');
CALL isolate_by_workspace('postings');
CALL isolate_by_workspace('index_state');
CALL isolate_by_workspace('index_statistics');
CALL isolate_by_workspace('embeddings');
CALL isolate_by_workspace('retrieval_traces');
CALL isolate_by_workspace('uploads');
CALL isolate_by_workspace('jobs');
CALL isolate_by_workspace('conversations');
CALL isolate_by_workspace('runs');
CALL isolate_by_workspace('messages');
CALL isolate_by_workspace('run_events');
CALL isolate_by_workspace('idempotency_records');
CALL isolate_by_workspace('audit_events');

ALTER TABLE workspaces ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY tenant ON workspaces USING (id = current_workspace());

-- A principal is visible to the workspaces that it belongs to.
ALTER TABLE principals ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY tenant ON principals FOR SELECT USING (EXISTS (
    SELECT FROM members WHERE workspace_id = current_workspace() AND principal_id = principals.id));
CREATE POLICY new_service ON principals FOR INSERT
    WITH CHECK (kind = 'SERVICE' AND current_workspace() IS NOT NULL);

-- Outside any workspace, a principal sees itself and where it belongs.
CREATE POLICY own ON principals FOR SELECT USING (id = current_principal());
CREATE POLICY own ON members FOR SELECT USING (principal_id = current_principal());
CREATE POLICY own ON workspaces FOR SELECT
    USING (id IN (SELECT workspace_id FROM members WHERE principal_id = current_principal()));

-- Workers claim jobs across workspaces.
CREATE POLICY workers ON jobs USING (current_setting('citewell.realm', true) = 'jobs');

GRANT SELECT, INSERT, UPDATE, DELETE ON index_state,
    workspaces, members, api_keys, projects,
    project_members, documents, document_versions, version_contents, access_holds, chunks,
    postings, index_statistics, embeddings, retrieval_traces, uploads, jobs, conversations,
    runs, messages, run_events, idempotency_records TO :"role";
GRANT SELECT, INSERT ON principals, audit_events TO :"role";

-- The tables that dramatiq-postgres 1.4 expects. Messages are wake-ups and carry no data.
CREATE SCHEMA dramatiq;
CREATE TYPE dramatiq.state AS ENUM ('queued', 'consumed', 'rejected');
CREATE UNLOGGED TABLE dramatiq.queue (
    message_id UUID PRIMARY KEY,
    queue_name TEXT NOT NULL,
    state dramatiq.state,
    message JSONB,
    position BIGINT GENERATED BY DEFAULT AS IDENTITY,
    worker_id UUID,
    available_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    consumed_at TIMESTAMPTZ,
    mtime TIMESTAMPTZ DEFAULT now()
);
CREATE INDEX ON dramatiq.queue (queue_name, available_at, position) WHERE state = 'queued';
CREATE UNLOGGED TABLE dramatiq.worker (worker_id UUID PRIMARY KEY, heartbeat_at TIMESTAMPTZ NOT NULL);
CREATE UNLOGGED TABLE dramatiq.result (message_id UUID PRIMARY KEY, result JSONB, expires_at TIMESTAMPTZ);
GRANT USAGE ON SCHEMA dramatiq TO :"role";
GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA dramatiq TO :"role";
