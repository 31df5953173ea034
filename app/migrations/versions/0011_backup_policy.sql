-- Forced row-level security binds the owner too. This gives it nothing that it could not take by
-- altering the table, and does not apply to the service's role.
-- A migration calls this for each table that it protects without `isolate_by_workspace`.
CREATE PROCEDURE open_to_backups(protected regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format(
        'CREATE POLICY backup ON %s FOR SELECT TO %s USING (current_setting(%L, true) = %L)',
        protected, (SELECT relowner::regrole FROM pg_class WHERE oid = protected),
        'citewell.realm', 'backup');
END $$;
REVOKE ALL ON PROCEDURE open_to_backups FROM PUBLIC;

CREATE OR REPLACE PROCEDURE isolate_by_workspace(tenant_table regclass) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('ALTER TABLE %s ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY', tenant_table);
    EXECUTE format('CREATE POLICY tenant ON %s USING (workspace_id = current_workspace())', tenant_table);
    -- With statistics, the planner takes a new workspace for one row, and may then look up an id
    -- by walking any index that starts with the workspace.
    EXECUTE format('ALTER TABLE %s ALTER workspace_id SET STATISTICS 0', tenant_table);
    CALL open_to_backups(tenant_table);
END $$;

DO $$
DECLARE
    protected regclass;
BEGIN
    FOR protected IN
        SELECT DISTINCT polrelid FROM pg_policy JOIN pg_class c ON c.oid = polrelid
        WHERE polname IN ('tenant', 'directory')
            AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'jobs'::regclass)
    LOOP
        CALL open_to_backups(protected);
    END LOOP;
END $$;
