"""Proof of access to one workspace. No tenant row can be reached without one.

Only `policy.service` makes scopes: nothing else holds the database that they need.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Generic, Self, TypeAlias, TypeVar
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.database import Database, enter_workspace
from infra.errors import NotFoundError
from infra.schema import Row
from infra.signing import Signer
from infra.statements import Statement
from policy.decisions import AuthorizationRequest, Decision, decide
from policy.principals import Principal
from policy.roles import Action, Role
from policy.sensitivity import Sensitivity

INSTANCE = UUID(int=0)
"""Stands for the workspace in records of what happens outside any workspace."""

_MOST_STATEMENTS = 2048
_statements: dict[object, Statement] = {}


@dataclass(frozen=True)
class Tenant:
    """A workspace, for work that the service does by itself. It can read no document for anyone."""

    _database: Database = field(repr=False)
    audit_signer: Signer = field(repr=False)
    workspace_id: UUID
    principal_id: UUID | None
    request_id: str | None

    @contextmanager
    def transaction(self, *, realm: str = "") -> Iterator["Transaction[Self]"]:
        with self._database.begin(workspace_id=self.workspace_id, realm=realm) as connection:
            transaction = Transaction(self, connection)
            yield transaction
        for callback in transaction.after_commit:
            callback()


@dataclass(frozen=True)
class Scope(Tenant):
    """A member's rights in a workspace, as they stood when the request began."""

    principal: Principal
    role: Role
    clearance: Sensitivity

    @property
    def default_clearance(self) -> Sensitivity:
        """What this member grants when it names no clearance."""
        return min(self.clearance, Sensitivity.INTERNAL, key=lambda level: level.rank)

    def require_grant(self, action: Action, role: str, clearance: str) -> None:
        """To give these rights or to take them away, the member must have them."""
        self.require(action, granted_role=Role(role), sensitivity=Sensitivity(clearance))

    def statement(self, name: str, build: Callable[[], sa.ClauseElement]) -> Statement:
        """Build a statement once for these exact rights. Building costs more than running it.

        It may depend on the scope's workspace, principal, groups, role and clearance, and no more.
        """
        key = (
            name,
            self.workspace_id,
            self.principal.id,
            self.principal.groups,
            self.role,
            self.clearance,
        )
        if (built := _statements.get(key)) is None:
            if len(_statements) >= _MOST_STATEMENTS:
                _statements.clear()
            built = _statements[key] = Statement(build())
        return built

    def authorize(self, request: AuthorizationRequest) -> Decision:
        return decide(self.role, self.clearance, request)

    def may(self, action: Action) -> bool:
        return self.authorize(AuthorizationRequest(action)).allowed

    def require(
        self,
        action: Action,
        *,
        project_role: Role | None = None,
        sensitivity: Sensitivity | None = None,
        granted_role: Role | None = None,
    ) -> None:
        request = AuthorizationRequest(action, project_role, sensitivity, granted_role)
        self.authorize(request).enforce()


_S = TypeVar("_S", bound=Tenant, covariant=True)
_Other = TypeVar("_Other", bound=Tenant)


class Transaction(Generic[_S]):
    """The helpers name the workspace in each statement; row-level security checks it again."""

    def __init__(self, scope: _S, connection: sa.Connection) -> None:
        self.scope = scope
        self.after_commit: list[Callable[[], None]] = []
        self._connection = connection

    def execute(
        self,
        statement: sa.Executable,
        parameters: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
    ) -> sa.CursorResult[*tuple[Any, ...]]:
        return self._connection.execute(statement, parameters)

    def rows(self, statement: Statement, **values: Any) -> list[Any]:
        """`:workspace` is the scope's."""
        values["workspace"] = self.scope.workspace_id
        return statement.rows(self._connection, values)

    def first(self, statement: Statement, **values: Any) -> Any:
        return next(iter(self.rows(statement, **values)), None)

    @contextmanager
    def visiting(self, other: _Other) -> Iterator["Transaction[_Other]"]:
        """Work in another tenant's rows, and those alone, without leaving this transaction."""
        enter_workspace(self._connection, other.workspace_id)
        inside = Transaction(other, self._connection)
        inside.after_commit = self.after_commit
        yield inside
        enter_workspace(self._connection, self.scope.workspace_id)

    def here(self, table: sa.FromClause) -> sa.ColumnElement[bool]:
        return table.c.workspace_id == self.scope.workspace_id

    def select(
        self, table: sa.Table, *where: sa.ColumnElement[bool]
    ) -> sa.Select[*tuple[Any, ...]]:
        return sa.select(table).where(self.here(table), *where)

    def one(self, statement: sa.Executable) -> Row:
        row = self.execute(statement).first()
        if row is None:
            raise NotFoundError
        return row

    def insert(self, table: sa.Table, **values: Any) -> UUID:
        """Add a row to a table of resources, and return its id."""
        resource_id: UUID = values.setdefault("id", uuid4())
        self.execute(sa.insert(table), {"workspace_id": self.scope.workspace_id, **values})
        return resource_id

    def upsert(self, table: sa.Table, keys: Mapping[str, Any], **values: Any) -> UUID:
        """Add or change the resource with these `keys`, and return its id."""
        row = {"workspace_id": self.scope.workspace_id, **keys}
        new = insert(table).values(id=uuid4(), **row, **values)
        changed = new.on_conflict_do_update(index_elements=list(row), set_=values)
        resource_id: UUID = self.one(changed.returning(table.c.id)).id
        return resource_id

    def update(self, table: sa.Table, *where: sa.ColumnElement[bool], **values: Any) -> int:
        statement = sa.update(table).where(self.here(table), *where).values(values)
        return self.execute(statement).rowcount

    def delete(self, table: sa.Table, *where: sa.ColumnElement[bool]) -> int:
        return self.execute(sa.delete(table).where(self.here(table), *where)).rowcount


MemberTx: TypeAlias = Transaction[Scope]
TenantTx: TypeAlias = Transaction[Tenant]
