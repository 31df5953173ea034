"""The policy service: it turns credentials into principals, and principals into scopes."""

import hmac
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.database import Database
from infra.errors import NotFoundError, UnauthenticatedError
from infra.oidc.identity import Identity
from infra.signing import Signer
from policy import api_keys, audit, members, standing, tokens
from policy.decisions import Decision
from policy.identity import accounts, sessions
from policy.own_records import OwnRecords
from policy.principals import ADMINISTRATOR_ID, Principal, PrincipalKind
from policy.roles import Action, Role
from policy.scope import INSTANCE, Scope, Tenant, TenantTx, Transaction
from policy.sensitivity import Sensitivity
from policy.tables import workspaces


class PolicyService:
    def __init__(
        self,
        database_url: str,
        pool_size: int,
        admin_token: str,
        secret_key: str,
        verify_jwt: Callable[[str], Identity] | None = None,
        *,
        keep_plans: bool = False,
    ) -> None:
        self._database = Database(database_url, pool_size, keep_plans=keep_plans)
        self._database.check_role()
        self.is_pooled = self._database.is_pooled()
        self.keeping_plans = self._database.keeping_plans
        self._admin_token_hash = tokens.token_hash(admin_token)
        self._audit_signer = Signer(secret_key, "audit")
        self._verify_jwt = verify_jwt
        self.admin_seal = Signer(secret_key, "administrator session").sign(admin_token)

    def authenticate(self, token: str) -> Principal:
        """From a bearer token: the administrator's, an API key or a JWT."""
        if hmac.compare_digest(tokens.token_hash(token), self._admin_token_hash):
            return Principal(ADMINISTRATOR_ID, PrincipalKind.ADMINISTRATOR)
        if workspace_id := tokens.workspace_of(tokens.API_KEY, token):
            with self.tenant(workspace_id).transaction() as tx:
                if principal := api_keys.holder(tx, token):
                    return principal
        elif self._verify_jwt:
            identity = self._verify_jwt(token)
            with self.directory() as tx:
                user = accounts.federated(tx, identity)
            if user.status != "ACTIVE":
                raise accounts.suspended()
            return Principal(user.id, PrincipalKind.USER, identity.groups, None, identity.warnings)
        raise UnauthenticatedError("The token is wrong, expired or revoked.")

    def authenticate_session(self, token: str) -> Principal:
        with self.directory() as tx:
            if principal := sessions.holder(tx, token, self.admin_seal):
                return principal
        raise UnauthenticatedError("The session has ended. Sign in again.")

    def scope(self, principal: Principal, workspace_id: UUID, request_id: str | None) -> Scope:
        """Nothing is cached, so a change of rights acts on the next call."""
        with self.tenant(workspace_id).transaction() as tx:
            rights = standing.of(tx, principal)
        if rights is None:
            raise NotFoundError
        return self._scope(principal, workspace_id, request_id, rights)

    def key_scope(self, token: str, workspace_id: UUID, request_id: str) -> Scope | None:
        """`authenticate` and `scope` in one transaction, for a key of this very workspace."""
        if tokens.workspace_of(tokens.API_KEY, token) != workspace_id:
            return None
        with self.tenant(workspace_id).transaction() as tx:
            principal = api_keys.holder(tx, token)
            rights = principal and standing.of(tx, principal)
        return (
            self._scope(principal, workspace_id, request_id, rights)
            if principal and rights
            else None
        )

    def _scope(
        self,
        principal: Principal,
        workspace_id: UUID,
        request_id: str | None,
        rights: standing.Standing,
    ) -> Scope:
        tenant = self.tenant(workspace_id, principal.id, request_id)
        return Scope(
            **vars(tenant), principal=principal, role=rights.role, clearance=rights.clearance
        )

    def barred(self, principal_id: UUID, workspace_id: UUID) -> Decision | None:
        """What authentication would refuse, for work that comes with no credential."""
        with self.directory() as tx, tx.visiting(self.tenant(workspace_id)) as inside:
            return standing.barred(inside, principal_id)

    def tenant(
        self, workspace_id: UUID, principal_id: UUID | None = None, request_id: str | None = None
    ) -> Tenant:
        """For jobs and the service's own records. The id must not come from a caller unchecked."""
        return Tenant(self._database, self._audit_signer, workspace_id, principal_id, request_id)

    def job_queue(self) -> AbstractContextManager[sa.Connection]:
        """A transaction that sees every workspace's jobs, which hold ids, and no other table."""
        return self._database.begin(realm="jobs")

    @contextmanager
    def directory(
        self, principal_id: UUID | None = None, request_id: str | None = None
    ) -> Iterator[TenantTx]:
        """The instance's own transaction. It sees accounts and memberships, but no content."""
        with self.tenant(INSTANCE, principal_id, request_id).transaction(realm="directory") as tx:
            yield tx

    def known_principal(self, principal_id: UUID) -> Principal:
        """For managing a principal or explaining its rights, never for acting as it."""
        with self.directory() as tx:
            return accounts.as_principal(accounts.load(tx, principal_id))

    def workspace_ids(self) -> list[UUID]:
        with self.directory() as tx:
            return list(tx.execute(sa.select(workspaces.c.id)).scalars())

    def found_workspace(self, tx: TenantTx, name: str) -> UUID:
        """Create a workspace that belongs to the principal behind `tx`, as part of `tx`."""
        founder, workspace_id = tx.scope.principal_id, uuid4()
        assert founder is not None
        with tx.visiting(self.tenant(workspace_id, founder, tx.scope.request_id)) as inside:
            inside.execute(sa.insert(workspaces).values(id=workspace_id, name=name))
            members.enrol(inside, founder, Role.OWNER, Sensitivity.RESTRICTED)
            audit.record(inside, Action.WORKSPACE_CREATE, workspace_id)
        return workspace_id

    @contextmanager
    def own_records(self, principal: Principal) -> Iterator[OwnRecords]:
        with self._database.begin(principal_id=principal.id, groups=principal.groups) as connection:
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
            exists = tx.execute(
                sa.select(workspaces).where(workspaces.c.id == workspace_id)
            ).first()
            log = tx.scope if exists else self.tenant(INSTANCE, principal.id, request_id)
            with tx.visiting(log) as inside:
                audit.record(inside, action, resource_id, allowed=False, **details)

    def check_database(self) -> None:
        with self._database.begin():
            pass
