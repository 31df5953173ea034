"""The owner's connection, and what Postgres says about Citewell's tables.

Tables come from the catalog and not from the code, so that any revision of the schema will do.
"""

from typing import Any

import psycopg
from psycopg import sql

from app.cluster.connecting import parts_of

Connection = psycopg.Connection[Any]

# Unlogged tables hold wake-ups and rate limits, which a crash loses too.
_TABLES = """
    SELECT relname, array_agg(attname::text ORDER BY attnum)
    FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
    WHERE relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = to_regclass('audit_events'))
        AND relkind = 'r' AND (relpersistence = 'p' OR %s)
        AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
    GROUP BY c.oid, relname
    HAVING bool_or(relrowsecurity OR attname = 'workspace_id') ORDER BY relname
"""
# For the transaction alone, which is safe behind a pooler. Not every version has all three.
_NO_TIMEOUTS = """
    SELECT set_config(name, '0', true) FROM pg_settings WHERE name IN
        ('statement_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')
"""


def connect(url: str, *, autocommit: bool = True) -> Connection:
    # Not the service's short timeouts: a busy server may leave a bulk load waiting for long.
    patience = {"connect_timeout": 10, "keepalives_idle": 30}
    options: dict[str, Any] = {**patience, **parts_of(url), "client_encoding": "UTF8"}
    return psycopg.connect(autocommit=autocommit, prepare_threshold=None, **options)


def value(connection: Connection, query: str | sql.Composed, *parameters: object) -> Any:
    row = connection.execute(query, parameters or None).fetchone()
    return row[0] if row else None


def lift_timeouts(connection: Connection) -> None:
    connection.execute(_NO_TIMEOUTS)


def tables(connection: Connection, *, unlogged: bool = False) -> dict[str, list[str]]:
    """Each with its columns."""
    return dict(connection.execute(_TABLES, [unlogged]).fetchall())


def listed(names: list[str]) -> sql.Composed:
    return sql.SQL(", ").join(map(sql.Identifier, names))
