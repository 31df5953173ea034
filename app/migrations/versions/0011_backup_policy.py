"""An owner that is no superuser can read every row for a backup."""

from app.migrations.scripts import run_script

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    run_script(__file__)
