"""Failed versions are found without reading a backlog of unfinished ones."""

from app.migrations.scripts import run_script

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    run_script(__file__)
