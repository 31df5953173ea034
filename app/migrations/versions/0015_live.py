"""What a WebSocket follows besides runs: changes in projects, and who is present."""

from app.migrations.scripts import run_script

revision = "0015"
down_revision = "0014"


def upgrade() -> None:
    run_script(__file__)
