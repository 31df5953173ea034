"""Keeps the jobs that one test leaves on a shared instance out of the next.

They would use up its scripted replies, show among its recorded calls, or add to audit logs.
"""

import time
from contextlib import suppress
from weakref import WeakKeyDictionary

import psycopg

_GRACE_SECONDS = 15
_AT_WORK = "SELECT FROM jobs WHERE due_at <= now() OR (status = 'RUNNING' AND due_at IS NOT NULL)"
_PUT_OFF = """
    UPDATE jobs SET due_at = now() + '1 day' WHERE status = 'QUEUED' AND due_at < now() + '1 hour'
"""

_connections = WeakKeyDictionary()


def _database_of(server):
    """Connecting would cost more than many a test does."""
    if server in _connections:
        with suppress(psycopg.OperationalError):
            return _connections[server].execute("").connection
    _connections[server] = psycopg.connect(server.owner_database_url, autocommit=True)
    return _connections[server]


def settle(server):
    """Let the jobs that are due end, and put off those that wait for a retry."""
    database, deadline = _database_of(server), time.monotonic() + _GRACE_SECONDS
    while database.execute(_AT_WORK).rowcount and time.monotonic() < deadline:
        time.sleep(0.05)
    database.execute(_PUT_OFF)
