"""What Postgres says about itself."""

from collections.abc import Generator
from typing import Any

import psycopg

from app.cluster.connecting import newest_revision, revision_of
from app.doctor.findings import Finding, Findings, failed, ok, warning
from app.settings import Settings
from infra.connections import is_pooler
from ingestion.jobs.queue import Queue

_Connection = psycopg.Connection[Any]

_OLDEST_POSTGRES = 15
_OLDEST_PGVECTOR, _SOUND_PGVECTOR = (0, 8), (0, 8, 4)
_PGVECTOR = """
    SELECT installed_version, default_version, current_setting('is_superuser') = 'on'
    FROM pg_available_extensions WHERE name = 'vector'
"""
_CONNECTIONS = """
    SELECT least(
            current_setting('max_connections')::int
                - current_setting('superuser_reserved_connections')::int,
            (SELECT nullif(rolconnlimit, -1) FROM pg_roles WHERE rolname = %(role)s),
            (SELECT nullif(datconnlimit, -1) FROM pg_database WHERE datname = current_database())),
        current_setting('max_connections')::int,
        (SELECT sum(numbackends) FROM pg_stat_database)
"""


def versions(connection: _Connection) -> Findings:
    [(version,)] = connection.execute("SELECT current_setting('server_version_num')::int")
    major, minor = divmod(version, 10_000)
    if major < _OLDEST_POSTGRES:
        yield failed("postgres", f"It is version {major}.", f"Use {_OLDEST_POSTGRES} or later.")
    else:
        yield ok("postgres", f"Version {major}.{minor} answers.")
    yield _pgvector(connection)


def _pgvector(connection: _Connection) -> Finding:
    if not (row := connection.execute(_PGVECTOR).fetchone()):
        return failed("pgvector", "The server does not have it.", "Install 0.8.4 or later.")
    installed, available, is_superuser = row
    version = installed or available
    numbers = tuple(int(part) for part in version.split(".") if part.isdigit())
    upgrade = "Install 0.8.4 or later, then run: ALTER EXTENSION vector UPDATE"
    if numbers < _OLDEST_PGVECTOR:
        return failed("pgvector", f"Version {version} is too old.", upgrade)
    if not (installed or is_superuser):
        fix = "As a superuser, run in this database: CREATE EXTENSION vector"
        return warning("pgvector", "It is not enabled, and this role may not be able to.", fix)
    if numbers < _SOUND_PGVECTOR:
        return warning("pgvector", f"Version {version} has bugs in vacuuming indexes.", upgrade)
    return ok("pgvector", f"Version {version}.")


def schema(connection: _Connection) -> Generator[Finding, None, bool]:
    """Returns whether this release can use it."""
    found, wanted = revision_of(connection), newest_revision()
    state = f"It is at revision {found}" if found else "It has no revision that can be read"
    if found < wanted:
        fix = "Run `citewell migrate`, or start `citewell serve`, which migrates."
        yield failed("schema", f"{state}, and this release needs {wanted}.", fix)
    elif found > wanted:
        fix = "Finish upgrading Citewell. This release cannot migrate or `serve` it."
        yield warning("schema", f"{state}, which is newer than this release's {wanted}.", fix)
    else:
        yield ok("schema", f"{state}.")
    return found >= wanted


def connections(connection: _Connection, settings: Settings, role: str) -> Findings:
    [(allowed, most, used)] = connection.execute(_CONNECTIONS, {"role": role})
    # Two pools and the API's listener. Without Redis, each queue listens and polls as well.
    pooled = is_pooler(connection)
    pools = 0 if pooled else 2 * settings.database_pool_size
    needed = pools + 1 + (0 if settings.broker_url else 2 * len(Queue) + 1)
    state = f"{allowed} are allowed and {used} in use."
    if not pooled:
        state += f" An API and a worker need about {needed}."
    fix = (
        "Raise max_connections or the role's or database's CONNECTION LIMIT, "
        "lower CITEWELL_DATABASE_POOL_SIZE, or add PgBouncer."
    )
    if allowed < needed:
        yield failed("connections", state, fix)
    elif used > 0.8 * most:
        yield warning("connections", state, fix)
    else:
        yield ok("connections", state)
