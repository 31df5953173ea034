"""Runs a migration written in SQL."""

from pathlib import Path

from alembic import context, op


def run_script(migration_file: str) -> None:
    """Run the `.sql` file beside a migration. In it, `:"role"` is the service's database role."""
    connection = op.get_bind()
    role = connection.dialect.identifier_preparer.quote_identifier(
        context.config.attributes["role"]
    )
    script = Path(migration_file).with_suffix(".sql").read_text(encoding="utf-8")
    connection.exec_driver_sql(
        script.replace(':"role"', role), execution_options={"no_parameters": True}
    )
