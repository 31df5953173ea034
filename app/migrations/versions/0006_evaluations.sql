CREATE TABLE evaluation_datasets (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    created_by UUID NOT NULL,
    name TEXT NOT NULL,
    case_count INTEGER NOT NULL,
    cases JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE evaluation_runs (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    created_by UUID NOT NULL,
    kind TEXT NOT NULL,
    name TEXT,
    dataset_id UUID,
    cases JSONB NOT NULL,
    strategy TEXT NOT NULL,
    filters JSONB NOT NULL,
    k INTEGER NOT NULL,
    status TEXT DEFAULT 'QUEUED' NOT NULL,
    case_count INTEGER NOT NULL,
    completed_count INTEGER DEFAULT '0' NOT NULL,
    forbidden_count INTEGER DEFAULT '0' NOT NULL,
    metrics JSONB,
    case_counts JSONB DEFAULT '{}' NOT NULL,
    configuration JSONB,
    corpus JSONB,
    warnings JSONB DEFAULT '[]' NOT NULL,
    error JSONB,
    finished_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);
CREATE INDEX evaluation_runs_workspace_id_created_at_id_idx
    ON evaluation_runs (workspace_id, created_at, id);

CREATE TABLE evaluation_results (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    run_id UUID NOT NULL,
    case_id TEXT NOT NULL,
    query TEXT NOT NULL,
    trace_id UUID NOT NULL,
    metrics JSONB NOT NULL,
    forbidden_found BOOLEAN NOT NULL,
    ranking JSONB NOT NULL,
    answer JSONB,
    source_ids UUID[] NOT NULL,
    warnings JSONB NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, run_id)
        REFERENCES evaluation_runs (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, run_id, case_id)
);
CREATE INDEX evaluation_results_answered
    ON evaluation_results (workspace_id) WHERE answer IS NOT NULL;
CREATE INDEX evaluation_results_workspace_id_run_id_created_at_idx
    ON evaluation_results (workspace_id, run_id, created_at);

CALL isolate_by_workspace('evaluation_datasets');
CALL isolate_by_workspace('evaluation_runs');
CALL isolate_by_workspace('evaluation_results');
GRANT SELECT, INSERT, UPDATE, DELETE ON evaluation_datasets, evaluation_runs, evaluation_results
    TO :"role";
