"""What every connection to Postgres needs, whoever opens it."""

from typing import Any

import psycopg
from psycopg.conninfo import conninfo_to_dict, make_conninfo

# Without these, a server that has vanished holds a request for a quarter of an hour.
_TIMEOUTS = {
    "connect_timeout": 5,
    "keepalives_idle": 10,
    "keepalives_interval": 3,
    "keepalives_count": 3,
    "tcp_user_timeout": 20_000,
}


def with_timeouts(url: str) -> str:
    """Those that the URL sets stay."""
    given = conninfo_to_dict(url)
    return make_conninfo(url, **{name: n for name, n in _TIMEOUTS.items() if name not in given})


def is_pooler(connection: psycopg.Connection[Any]) -> bool:
    """A pooler such as PgBouncer greets its clients with a process id that it has made up."""
    row = connection.execute("SELECT pg_backend_pid()", prepare=False).fetchone()
    return row != (connection.info.backend_pid,)
