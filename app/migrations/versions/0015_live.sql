-- No foreign key: checking one would take a lock after the lock that must be a writer's last.
CREATE TABLE changes (
    workspace_id UUID NOT NULL,
    sequence BIGINT NOT NULL,
    type TEXT NOT NULL,
    project_id UUID,
    subject_id UUID,
    version_id UUID,
    sensitivity TEXT,
    reader_ids UUID[],
    reader_groups TEXT[],
    PRIMARY KEY (workspace_id, sequence)
);

CREATE UNLOGGED TABLE sockets (
    workspace_id UUID NOT NULL,
    id UUID NOT NULL,
    principal_id UUID NOT NULL,
    channels TEXT[] NOT NULL,
    expires_at TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (workspace_id, id)
) WITH (fillfactor = 50);

CALL isolate_by_workspace('changes');
CALL isolate_by_workspace('sockets');
GRANT SELECT, INSERT, UPDATE, DELETE ON changes, sockets TO :"role";

-- The lock lasts until the commit, so changes become visible in the order of their numbers.
-- Those are microseconds and not a count, whose gaps would tell of changes that are hidden.
CREATE FUNCTION record_change(
    workspace uuid, kind text, project uuid = NULL, subject uuid = NULL, version uuid = NULL,
    level text = NULL, ids uuid[] = NULL, groups text[] = NULL
) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
    taken bigint;
BEGIN
    PERFORM pg_advisory_xact_lock(hashtextextended('citewell changes ' || workspace, 0));
    INSERT INTO changes VALUES (
        workspace,
        greatest(
            (SELECT sequence + 1 FROM changes WHERE workspace_id = workspace
                ORDER BY sequence DESC LIMIT 1),
            (extract(epoch FROM clock_timestamp()) * 1000000)::bigint),
        kind, project, subject, version, level, ids, groups)
    RETURNING sequence INTO taken;
    IF kind LIKE 'approval.%' THEN
        PERFORM pg_notify('citewell', encode(substr(
            sha256(convert_to('approvals ' || workspace, 'UTF8')), 1, 16), 'hex')::uuid::text);
    ELSIF kind = 'mark' THEN
        -- A mark only keeps later numbers above its own, which the new one now does.
        DELETE FROM changes WHERE workspace_id = workspace AND type = 'mark' AND sequence = (
            SELECT sequence FROM changes WHERE workspace_id = workspace AND sequence < taken
            ORDER BY sequence DESC LIMIT 1);
    END IF;
    IF subject IS NOT NULL THEN
        PERFORM pg_notify('citewell', workspace::text);
    END IF;
    RETURN taken;
END $$;

-- Workers plan each statement anew, which would cost more than these look-ups by key do.
CREATE FUNCTION document_changed() RETURNS trigger LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    IF TG_OP = 'INSERT' THEN
        PERFORM record_change(
            NEW.workspace_id, 'document.created', NEW.project_id, NEW.id, NEW.latest_version_id);
    ELSIF NEW.deleted_at IS NOT NULL THEN
        -- The document's row is about to be erased, so who could read it is kept here.
        PERFORM record_change(
            NEW.workspace_id, 'document.deleted', NEW.project_id, NEW.id, NULL,
            NEW.sensitivity, NEW.reader_ids, NEW.reader_groups);
    ELSE
        PERFORM record_change(
            NEW.workspace_id, 'document.changed', project, NEW.id, NEW.latest_version_id)
        FROM (SELECT OLD.project_id UNION SELECT NEW.project_id) AS told(project);
    END IF;
    RETURN NULL;
END $$;

CREATE FUNCTION version_changed() RETURNS trigger LANGUAGE plpgsql
SET plan_cache_mode = force_generic_plan AS $$
BEGIN
    PERFORM record_change(
        workspace_id,
        CASE NEW.status WHEN 'READY' THEN 'document.ready' WHEN 'FAILED' THEN 'document.failed'
            ELSE 'document.changed' END,
        project_id, id, NEW.id)
    FROM documents
    WHERE workspace_id = NEW.workspace_id AND id = NEW.document_id
        AND attached_as IS NULL AND deleted_at IS NULL;
    RETURN NULL;
END $$;

CREATE FUNCTION approval_changed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM record_change(
        NEW.workspace_id,
        CASE TG_OP WHEN 'INSERT' THEN 'approval.required' ELSE 'approval.resolved' END,
        (SELECT c.project_id FROM tool_runs t JOIN conversations c
            ON (c.workspace_id, c.id) = (t.workspace_id, t.conversation_id)
            WHERE t.workspace_id = NEW.workspace_id AND t.id = NEW.tool_run_id),
        NEW.id);
    RETURN NULL;
END $$;

-- Deferred, so that a writer takes the lock inside its COMMIT: after every other lock, and briefly.
-- A restore or a migration is in no workspace, so it records nothing and leaves nothing pending.
CREATE CONSTRAINT TRIGGER added AFTER INSERT ON documents INITIALLY DEFERRED FOR EACH ROW
    WHEN (NEW.workspace_id = current_workspace() AND NEW.attached_as IS NULL)
    EXECUTE FUNCTION document_changed();
CREATE CONSTRAINT TRIGGER changed AFTER UPDATE OF revision, deleted_at ON documents
    INITIALLY DEFERRED FOR EACH ROW
    WHEN (NEW.workspace_id = current_workspace() AND NEW.attached_as IS NULL
        AND OLD.deleted_at IS NULL)
    EXECUTE FUNCTION document_changed();
CREATE CONSTRAINT TRIGGER changed AFTER UPDATE OF status ON document_versions
    INITIALLY DEFERRED FOR EACH ROW
    WHEN (NEW.workspace_id = current_workspace() AND NEW.status <> OLD.status)
    EXECUTE FUNCTION version_changed();
CREATE CONSTRAINT TRIGGER added AFTER INSERT ON approvals INITIALLY DEFERRED FOR EACH ROW
    WHEN (NEW.workspace_id = current_workspace())
    EXECUTE FUNCTION approval_changed();
CREATE CONSTRAINT TRIGGER changed AFTER UPDATE OF status ON approvals
    INITIALLY DEFERRED FOR EACH ROW
    WHEN (NEW.workspace_id = current_workspace() AND OLD.status = 'PENDING'
        AND NEW.status <> 'PENDING')
    EXECUTE FUNCTION approval_changed();
