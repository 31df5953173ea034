"""One moment of the whole database, with every row in view."""

import gzip
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

from psycopg import sql

from app.backup import catalog
from app.backup.archive import Writer
from app.backup.catalog import Connection
from app.backup.faults import BackupError
from app.backup.manifest import DATABASE, Table
from app.cluster.connecting import newest_revision, revision_of

PART_BYTES = 4 * 2**20

_PARTLY_HIDDEN = """
    SELECT name FROM unnest(%s::text[]) name, to_regclass(quote_ident(name)) relation
    WHERE row_security_active(relation) AND NOT coalesce((
        SELECT bool_or(polname = 'backup') AND bool_and(polpermissive) FROM pg_policy
        WHERE polrelid = relation AND EXISTS (
            SELECT FROM unnest(polroles) role
            WHERE CASE role WHEN 0 THEN true ELSE pg_has_role(role, 'USAGE') END)
    ), false)
"""


@contextmanager
def snapshot(connection: Connection) -> Iterator[str]:
    """Gives the schema's revision."""
    names = list(catalog.tables(connection))
    if not names:
        raise BackupError("The database holds no Citewell instance. Check CITEWELL_DATABASE_URL.")
    with connection.transaction():
        connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        # Before the first query, so that no migration falls between the snapshot and the reading.
        connection.execute(sql.SQL("LOCK {} IN ACCESS SHARE MODE").format(catalog.listed(names)))
        catalog.lift_timeouts(connection)
        connection.execute("SET LOCAL citewell.realm = 'backup'")
        revision = revision_of(connection)
        if not revision or revision > newest_revision():
            raise BackupError("The database is from a newer release of Citewell. Use that one.")
        if hidden := catalog.value(connection, _PARTLY_HIDDEN, list(catalog.tables(connection))):
            raise BackupError(
                f"Row-level security hides rows of the table {hidden} from this user. In "
                "CITEWELL_DATABASE_URL, name the owner of the tables, once `citewell migrate` has "
                "run, or a role with BYPASSRLS."
            )
        yield revision


def dump(connection: Connection, archive: Writer) -> dict[str, Table]:
    return {
        name: Table(columns=columns, rows=_dump_table(connection, archive, name, columns))
        for name, columns in catalog.tables(connection).items()
    }


def _dump_table(connection: Connection, archive: Writer, name: str, columns: list[str]) -> int:
    # The binary form is exact, depends on no setting, and is the same in every version.
    statement = sql.SQL("COPY {} ({}) TO STDOUT (FORMAT binary)").format(
        sql.Identifier(name), catalog.listed(columns)
    )
    numbers, part = count(), bytearray()

    def flush() -> None:
        archive.add_bytes(f"{DATABASE}{name}/{next(numbers):06d}.gz", gzip.compress(part, 1))
        part.clear()

    with connection.cursor() as cursor:
        with cursor.copy(statement) as copy:
            for row in copy:
                part.extend(row)
                if len(part) >= PART_BYTES:
                    flush()
        flush()
        return cursor.rowcount
