"""The policy service: it turns credentials into principals, and principals into scopes."""

import hmac
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.database import Database
from infra.errors import NotFoundError, UnauthenticatedError
from infra.schema import Row
from infra.signing import Signer
from policy import api_keys, audit, workspaces
from policy.principals import ADMINISTRATOR_ID, Principal, PrincipalKind
from policy.roles import Action, Role
from policy.scope import INSTANCE, Scope, Tenant, TenantTx, Transaction
from policy.sensitivity import Sensitivity
from policy.tables import members, principals
from policy.tables import workspaces as workspace_table


class PolicyService:
    def __init__(
        self, database_url: str, pool_size: int, admin_token: str, secret_key: str
    ) -> None:
        self._audit_signer = Signer(secret_key, "audit")
        self._database = Database(database_url, pool_size)
        self._database.check_role()
        self._admin_token_hash = api_keys.token_hash(admin_token)

    def authenticate(self, token: str) -> Principal:
        if hmac.compare_digest(api_keys.token_hash(token), self._admin_token_hash):
            return Principal(ADMINISTRATOR_ID, PrincipalKind.ADMINISTRATOR)
        if workspace_id := api_keys.workspace_of(token):
            with self.tenant(workspace_id).transaction() as tx:
                if principal := api_keys.holder(tx, token):
                    return principal
        raise UnauthenticatedError("The token is wrong, expired or revoked.")

    def scope(self, principal: Principal, workspace_id: UUID, request_id: str | None) -> Scope:
        """Nothing is cached, so a change of rights acts on the next call."""
        with self.tenant(workspace_id).transaction() as tx:
            member = workspaces.membership(tx, principal.id)
        if member is None:
            raise NotFoundError
        role, clearance = Role(member.role), Sensitivity(member.clearance)
        return Scope(
            self._database,
            self._audit_signer,
            workspace_id,
            principal.id,
            request_id,
            principal,
            role,
            clearance,
        )

    def tenant(
        self, workspace_id: UUID, principal_id: UUID | None = None, request_id: str | None = None
    ) -> Tenant:
        """For jobs and the service's own records. The id must not come from a caller unchecked."""
        return Tenant(self._database, self._audit_signer, workspace_id, principal_id, request_id)

    def job_queue(self) -> AbstractContextManager[sa.Connection]:
        """A transaction that sees every workspace's jobs, which hold ids, and no other table."""
        return self._database.begin(realm="jobs")

    def directory(self) -> AbstractContextManager[sa.Connection]:
        """A transaction that sees accounts and the names of workspaces, but none of their content."""
        return self._database.begin(realm="directory")

    def workspace_ids(self) -> list[UUID]:
        with self.directory() as connection:
            return list(connection.scalars(sa.select(workspace_table.c.id)))

    def found_workspace(self, tx: TenantTx, name: str) -> UUID:
        """Create a workspace that belongs to the principal behind `tx`, as part of `tx`."""
        founder, workspace_id = tx.scope.principal_id, uuid4()
        assert founder is not None
        with tx.visiting(self.tenant(workspace_id, founder, tx.scope.request_id)) as inside:
            inside.execute(sa.insert(workspace_table).values(id=workspace_id, name=name))
            workspaces.add_member(inside, founder, Role.OWNER, Sensitivity.RESTRICTED)
            audit.record(inside, Action.WORKSPACE_CREATE, workspace_id)
        return workspace_id

    @contextmanager
    def own_records(self, principal: Principal) -> Iterator["OwnRecords"]:
        with self._database.begin(principal_id=principal.id) as connection:
            yield OwnRecords(principal, Transaction(self.tenant(INSTANCE), connection))

    def record_denial(
        self,
        principal: Principal,
        workspace_id: UUID,
        request_id: str,
        action: Action,
        resource_id: UUID | None,
        **details: Any,
    ) -> None:
        """Commits by itself, since the request that was denied has rolled back."""
        with self.tenant(workspace_id, principal.id, request_id).transaction() as tx:
            exists = sa.select(workspace_table).where(workspace_table.c.id == workspace_id)
            if workspace_id == INSTANCE or tx.execute(exists).first():
                audit.record(tx, action, resource_id, allowed=False, **details)

    def check_database(self) -> None:
        with self._database.begin():
            pass


class OwnRecords:
    """A principal's view of itself across workspaces."""

    def __init__(self, principal: Principal, tx: TenantTx) -> None:
        self._principal = principal
        self.tx = tx

    def profile(self) -> Row:
        return self.tx.one(sa.select(principals).where(principals.c.id == self._principal.id))

    def workspaces(self) -> sa.Select[*tuple[Any, ...]]:
        return (
            sa.select(workspace_table, members.c.role, members.c.clearance)
            .join(members)
            .where(members.c.principal_id == self._principal.id)
        )
