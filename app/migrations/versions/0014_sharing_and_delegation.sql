ALTER TABLE conversations ADD shared_with UUID, ADD shared_by TEXT, ADD tool_roles TEXT[];
CREATE INDEX conversations_shared
    ON conversations (workspace_id, created_at, id) WHERE shared_with IS NOT NULL;

ALTER TABLE conversations ADD root_id UUID,
    ADD FOREIGN KEY (workspace_id, root_id)
        REFERENCES conversations (workspace_id, id) ON DELETE CASCADE;
CREATE INDEX conversations_of_children
    ON conversations (workspace_id, root_id) WHERE root_id IS NOT NULL;

ALTER TABLE runs ADD parent_run_id UUID,
    ADD rounds INTEGER DEFAULT '0' NOT NULL, ADD seconds FLOAT DEFAULT '0' NOT NULL;

CREATE TABLE delegations (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    root_id UUID NOT NULL,
    root_run_id UUID NOT NULL,
    tool_run_id UUID NOT NULL,
    depth INTEGER NOT NULL,
    background BOOLEAN NOT NULL,
    passage_keys BIGINT[] DEFAULT '{}' NOT NULL,
    delivered_in UUID,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY (workspace_id, id) REFERENCES runs (workspace_id, id) ON DELETE CASCADE
);
CREATE INDEX delegations_workspace_id_root_id_idx ON delegations (workspace_id, root_id);
CREATE INDEX delegations_workspace_id_root_run_id_idx ON delegations (workspace_id, root_run_id);
CALL isolate_by_workspace('delegations');
GRANT SELECT, INSERT, UPDATE, DELETE ON delegations TO :"role";
