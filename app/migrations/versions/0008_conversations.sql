CREATE TABLE chat_providers (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    base_url TEXT NOT NULL,
    sealed_key BYTEA,
    max_sensitivity TEXT NOT NULL,
    own_keys TEXT NOT NULL,
    models JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id)
);

CREATE TABLE model_calls (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    purpose TEXT NOT NULL,
    provider_id UUID NOT NULL,
    run_id UUID,
    model TEXT NOT NULL,
    own_key BOOLEAN NOT NULL,
    input_tokens INTEGER NOT NULL,
    output_tokens INTEGER NOT NULL,
    estimated BOOLEAN NOT NULL,
    cost DOUBLE PRECISION,
    latency_ms INTEGER NOT NULL,
    first_token_ms INTEGER,
    error_code TEXT,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);
CREATE INDEX model_calls_workspace_id_created_at_idx
    ON model_calls (workspace_id, created_at);
CREATE INDEX model_calls_workspace_id_provider_id_created_at_idx
    ON model_calls (workspace_id, provider_id, created_at);
CREATE INDEX model_calls_workspace_id_run_id_idx
    ON model_calls (workspace_id, run_id);

CREATE TABLE presets (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    name TEXT NOT NULL,
    settings JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE provider_access (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    provider_id UUID NOT NULL,
    rules JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    UNIQUE (workspace_id, provider_id)
);

CREATE TABLE provider_keys (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    provider_id UUID NOT NULL,
    principal_id UUID NOT NULL,
    sealed_key BYTEA NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, provider_id)
        REFERENCES chat_providers (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, provider_id, principal_id)
);

CREATE TABLE attachments (
    workspace_id UUID NOT NULL,
    conversation_id UUID NOT NULL,
    document_id UUID NOT NULL,
    PRIMARY KEY (workspace_id, conversation_id, document_id),
    FOREIGN KEY(workspace_id, conversation_id)
        REFERENCES conversations (workspace_id, id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, document_id)
        REFERENCES documents (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX attachments_workspace_id_document_id_idx
    ON attachments (workspace_id, document_id);

CREATE TABLE feedback (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    message_id UUID NOT NULL,
    principal_id UUID NOT NULL,
    rating TEXT NOT NULL,
    comment TEXT,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, message_id)
        REFERENCES messages (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, message_id)
);
CREATE INDEX feedback_workspace_id_created_at_id_idx
    ON feedback (workspace_id, created_at, id);

CALL isolate_by_workspace('chat_providers');
CALL isolate_by_workspace('provider_keys');
CALL isolate_by_workspace('provider_access');
CALL isolate_by_workspace('model_calls');
CALL isolate_by_workspace('presets');
CALL isolate_by_workspace('attachments');
CALL isolate_by_workspace('feedback');
GRANT SELECT, INSERT, UPDATE, DELETE ON chat_providers, provider_keys, provider_access, presets,
    attachments, feedback TO :"role";
GRANT SELECT, INSERT ON model_calls TO :"role";
GRANT UPDATE (cases, case_count) ON evaluation_datasets TO :"role";

ALTER TABLE workspaces ADD default_preset_id UUID;
ALTER TABLE documents ADD attached_as TEXT;
ALTER TABLE evaluation_results
    ADD sensitivity TEXT DEFAULT 'PUBLIC' NOT NULL,
    ADD private BOOLEAN DEFAULT 'false' NOT NULL;
ALTER TABLE retrieval_traces ADD subject_id UUID, ADD FOREIGN KEY(workspace_id, subject_id)
    REFERENCES conversations (workspace_id, id) ON DELETE CASCADE;
CREATE INDEX retrieval_traces_workspace_id_subject_id_idx
    ON retrieval_traces (workspace_id, subject_id) WHERE subject_id IS NOT NULL;
ALTER TABLE conversations
    ADD revision INTEGER DEFAULT '1' NOT NULL,
    ADD status TEXT DEFAULT 'ACTIVE' NOT NULL,
    ADD preset_id UUID,
    ADD forked_from UUID,
    ADD search JSONB;
ALTER TABLE runs
    ADD preset JSONB,
    ADD contexts JSONB DEFAULT '[]' NOT NULL,
    ADD results JSONB,
    ADD superseded BOOLEAN DEFAULT 'false' NOT NULL;
ALTER TABLE messages
    ADD model TEXT,
    ADD reasoning TEXT DEFAULT '' NOT NULL,
    ADD claims JSONB DEFAULT '[]' NOT NULL,
    ADD attachment_ids UUID[] DEFAULT '{}' NOT NULL;
