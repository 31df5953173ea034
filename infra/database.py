"""The connection pool. Only `policy` opens transactions on it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from uuid import UUID

import psycopg
import sqlalchemy as sa
import structlog
from sqlalchemy.exc import DBAPIError, OperationalError

from infra.errors import OutageError, StartupError

log = structlog.get_logger()

# Row-level security reads these. They end with the transaction, so none outlives its request.
_ENTER = sa.text(
    "SELECT set_config('citewell.workspace_id', :workspace, true),"
    " set_config('citewell.principal_id', :principal, true),"
    " set_config('citewell.groups', :groups, true),"
    " set_config('citewell.realm', :realm, true)"
)
_CAN_BYPASS = sa.text(
    "SELECT EXISTS (SELECT FROM pg_roles"
    "   WHERE (rolsuper OR rolbypassrls) AND pg_has_role(oid, 'MEMBER'))"
    " OR EXISTS (SELECT FROM pg_class WHERE relrowsecurity AND pg_has_role(relowner, 'MEMBER'))"
)


def create_engine(url: str, pool_size: int = 1) -> sa.Engine:
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(url, connect_timeout=5),
        pool_size=pool_size,
        max_overflow=0,
        pool_timeout=15,
        pool_use_lifo=True,
        hide_parameters=True,
    )


def enter_workspace(connection: sa.Connection, workspace_id: UUID) -> None:
    connection.execute(
        sa.select(sa.func.set_config("citewell.workspace_id", str(workspace_id), True))
    )


class Database:
    def __init__(self, url: str, pool_size: int) -> None:
        self._engine = create_engine(url, pool_size)

    @contextmanager
    def begin(
        self,
        *,
        workspace_id: UUID | None = None,
        principal_id: UUID | None = None,
        groups: Sequence[str] = (),
        realm: str = "",
    ) -> Iterator[sa.Connection]:
        """Open a transaction that sees only the rows which its arguments unlock."""
        keys = {
            "workspace": str(workspace_id or ""),
            "principal": str(principal_id or ""),
            "groups": json.dumps(groups),
            "realm": realm,
        }
        try:
            with self._engine.connect() as connection:
                try:
                    connection.execute(_ENTER, keys)
                except DBAPIError as error:
                    # The server restarted while this connection sat in the pool.
                    if not error.connection_invalidated:
                        raise
                    connection.rollback()
                    connection.execute(_ENTER, keys)
                yield connection
                connection.commit()
        except (OperationalError, sa.exc.TimeoutError) as error:
            log.warning("database unavailable", cause=type(getattr(error, "orig", error)).__name__)
            raise OutageError("The database is unavailable. Try again shortly.") from error

    def check_role(self) -> None:
        with self.begin() as connection:
            if connection.scalar(_CAN_BYPASS):
                raise StartupError(
                    "The database role is a superuser, has BYPASSRLS or owns the tables, so it "
                    "could get around row-level security. Connect as a role that cannot."
                )
