"""The tables as declared are the tables as migrated, in the ways that Alembic does not compare.

It compares columns and keys, in `tests/policy/test_database.py`. Here Postgres builds the declared
tables and describes both, which covers defaults, checks and the conditions of indexes too.
"""

import psycopg

import app.api  # noqa: F401 (it imports every package's tables)
from infra.database import create_engine
from infra.schema import metadata

DEFINITIONS = """
    WITH tables AS (
        SELECT oid, relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
            AND relkind = 'r' AND relname <> 'alembic_version')
    SELECT concat_ws(' ', relname, attname, format_type(atttypid, atttypmod),
            CASE WHEN attnotnull THEN 'NOT NULL' END, pg_get_expr(adbin, adrelid))
        FROM tables JOIN pg_attribute ON attrelid = tables.oid
        LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
        WHERE attnum > 0 AND NOT attisdropped
    UNION SELECT relname || ' ' || pg_get_constraintdef(c.oid)
        FROM tables JOIN pg_constraint c ON conrelid = tables.oid
        -- Triggers are in the migrations alone.
        WHERE contype <> 't'
    UNION SELECT regexp_replace(pg_get_indexdef(indexrelid), 'INDEX \\S+ ', 'INDEX ')
        FROM tables JOIN pg_index ON indrelid = tables.oid
        -- There is one of these for each size of vector, in the migrations alone.
        WHERE NOT starts_with(indexrelid::regclass::text, 'embeddings_hnsw_')
"""


def test_declared_and_migrated_tables_have_the_same_definitions(database, empty_database):
    engine = create_engine(empty_database)
    with engine.begin() as connection:
        connection.exec_driver_sql("CREATE EXTENSION vector")
        metadata.create_all(connection)
    engine.dispose()
    with psycopg.connect(empty_database) as connection:
        declared = {line for (line,) in connection.execute(DEFINITIONS)}
    assert declared == {line for (line,) in database.execute(DEFINITIONS)}
