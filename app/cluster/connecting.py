"""How the API and the worker reach a database that `citewell migrate` has prepared."""

from pathlib import Path
from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from app.instance import secret_key
from app.settings import Settings
from infra.errors import StartupError
from infra.signing import Signer

_VERSIONS = Path(__file__).parents[1] / "migrations" / "versions"


def role_of(database: str) -> str:
    """Roles belong to the whole cluster, so each database gets its own."""
    return f"{database[:59]}_app"


def role_password(settings: Settings, secret: str) -> str:
    if chosen := settings.database_app_password:
        return chosen.get_secret_value()
    return Signer(secret, "database role").sign("password")


def parts_of(url: str, name: str = "CITEWELL_DATABASE_URL") -> dict[str, str]:
    """The driver's own complaints about a URL would quote its password, or a piece of it."""
    try:
        parts = {part: str(value) for part, value in conninfo_to_dict(url).items()}
    except psycopg.ProgrammingError:
        raise StartupError(f"{name} is not a postgresql:// URL.") from None
    host = "" if parts.get("host", "").startswith("/") else parts.get("host", "")
    if "@" in host + parts.get("dbname", "") or parts.get("port", "").strip("0123456789,"):
        raise StartupError(f"{name} is not a postgresql:// URL. Percent-encode its password.")
    return parts


def service_url(settings: Settings, url: str | None = None) -> str:
    """`url`, or the database's, as the restricted role, whatever owner it names."""
    if url is None and settings.database_url is None:
        raise StartupError("Set CITEWELL_DATABASE_URL.")
    given = url or (settings.database_url.get_secret_value() if settings.database_url else "")
    name = "CITEWELL_DATABASE_LISTEN_URL" if url else "CITEWELL_DATABASE_URL"
    parts = parts_of(given, name)
    if not parts.get("dbname"):
        raise StartupError(f"{name} must name its database: postgresql://host/name.")
    user, role = parts.get("user", ""), role_of(parts["dbname"])
    if "password" in parts and user == role:
        return given
    # A pooler may know the database by another name, so the role can be named outright.
    if "password" not in parts and user.endswith("_app"):
        role = user
    return make_conninfo(given, user=role, password=role_password(settings, secret_key(settings)))


def newest_revision() -> str:
    """Read from the file names, as Alembic is slow to load."""
    return max(path.name[:4] for path in _VERSIONS.glob("[0-9]*.py"))


def revision_of(connection: psycopg.Connection[Any]) -> str:
    """Empty if the database has none that this role may read."""
    readable = "SELECT has_table_privilege(to_regclass('alembic_version'), 'SELECT')"
    if connection.execute(readable).fetchall() != [(True,)]:
        return ""
    row = connection.execute("SELECT version_num FROM alembic_version").fetchone()
    return str(row[0]) if row else ""


def obstacle(url: str) -> str | None:
    """Why the service cannot use this database yet, if it cannot."""
    try:
        with psycopg.connect(url, connect_timeout=5, autocommit=True) as connection:
            found = revision_of(connection)
    except psycopg.OperationalError as error:
        cause = " ".join(str(error).split())
        if "authentication failed" in cause or "does not exist" in cause:
            return (
                f"{cause}. Run `citewell migrate`, with the same CITEWELL_SECRET_KEY and "
                "CITEWELL_DATABASE_APP_PASSWORD."
            )
        return f"Postgres cannot be reached: {cause}"
    # A newer schema is no obstacle: during an upgrade, the old release runs on it.
    if found < newest_revision():
        return "The database's schema is older than this release. Run `citewell migrate`."
    return None
