CREATE TABLE webhooks (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    url TEXT NOT NULL,
    event_types TEXT[] NOT NULL,
    sealed_secret BYTEA NOT NULL,
    status TEXT DEFAULT 'ACTIVE' NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE webhook_deliveries (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    webhook_id UUID NOT NULL,
    event_type TEXT NOT NULL,
    data JSONB NOT NULL,
    status TEXT DEFAULT 'PENDING' NOT NULL,
    attempts INTEGER DEFAULT '0' NOT NULL,
    last_attempt_at TIMESTAMPTZ,
    http_status INTEGER,
    error JSONB,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, webhook_id)
        REFERENCES webhooks (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX webhook_deliveries_workspace_id_webhook_id_created_at_idx
    ON webhook_deliveries (workspace_id, webhook_id, created_at);

CALL isolate_by_workspace('webhooks');
CALL isolate_by_workspace('webhook_deliveries');
GRANT SELECT, INSERT, UPDATE, DELETE ON webhooks, webhook_deliveries TO :"role";
