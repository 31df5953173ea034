"""Brings a database to this release's schema, and makes the role that the service runs as."""

from pathlib import Path

import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from psycopg import Error, sql
from psycopg.conninfo import make_conninfo
from sqlalchemy.exc import DBAPIError

from app.cluster.connecting import parts_of, role_of, role_password
from app.settings import load_settings
from infra.database import create_engine
from infra.errors import StartupError

_ROLE_SETTINGS = {
    "timezone": "UTC",
    "jit": "off",
    # Every statement has an index. A scan chosen for a small table could be kept as it grows.
    "enable_seqscan": "off",
    "idle_in_transaction_session_timeout": "60s",
    "statement_timeout": "300s",
}


def alembic_config(connection: sa.Connection, role: str) -> Config:
    config = Config(attributes={"connection": connection, "role": role})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def prepare_database(owner_url: str, secret_key: str, revision: str = "head") -> str:
    """Return how to connect as the service's role, which cannot bypass row-level security."""
    password = role_password(load_settings(), secret_key)
    parts_of(owner_url)
    engine = create_engine(owner_url)
    try:
        with engine.begin() as connection:
            connection.execute(sa.text("SET LOCAL lock_timeout = '30s'"))
            connection.execute(sa.text("SELECT pg_advisory_xact_lock(hashtext('citewell schema'))"))
            role = _provide_role(connection, password)
            command.upgrade(alembic_config(connection, role), revision)
            quoted = connection.dialect.identifier_preparer.quote_identifier(role)
            connection.exec_driver_sql(f"GRANT SELECT ON alembic_version TO {quoted}")
    except (DBAPIError, Error) as error:
        cause = getattr(error, "orig", error)
        raise StartupError(f"The database could not be prepared: {cause}") from None
    except CommandError as error:
        raise StartupError(
            f"The database's schema is from a newer release of Citewell. Upgrade. ({error})"
        ) from None
    finally:
        engine.dispose()
    return make_conninfo(owner_url, user=role, password=password)


def _provide_role(connection: sa.Connection, password: str) -> str:
    name = role_of(connection.scalar(sa.text("SELECT current_database()")))
    role = sql.Identifier(name)
    driver = connection.connection.driver_connection
    assert driver is not None
    if not driver.execute("SELECT 1 FROM pg_roles WHERE rolname = %s", [name]).fetchone():
        driver.execute(sql.SQL("CREATE ROLE {} LOGIN").format(role))
    verifier = driver.pgconn.encrypt_password(password.encode(), name.encode(), b"scram-sha-256")
    driver.execute(sql.SQL("ALTER ROLE {} PASSWORD {}").format(role, verifier.decode()))
    for setting, value in _ROLE_SETTINGS.items():
        driver.execute(sql.SQL("ALTER ROLE {} SET {} = {}").format(role, sql.SQL(setting), value))
    return name
