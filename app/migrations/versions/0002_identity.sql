ALTER TABLE principals
    ADD email TEXT,
    ADD email_verified BOOLEAN DEFAULT false NOT NULL,
    ADD status TEXT DEFAULT 'ACTIVE' NOT NULL,
    ADD revision INTEGER DEFAULT 1 NOT NULL,
    ADD last_groups TEXT[] DEFAULT '{}' NOT NULL;
ALTER TABLE members
    ADD status TEXT DEFAULT 'ACTIVE' NOT NULL,
    ADD by_choice BOOLEAN DEFAULT true NOT NULL;
ALTER TABLE projects ADD archived BOOLEAN DEFAULT false NOT NULL;
-- Someone who is in the workspace through a group can be in a project.
ALTER TABLE project_members DROP CONSTRAINT project_members_workspace_id_principal_id_fkey;
ALTER TABLE jobs DROP CONSTRAINT jobs_workspace_id_fkey;

CREATE UNLOGGED TABLE rate_limits (
    key BYTEA NOT NULL,
    idle_at TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (key)
);

CREATE TABLE federated_identities (
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL,
    principal_id UUID NOT NULL,
    PRIMARY KEY (issuer, subject),
    UNIQUE (principal_id),
    FOREIGN KEY(principal_id) REFERENCES principals (id)
);

CREATE TABLE group_grants (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    "group" TEXT NOT NULL,
    role TEXT NOT NULL,
    clearance TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    UNIQUE ("group", workspace_id)
);

CREATE TABLE invitations (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    email TEXT NOT NULL,
    role TEXT NOT NULL,
    clearance TEXT NOT NULL,
    invited_by UUID NOT NULL,
    mailed BOOLEAN NOT NULL,
    token_hash BYTEA,
    expires_at TIMESTAMPTZ NOT NULL,
    accepted_at TIMESTAMPTZ,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE,
    UNIQUE (workspace_id, token_hash)
);

CREATE TABLE local_accounts (
    principal_id UUID NOT NULL,
    email TEXT NOT NULL,
    password_hash TEXT,
    PRIMARY KEY (principal_id),
    FOREIGN KEY(principal_id) REFERENCES principals (id),
    UNIQUE (email)
);

CREATE TABLE quotas (
    workspace_id UUID NOT NULL,
    revision INTEGER DEFAULT '1' NOT NULL,
    storage_bytes BIGINT,
    monthly_tokens BIGINT,
    PRIMARY KEY (workspace_id),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE sessions (
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    principal_id UUID NOT NULL,
    token_hash BYTEA NOT NULL,
    method TEXT NOT NULL,
    expires_at TIMESTAMPTZ NOT NULL,
    groups TEXT[] NOT NULL,
    warnings JSONB NOT NULL,
    seal TEXT,
    PRIMARY KEY (id),
    FOREIGN KEY(principal_id) REFERENCES principals (id),
    UNIQUE (token_hash)
);
CREATE INDEX sessions_principal_id_idx
    ON sessions (principal_id);

CREATE TABLE sign_in_links (
    token_hash BYTEA NOT NULL,
    principal_id UUID NOT NULL,
    seal TEXT,
    expires_at TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (token_hash),
    FOREIGN KEY(principal_id) REFERENCES principals (id)
);

CREATE TABLE token_usage (
    workspace_id UUID NOT NULL,
    month DATE NOT NULL,
    tokens BIGINT NOT NULL,
    PRIMARY KEY (workspace_id, month),
    FOREIGN KEY(workspace_id) REFERENCES workspaces (id) ON DELETE CASCADE
);

CREATE TABLE project_groups (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    created_at TIMESTAMPTZ DEFAULT clock_timestamp() NOT NULL,
    project_id UUID NOT NULL,
    "group" TEXT NOT NULL,
    role TEXT NOT NULL,
    PRIMARY KEY (workspace_id, id),
    FOREIGN KEY(workspace_id, project_id)
        REFERENCES projects (workspace_id, id) ON DELETE CASCADE,
    UNIQUE (workspace_id, "group", project_id)
);

CALL isolate_by_workspace('group_grants');
CALL isolate_by_workspace('project_groups');
CALL isolate_by_workspace('invitations');
CALL isolate_by_workspace('quotas');
CALL isolate_by_workspace('token_usage');

-- Accounts belong to no workspace, and no workspace's transaction sees them.
CREATE FUNCTION in_directory() RETURNS boolean LANGUAGE sql STABLE PARALLEL SAFE
    RETURN current_setting('citewell.realm', true) = 'directory';
ALTER TABLE local_accounts ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY directory ON local_accounts USING (in_directory());
ALTER TABLE federated_identities ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY directory ON federated_identities USING (in_directory());
ALTER TABLE sessions ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY directory ON sessions USING (in_directory());
ALTER TABLE sign_in_links ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY directory ON sign_in_links USING (in_directory());
ALTER TABLE rate_limits ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY directory ON rate_limits USING (in_directory());
CREATE POLICY directory ON principals USING (in_directory());
CREATE POLICY directory ON workspaces FOR SELECT USING (in_directory());
CREATE POLICY directory ON members FOR SELECT USING (in_directory());
CREATE POLICY directory ON group_grants FOR SELECT USING (in_directory());

-- Outside any workspace, a principal sees where its groups let it in.
CREATE FUNCTION current_groups() RETURNS jsonb LANGUAGE sql STABLE PARALLEL SAFE
    RETURN NULLIF(current_setting('citewell.groups', true), '')::jsonb;
CREATE POLICY own ON group_grants FOR SELECT USING (current_groups() ? "group");
CREATE POLICY own_groups ON workspaces FOR SELECT
    USING (id IN (SELECT workspace_id FROM group_grants WHERE current_groups() ? "group"));

GRANT SELECT, INSERT, UPDATE, DELETE ON group_grants, project_groups, invitations, quotas,
    token_usage, rate_limits, local_accounts, federated_identities, sessions, sign_in_links
    TO :"role";
GRANT UPDATE ON principals TO :"role";
