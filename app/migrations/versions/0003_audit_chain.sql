-- Rows that are already here stay unsigned: nothing can vouch for them.
ALTER TABLE audit_events
    ADD lane UUID,
    ADD position BIGINT,
    ADD previous_mac TEXT,
    ADD mac TEXT;
CREATE INDEX audit_events_workspace_id_lane_position_id_idx
    ON audit_events (workspace_id, lane, position, id);

-- Every event rewrites a head. Spare room keeps the new version on the same page.
CREATE TABLE audit_heads (
    workspace_id UUID NOT NULL,
    lane UUID NOT NULL,
    position BIGINT NOT NULL,
    mac TEXT NOT NULL,
    witnessed JSONB NOT NULL,
    seal TEXT NOT NULL,
    used_at TIMESTAMPTZ NOT NULL,
    PRIMARY KEY (workspace_id, lane)
) WITH (fillfactor = 50);
CALL isolate_by_workspace('audit_heads');
GRANT SELECT, INSERT, UPDATE (position, mac, witnessed, seal, used_at) ON audit_heads TO :"role";
