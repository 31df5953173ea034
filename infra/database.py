"""The connection pool. Only `policy` opens transactions on it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from uuid import UUID

import psycopg
import sqlalchemy as sa
import structlog
from psycopg import sql
from sqlalchemy.exc import DBAPIError, IntegrityError, OperationalError

from infra.errors import NotFoundError, OutageError, StartupError

log = structlog.get_logger()

_CAN_BYPASS = sa.text(
    "SELECT EXISTS (SELECT FROM pg_roles"
    "   WHERE (rolsuper OR rolbypassrls) AND pg_has_role(oid, 'MEMBER'))"
    " OR EXISTS (SELECT FROM pg_class WHERE relrowsecurity AND pg_has_role(relowner, 'MEMBER'))"
)


_AS_IT_IS = {"no_parameters": True}


def _quoted(text: str) -> str:
    return sql.Literal(text).as_string()


def create_engine(url: str, pool_size: int = 1, *, autocommit: bool = False) -> sa.Engine:
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(url, connect_timeout=5, autocommit=autocommit),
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
    def __init__(self, url: str, pool_size: int, *, keep_plans: bool = False) -> None:
        """A kept plan saves time on each use, but one made for a small table is slow on a large one
        until the next ANALYZE. So the process that makes tables grow does not keep any.
        """
        # The driver sends no BEGIN of its own, so ours shares a round trip with the settings.
        self._engine = create_engine(url, pool_size, autocommit=True)
        self._begin = (
            "BEGIN" if keep_plans else "BEGIN; SET LOCAL plan_cache_mode = force_custom_plan"
        )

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
        # Row-level security reads these. They end with the transaction, so none outlives it.
        keys = {
            "workspace_id": workspace_id,
            "principal_id": principal_id,
            "groups": groups and json.dumps(groups),
            "realm": realm,
        }
        enter = self._begin + "".join(
            f"; SET LOCAL citewell.{name} = {_quoted(str(value))}"
            for name, value in keys.items()
            if value
        )
        try:
            with self._engine.connect() as connection:
                try:
                    connection.exec_driver_sql(enter, execution_options=_AS_IT_IS)
                except DBAPIError as error:
                    # The server restarted while this connection sat in the pool.
                    if not error.connection_invalidated:
                        raise
                    connection.rollback()
                    connection.exec_driver_sql(enter, execution_options=_AS_IT_IS)
                yield connection
                connection.commit()
        except IntegrityError as error:
            # What the row belongs to, such as its workspace, was deleted during the request.
            if isinstance(error.orig, psycopg.errors.ForeignKeyViolation):
                raise NotFoundError from error
            raise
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
