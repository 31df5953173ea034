"""API keys: service principals of one workspace, known by the hash of their token."""

from datetime import datetime
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.expiry import check_expiry
from infra.schema import Row
from infra.statements import Statement
from policy.members import begin_change, enrol, remove
from policy.principals import Principal, PrincipalKind
from policy.roles import Action, Role
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity
from policy.tables import api_keys, members, principals
from policy.tokens import token_hash

_HOLDER = Statement("""
    SELECT principal_id FROM api_keys WHERE workspace_id = :workspace AND token_hash = :hash
        AND (expires_at IS NULL OR expires_at > now())
""")


def holder(tx: TenantTx, token: str) -> Principal | None:
    key = tx.first(_HOLDER, hash=token_hash(token))
    return Principal(key.principal_id, PrincipalKind.SERVICE) if key else None


def create(
    tx: MemberTx,
    token: str,
    name: str,
    role: Role,
    clearance: Sensitivity,
    expires_at: datetime | None,
) -> UUID:
    begin_change(tx)
    tx.scope.require_grant(Action.API_KEY_MANAGE, role, clearance)
    check_expiry(expires_at)
    # A key cannot outlive the key that made it.
    own = tx.execute(tx.select(api_keys, api_keys.c.principal_id == tx.scope.principal.id)).first()
    if own and own.expires_at:
        expires_at = min(own.expires_at, expires_at or own.expires_at)
    principal_id = uuid4()
    tx.execute(sa.insert(principals).values(id=principal_id, kind=PrincipalKind.SERVICE, name=name))
    enrol(tx, principal_id, role, clearance)
    return tx.insert(
        api_keys,
        principal_id=principal_id,
        name=name,
        token_hash=token_hash(token),
        expires_at=expires_at,
    )


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    managed = sa.true() if tx.scope.may(Action.API_KEY_MANAGE) else sa.false()
    mine = api_keys.c.principal_id == tx.scope.principal.id
    return (
        tx.select(api_keys, managed | mine)
        .add_columns(members.c.role, members.c.clearance)
        .join(members)
    )


def access(tx: MemberTx, key_id: UUID) -> Row:
    return tx.one(visible(tx).where(api_keys.c.id == key_id))


def revoke(tx: MemberTx, key_id: UUID) -> None:
    remove(tx, access(tx, key_id).principal_id)
