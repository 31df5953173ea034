ALTER TABLE conversations ADD shared_with UUID, ADD shared_by TEXT, ADD tool_roles TEXT[];
CREATE INDEX conversations_shared
    ON conversations (workspace_id, created_at, id) WHERE shared_with IS NOT NULL;
