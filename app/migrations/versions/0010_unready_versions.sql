CREATE INDEX document_versions_unready
    ON document_versions (workspace_id, status) WHERE status <> 'READY';
