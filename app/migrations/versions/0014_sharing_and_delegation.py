"""Shared conversations, child runs, the mailbox, and calls that a client carries out."""

from app.migrations.scripts import run_script

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    run_script(__file__)
