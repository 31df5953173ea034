ALTER TABLE conversations ADD shared_with UUID, ADD shared_by TEXT, ADD tool_roles TEXT[];
CREATE INDEX conversations_shared
    ON conversations (workspace_id, created_at, id) WHERE shared_with IS NOT NULL;

-- Who could call the tools of earlier conversations was not kept, so those open to no one else.
ALTER TABLE conversations NO FORCE ROW LEVEL SECURITY;
ALTER TABLE messages NO FORCE ROW LEVEL SECURITY;
ALTER TABLE tool_runs NO FORCE ROW LEVEL SECURITY;
UPDATE conversations SET tool_roles = '{}' WHERE (workspace_id, id) IN (
    SELECT workspace_id, conversation_id FROM messages WHERE tool_run_ids <> '{}'
    UNION SELECT workspace_id, conversation_id FROM tool_runs WHERE run_id IS NOT NULL);
ALTER TABLE conversations FORCE ROW LEVEL SECURITY;
ALTER TABLE messages FORCE ROW LEVEL SECURITY;
ALTER TABLE tool_runs FORCE ROW LEVEL SECURITY;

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
