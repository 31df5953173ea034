"""Tools, their runs, and the approvals that they need."""
