"""Workspaces, documents, indexes, jobs, conversations and the audit log."""

from app.migrations.scripts import run_script

revision = "0001"
down_revision = None


def upgrade() -> None:
    run_script(__file__)
