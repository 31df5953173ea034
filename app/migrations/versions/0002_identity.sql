CREATE POLICY directory ON workspaces FOR SELECT
    USING (current_setting('citewell.realm', true) = 'directory');
