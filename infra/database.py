"""The connection pool. Only `policy` opens transactions on it."""

import json
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any
from uuid import UUID

import psycopg
import sqlalchemy as sa
import structlog
from psycopg import sql
from sqlalchemy.exc import IntegrityError, OperationalError

from infra.connections import is_pooler, with_timeouts
from infra.errors import NotFoundError, OutageError, StartupError
from infra.statements import Statement, command, prepares

log = structlog.get_logger()

_PATIENCE_SECONDS = 15
_CAN_BYPASS = sa.text(
    "SELECT EXISTS (SELECT FROM pg_roles"
    "   WHERE (rolsuper OR rolbypassrls) AND pg_has_role(oid, 'MEMBER'))"
    " OR EXISTS (SELECT FROM pg_class WHERE relrowsecurity AND pg_has_role(relowner, 'MEMBER'))"
)


_ENTER = Statement("SELECT set_config('citewell.workspace_id', :workspace, true) AS workspace")


def _connect(url: str, autocommit: bool) -> psycopg.Connection[Any]:
    connection = psycopg.connect(with_timeouts(url), autocommit=True)
    try:
        # Behind a pooler, the next transaction may get a server that has prepared nothing.
        if is_pooler(connection):
            connection.prepare_threshold = None
        connection.autocommit = autocommit
    except BaseException:
        connection.close()
        raise
    return connection


def create_engine(url: str, pool_size: int = 1, *, autocommit: bool = False) -> sa.Engine:
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: _connect(url, autocommit),
        pool_size=pool_size,
        max_overflow=0,
        pool_timeout=_PATIENCE_SECONDS,
        pool_use_lifo=True,
        hide_parameters=True,
    )


def enter_workspace(connection: sa.Connection, workspace_id: UUID) -> None:
    _ENTER.rows(connection, {"workspace": str(workspace_id)})


def _quoted(value: object) -> str:
    return f"'{value}'" if isinstance(value, UUID) else sql.Literal(str(value)).as_string()


def _roll_back(connection: sa.Connection) -> None:
    """Not left to the driver, which would also drop every prepared statement."""
    if not connection.invalidated:
        try:
            command(connection, "ROLLBACK")
        except psycopg.OperationalError:
            connection.invalidate()


class _Line:
    """First come, first served. The pool lets newcomers overtake, which starves some under load."""

    def __init__(self, places: int) -> None:
        self._free = places
        self._waiting: deque[threading.Event] = deque()
        self._lock = threading.Lock()

    @contextmanager
    def place(self) -> Iterator[None]:
        self._enter()
        try:
            yield
        finally:
            with self._lock:
                if self._waiting:
                    self._waiting.popleft().set()
                else:
                    self._free += 1

    def _enter(self) -> None:
        with self._lock:
            if self._free:
                self._free -= 1
                return
            self._waiting.append(turn := threading.Event())
        if not turn.wait(_PATIENCE_SECONDS):
            with self._lock:
                if not turn.is_set():
                    self._waiting.remove(turn)
                    raise sa.exc.TimeoutError


class Database:
    def __init__(self, url: str, pool_size: int, *, keep_plans: bool = False) -> None:
        """A kept plan saves time on each use, but one made for a small table is slow on a large one
        until the next ANALYZE. So the work that makes tables grow does not keep any.
        """
        # The driver sends no BEGIN of its own, so ours shares a round trip with the settings.
        self._engine = create_engine(url, pool_size, autocommit=True)
        self._line = _Line(pool_size)
        self._keep_plans = ContextVar("keep_plans", default=keep_plans)

    @contextmanager
    def keeping_plans(self) -> Iterator[None]:
        """For work in this thread that someone is waiting for."""
        token = self._keep_plans.set(True)
        try:
            yield
        finally:
            self._keep_plans.reset(token)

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
        planning = (
            "" if self._keep_plans.get() else "; SET LOCAL plan_cache_mode = force_custom_plan"
        )
        enter = f"BEGIN{planning}" + "".join(
            f"; SET LOCAL citewell.{name} = {_quoted(value)}"
            for name, value in keys.items()
            if value
        )
        with self._connection() as connection:
            try:
                command(connection, enter)
            except psycopg.OperationalError:
                # The server restarted while this connection sat in the pool.
                connection.invalidate()
                command(connection, enter)
            yield connection
            if command(connection, "COMMIT") != b"COMMIT":
                raise RuntimeError("A statement failed, so the transaction was rolled back.")

    @contextmanager
    def _connection(self) -> Iterator[sa.Connection]:
        try:
            with self._line.place(), self._engine.connect() as connection:
                try:
                    yield connection
                except BaseException:
                    _roll_back(connection)
                    raise
        except (IntegrityError, psycopg.IntegrityError) as error:
            # What the row belongs to, such as its workspace, was deleted during the request.
            if isinstance(getattr(error, "orig", error), psycopg.errors.ForeignKeyViolation):
                raise NotFoundError from error
            raise
        except (OperationalError, psycopg.OperationalError, sa.exc.TimeoutError) as error:
            log.warning("database unavailable", cause=type(getattr(error, "orig", error)).__name__)
            raise OutageError("The database is unavailable. Try again shortly.") from error

    def is_pooled(self) -> bool:
        with self.begin() as connection:
            return not prepares(connection)

    def check_role(self) -> None:
        with self.begin() as connection:
            if connection.scalar(_CAN_BYPASS):
                raise StartupError(
                    "The database role is a superuser, has BYPASSRLS or owns the tables, so it "
                    "could get around row-level security. Connect as a role that cannot."
                )
