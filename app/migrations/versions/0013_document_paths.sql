-- In byte order, so that a folder is a range of the index. Row-level security lets comparisons
-- use an index, but not LIKE or a regular expression.
ALTER TABLE documents ADD path TEXT COLLATE "C";
CREATE UNIQUE INDEX documents_path
    ON documents (workspace_id, path, project_id) NULLS NOT DISTINCT WHERE path IS NOT NULL;
