ALTER TABLE runs ADD trimmed BOOLEAN DEFAULT 'false' NOT NULL;
CREATE INDEX runs_untrimmed
    ON runs (workspace_id, finished_at) WHERE finished_at IS NOT NULL AND NOT trimmed;
CREATE INDEX jobs_ended
    ON jobs (workspace_id, finished_at) WHERE finished_at IS NOT NULL AND kind <> 'INGEST';

-- Their conditions are always true. Only the sweep states them, so no look-up by key can be
-- planned as a walk through a workspace's rows in order of age.
CREATE INDEX retrieval_traces_by_age
    ON retrieval_traces (workspace_id, created_at) WHERE isfinite(created_at);
CREATE INDEX idempotency_records_by_age
    ON idempotency_records (workspace_id, created_at) WHERE isfinite(created_at);
CREATE INDEX uploads_by_age ON uploads (workspace_id, created_at) WHERE isfinite(created_at);
