"""The sweep finds what has outlived its retention without reading the rest."""

from app.migrations.scripts import run_script

revision = "0012"
down_revision = "0011"


def upgrade() -> None:
    run_script(__file__)
