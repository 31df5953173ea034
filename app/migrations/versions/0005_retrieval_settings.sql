CREATE TABLE retrieval_settings (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    version INTEGER NOT NULL,
    settings JSONB NOT NULL,
    created_by UUID NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    UNIQUE (workspace_id, version)
);

CALL isolate_by_workspace('retrieval_settings');
GRANT SELECT, INSERT ON retrieval_settings TO :"role";

ALTER TABLE retrieval_traces ADD settings_version INTEGER DEFAULT 0 NOT NULL, ADD reranker TEXT;
