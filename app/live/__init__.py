"""The WebSocket: a view of the run log, of changes to documents and approvals, and of presence."""
