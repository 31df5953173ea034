"""Server-side sessions, and the one-time links that start them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.errors import Notice
from infra.schema import Row
from policy import tokens
from policy.identity import accounts
from policy.identity.tables import sessions, sign_in_links
from policy.principals import ADMINISTRATOR_ID, Principal, PrincipalKind
from policy.scope import TenantTx
from policy.tables import principals

LINK_LIFE = timedelta(minutes=15)


@dataclass(frozen=True)
class NewSession:
    token: str
    principal_id: UUID
    expires_at: datetime


def start(
    tx: TenantTx,
    principal_id: UUID,
    method: str,
    life: timedelta,
    admin_seal: str,
    groups: Sequence[str] = (),
    warnings: Sequence[Notice] = (),
) -> NewSession:
    session = NewSession(tokens.new_token(tokens.SESSION), principal_id, datetime.now(UTC) + life)
    claims = {"groups": list(groups), "warnings": list(warnings)}
    if method == "OIDC":
        # The provider's latest word on the user's groups holds for their other browsers too.
        others = (sessions.c.principal_id == principal_id) & (sessions.c.method == method)
        tx.execute(sa.update(sessions).where(others).values(claims))
    tx.execute(
        sa.insert(sessions).values(
            id=uuid4(),
            principal_id=principal_id,
            token_hash=tokens.token_hash(session.token),
            method=method,
            expires_at=session.expires_at,
            seal=admin_seal if principal_id == ADMINISTRATOR_ID else None,
            **claims,
        )
    )
    return session


def holder(tx: TenantTx, token: str, admin_seal: str) -> Principal | None:
    session = tx.execute(
        sa.select(sessions, principals.c.kind)
        .join(principals)
        .where(
            sessions.c.token_hash == tokens.token_hash(token),
            sessions.c.expires_at > sa.func.now(),
            sessions.c.seal.is_(None) | (sessions.c.seal == admin_seal),
            principals.c.status == "ACTIVE",
        )
    ).first()
    if session is None:
        return None
    kind, groups = PrincipalKind(session.kind), tuple(session.groups)
    return Principal(session.principal_id, kind, groups, session.id, tuple(session.warnings))


def of(principal: Principal) -> sa.Select[*tuple[Any, ...]]:
    return sa.select(sessions).where(
        sessions.c.principal_id == principal.id, sessions.c.expires_at > sa.func.now()
    )


def access(tx: TenantTx, principal: Principal, session_id: UUID) -> Row:
    return tx.one(of(principal).where(sessions.c.id == session_id))


def end(tx: TenantTx, principal: Principal, session_id: UUID) -> None:
    mine = sessions.c.principal_id == principal.id
    tx.execute(sa.delete(sessions).where(mine, sessions.c.id == session_id))


def began_by_link_just_now(tx: TenantTx, principal: Principal) -> bool:
    fresh = of(principal).where(
        sessions.c.id == principal.session_id,
        sessions.c.method == "LINK",
        sessions.c.created_at > sa.func.now() - LINK_LIFE,
    )
    return tx.execute(fresh).first() is not None


def issue_link(tx: TenantTx, principal_id: UUID, *, seal: str | None) -> str:
    """A link shown to the administrator has its token's `seal`. A mailed one has none."""
    token = tokens.new_token(tokens.SIGN_IN_LINK)
    tx.execute(
        sa.insert(sign_in_links).values(
            token_hash=tokens.token_hash(token),
            principal_id=principal_id,
            seal=seal,
            expires_at=sa.func.now() + LINK_LIFE,
        )
    )
    return token


def claim_link(tx: TenantTx, token: str, admin_seal: str) -> Row | None:
    """Use up the link, and leave its user locked."""
    link = sign_in_links.c
    usable = (
        link.token_hash == tokens.token_hash(token),
        link.expires_at > sa.func.now(),
        link.seal.is_(None) | (link.seal == admin_seal),
    )
    if user_id := tx.execute(sa.select(link.principal_id).where(*usable)).scalar():
        accounts.lock(tx, user_id)
    claimed = link.principal_id, link.seal.is_(None).label("mailed")
    return tx.execute(sa.delete(sign_in_links).where(*usable).returning(*claimed)).first()


def end_by_token(tx: TenantTx, token: str) -> None:
    tx.execute(sa.delete(sessions).where(sessions.c.token_hash == tokens.token_hash(token)))


def forget_expired(tx: TenantTx) -> None:
    for table in (sessions, sign_in_links):
        tx.execute(sa.delete(table).where(table.c.expires_at < sa.func.now()))
