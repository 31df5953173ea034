CREATE TABLE tools (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    version INTEGER NOT NULL,
    enabled BOOLEAN NOT NULL,
    error JSONB,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    UNIQUE (workspace_id, name)
);

CREATE TABLE memories (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    state TEXT DEFAULT 'PENDING' NOT NULL,
    content TEXT NOT NULL,
    earlier_versions JSONB DEFAULT '[]' NOT NULL,
    scope TEXT NOT NULL,
    project_id UUID,
    principal_id UUID NOT NULL,
    type TEXT NOT NULL,
    sensitivity TEXT NOT NULL,
    origin TEXT NOT NULL,
    source_message_id UUID,
    supersedes_id UUID,
    supersedes_revision INTEGER,
    expires_at TIMESTAMPTZ,
    language TEXT NOT NULL,
    terms TEXT[] NOT NULL,
    embedding_model TEXT,
    vector BYTEA,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, project_id)
        REFERENCES projects (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX memories_workspace_id_created_at_id_idx
    ON memories (workspace_id, created_at, id);

CREATE TABLE tool_versions (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    tool_id UUID NOT NULL,
    version INTEGER NOT NULL,
    definition JSONB NOT NULL,
    url TEXT,
    sealed_credentials BYTEA,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, tool_id)
        REFERENCES tools (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, tool_id, version)
);

CREATE TABLE standing_approvals (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    tool TEXT NOT NULL,
    tool_id UUID NOT NULL,
    tool_version INTEGER NOT NULL,
    conversation_id UUID,
    project_id UUID,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, conversation_id)
        REFERENCES conversations (workspace_id, id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, project_id)
        REFERENCES projects (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX standing_approvals_workspace_id_principal_id_created_at_id_idx
    ON standing_approvals (workspace_id, principal_id, created_at, id);

CREATE TABLE tool_runs (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    status TEXT NOT NULL,
    principal_id UUID NOT NULL,
    principal JSONB NOT NULL,
    conversation_id UUID,
    run_id UUID,
    approval_id UUID,
    tool TEXT NOT NULL,
    tool_id UUID NOT NULL,
    tool_version INTEGER NOT NULL,
    risk TEXT NOT NULL,
    destination TEXT,
    input JSONB,
    sensitivity TEXT NOT NULL,
    exposed BOOLEAN NOT NULL,
    output_ceiling TEXT NOT NULL,
    version_ids UUID[] NOT NULL,
    shared_ids UUID[] NOT NULL,
    output JSONB,
    passage_keys BIGINT[] DEFAULT '{}' NOT NULL,
    error JSONB,
    finished_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    FOREIGN KEY(workspace_id, conversation_id)
        REFERENCES conversations (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX tool_runs_workspace_id_conversation_id_idx
    ON tool_runs (workspace_id, conversation_id);
CREATE INDEX tool_runs_workspace_id_principal_id_created_at_id_idx
    ON tool_runs (workspace_id, principal_id, created_at, id);
CREATE INDEX tool_runs_workspace_id_run_id_idx
    ON tool_runs (workspace_id, run_id);

CREATE TABLE approvals (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    tool_run_id UUID NOT NULL,
    status TEXT DEFAULT 'PENDING' NOT NULL,
    why JSONB NOT NULL,
    expires_at TIMESTAMPTZ NOT NULL,
    decided_by UUID,
    decider JSONB,
    decided_at TIMESTAMPTZ,
    reason TEXT,
    consumed_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, tool_run_id)
        REFERENCES tool_runs (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, tool_run_id)
);
CREATE INDEX approvals_workspace_id_created_at_id_idx
    ON approvals (workspace_id, created_at, id);

CALL isolate_by_workspace('memories');
CALL isolate_by_workspace('tools');
CALL isolate_by_workspace('tool_versions');
CALL isolate_by_workspace('tool_runs');
CALL isolate_by_workspace('approvals');
CALL isolate_by_workspace('standing_approvals');
GRANT SELECT, INSERT, UPDATE, DELETE ON memories, tools, tool_runs, approvals, standing_approvals
    TO :"role";
GRANT SELECT, INSERT ON tool_versions TO :"role";

ALTER TABLE workspaces ADD second_person BOOLEAN DEFAULT 'false' NOT NULL;
ALTER TABLE conversations ADD exposed BOOLEAN DEFAULT 'true' NOT NULL;
ALTER TABLE conversations ALTER exposed SET DEFAULT 'false';
ALTER TABLE runs ADD state JSONB;
ALTER TABLE messages
    ADD memories JSONB DEFAULT '[]' NOT NULL,
    ADD memory_candidate_ids JSONB DEFAULT '[]' NOT NULL,
    ADD tool_run_ids UUID[] DEFAULT '{}' NOT NULL;
