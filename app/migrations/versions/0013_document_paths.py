"""Documents have an optional path."""

from app.migrations.scripts import run_script

revision = "0013"
down_revision = "0012"


def upgrade() -> None:
    run_script(__file__)
