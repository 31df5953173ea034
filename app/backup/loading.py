"""Loads a backup's rows and migrates them, in one transaction."""

import gzip
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import groupby

import sqlalchemy as sa
from alembic import command
from psycopg import sql

from app.backup import catalog, target
from app.backup.archive import Reader, damaged
from app.backup.catalog import Connection
from app.backup.faults import BackupError
from app.backup.manifest import DATABASE, Manifest
from app.migrations import alembic_config

# Each as the statements that drop it and make it again. Both are far quicker made afterwards.
_FOREIGN_KEYS = """
    SELECT format('ALTER TABLE %%s DROP CONSTRAINT %%I', conrelid::regclass, conname),
        format('ALTER TABLE %%s ADD CONSTRAINT %%I %%s', conrelid::regclass, conname,
            pg_get_constraintdef(oid))
    FROM pg_constraint WHERE contype = 'f' AND conrelid = ANY (%s::text[]::regclass[])
"""
_INDEXES = """
    SELECT format('DROP INDEX %%s', indexrelid::regclass), pg_get_indexdef(indexrelid)
    FROM pg_index WHERE indrelid = ANY (%s::text[]::regclass[])
        AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)
"""
# A parallel build of a vector index needs more shared memory than a container has.
_FOR_INDEXING = """
    SELECT set_config('max_parallel_maintenance_workers', '0', true),
        set_config(name, greatest(setting::int, 256 * 1024)::text, true)
    FROM pg_settings WHERE name = 'maintenance_work_mem'
"""
# As a worker does when it stops: the jobs are not to blame, so it costs them no attempt.
_HAND_BACK = """
    UPDATE jobs SET status = 'QUEUED', due_at = created_at, lease_id = NULL, attempts = attempts - 1
    WHERE lease_id IS NOT NULL
"""


def load(
    url: str, archive: Reader, manifest: Manifest, with_rows: Callable[[Connection], None]
) -> None:
    """`with_rows` sees every row, at the backup's revision. If it raises, nothing is kept."""
    engine = sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: catalog.connect(url, autocommit=False),
        poolclass=sa.NullPool,
    )
    with engine.begin() as outer:
        connection = outer.connection.driver_connection
        assert connection is not None
        catalog.lift_timeouts(connection)
        connection.execute("SELECT pg_advisory_xact_lock(hashtext('citewell schema'))")
        names = target.take_empty(connection)
        _require_same_tables(connection, manifest)
        with _unindexed(connection, names):
            connection.execute(sql.SQL("TRUNCATE {}").format(catalog.listed(names)))
            _copy_rows(connection, archive, manifest)
        connection.execute(_HAND_BACK)
        connection.execute(sql.SQL("ANALYZE {}").format(catalog.listed(names)))
        with_rows(connection)
        target.protect(connection, names)
        command.upgrade(alembic_config(outer, target.service_role(connection)), "head")


def _require_same_tables(connection: Connection, manifest: Manifest) -> None:
    ours = {name: set(columns) for name, columns in catalog.tables(connection).items()}
    theirs = {name: set(table.columns) for name, table in manifest.tables.items()}
    if odd := sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name)):
        raise BackupError(
            f"The table {odd[0]} differs between the backup and revision {manifest.revision} of "
            "the schema. One of the two databases was changed by hand."
        )


@contextmanager
def _unindexed(connection: Connection, names: list[str]) -> Iterator[None]:
    dropped = []
    for query in (_FOREIGN_KEYS, _INDEXES):
        for drop, create in connection.execute(query, [names]).fetchall():
            connection.execute(drop)
            dropped.append(create)
    yield
    connection.execute(_FOR_INDEXING)
    for create in reversed(dropped):
        connection.execute(create)


def _copy_rows(connection: Connection, archive: Reader, manifest: Manifest) -> None:
    waiting = dict(manifest.tables)
    for name, parts in groupby(archive.members(DATABASE), lambda part: part[0].split("/")[1]):
        if not (table := waiting.pop(name, None)):
            raise damaged("it holds rows that its manifest does not list")
        # Frozen rows can be read from an index alone, with no VACUUM first.
        statement = sql.SQL("COPY {} ({}) FROM STDIN (FORMAT binary, FREEZE)").format(
            sql.Identifier(name), catalog.listed(table.columns)
        )
        with connection.cursor() as cursor:
            with cursor.copy(statement) as copy:
                for _, part in parts:
                    try:
                        with gzip.open(part) as rows:
                            while piece := rows.read(2**17):
                                copy.write(piece)
                    except (gzip.BadGzipFile, EOFError, zlib.error):
                        raise damaged(f"the rows of {name} cannot be read") from None
            if cursor.rowcount != table.rows:
                raise damaged(f"rows of {name} are missing")
    if waiting:
        raise damaged(f"rows of {min(waiting)} are missing")
