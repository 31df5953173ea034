"""An answer with no evidence keeps the passages that came nearest."""

from app.migrations.scripts import run_script

revision = "0016"
down_revision = "0015"


def upgrade() -> None:
    run_script(__file__)
