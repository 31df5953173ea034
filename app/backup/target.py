"""Makes sure that a database is unused, and gives it the schema that a backup was made at."""

import re
from pathlib import Path

from psycopg import sql

from app import migrations
from app.backup import catalog
from app.backup.catalog import Connection
from app.backup.faults import BackupError
from app.cluster.connecting import newest_revision, revision_of, role_of
from policy.principals import ADMINISTRATOR_ID

_IN_USE = (
    "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND usename = %s"
)
_ROUTINE = re.compile(r"^CREATE (?:OR REPLACE )?(?:FUNCTION|PROCEDURE) (\w+)", re.MULTILINE)


def service_role(connection: Connection) -> str:
    return role_of(catalog.value(connection, "SELECT current_database()"))


def check(url: str) -> None:
    """Changes nothing."""
    with catalog.connect(url) as connection, connection.transaction(force_rollback=True):
        role = service_role(connection)
        if catalog.value(connection, "SELECT current_user") == role:
            raise BackupError(f"CITEWELL_DATABASE_URL must name the database's owner, not {role}.")
        if catalog.value(connection, "SHOW server_encoding") != "UTF8":
            raise BackupError("The database must be created with ENCODING 'UTF8'.")
        if catalog.value(connection, _IN_USE, role):
            raise BackupError(
                f"The database is in use by {role}. Stop the API and the workers, "
                "or restore into a new database."
            )
        revision = revision_of(connection)
        if revision and (revision > newest_revision() or not catalog.tables(connection)):
            raise BackupError(
                "The database belongs to another program, or to a newer release of Citewell. "
                "Restore into a new database."
            )
        take_empty(connection)


def take_empty(connection: Connection) -> list[str]:
    """Lock the tables and show their owner every row, until a rollback or `protect`."""
    connection.execute("SET LOCAL lock_timeout = '30s'")
    # Should any policy still apply, that is then an error and not an empty table.
    connection.execute("SET LOCAL row_security = off")
    names = list(catalog.tables(connection))
    for name in names:
        table = sql.Identifier(name)
        connection.execute(sql.SQL("ALTER TABLE {} NO FORCE ROW LEVEL SECURITY").format(table))
        # The first migration adds the administrator.
        own = sql.SQL("id <> {}").format(ADMINISTRATOR_ID) if name == "principals" else True
        any_row = sql.SQL("SELECT EXISTS (SELECT FROM {} WHERE {})").format(table, own)
        # A worker that ran on no data leaves jobs of its own.
        if name != "jobs" and catalog.value(connection, any_row):
            raise BackupError(
                f"The database already holds data, in the table {name}. "
                "Restore into a new database, or a new data folder."
            )
    return names


def protect(connection: Connection, names: list[str]) -> None:
    for table in map(sql.Identifier, names):
        connection.execute(sql.SQL("ALTER TABLE {} FORCE ROW LEVEL SECURITY").format(table))
    connection.execute("SET LOCAL row_security = on")


def prepare(url: str, secret_key: str, revision: str) -> None:
    with catalog.connect(url) as connection, connection.transaction():
        if revision_of(connection) > revision:
            take_empty(connection)
            _drop_schema(connection)
    migrations.prepare_database(url, secret_key, revision)


def _drop_schema(connection: Connection) -> None:
    """Migrations only go forward, so an empty schema that is too new is made again."""
    names = [*catalog.tables(connection, unlogged=True), "alembic_version"]
    connection.execute(sql.SQL("DROP TABLE {}").format(catalog.listed(names)))
    connection.execute("DROP SCHEMA dramatiq CASCADE")
    scripts = Path(migrations.__file__).with_name("versions").glob("*.sql")
    routines = {name for path in scripts for name in _ROUTINE.findall(path.read_text("utf-8"))}
    connection.execute(sql.SQL("DROP ROUTINE IF EXISTS {}").format(catalog.listed(list(routines))))
