"""The caller, workspaces and API keys."""
