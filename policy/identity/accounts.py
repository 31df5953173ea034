"""Users: local accounts, keyed by email address, and federated ones, by issuer and subject."""

from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.errors import ConflictError, UnauthenticatedError
from infra.oidc.identity import Identity
from infra.schema import Row
from policy import audit
from policy.identity.tables import federated_identities, local_accounts, sessions, sign_in_links
from policy.principals import Principal, PrincipalKind
from policy.roles import Action
from policy.scope import TenantTx
from policy.tables import members, principals


def canonical(email: str) -> str:
    # Only ASCII is folded: Unicode case maps other mailboxes onto one, as with the Kelvin sign.
    return "".join(char.lower() if char.isascii() else char for char in email)


def everyone() -> sa.Select[*tuple[Any, ...]]:
    local = local_accounts.c.principal_id.is_not(None).label("local")
    return sa.select(principals, local, local_accounts.c.password_hash).outerjoin(local_accounts)


def users() -> sa.Select[*tuple[Any, ...]]:
    return everyone().where(principals.c.kind != PrincipalKind.SERVICE)


def load(tx: TenantTx, principal_id: UUID) -> Row:
    return tx.one(everyone().where(principals.c.id == principal_id))


def load_user(tx: TenantTx, user_id: UUID) -> Row:
    return tx.one(users().where(principals.c.id == user_id))


def lock(tx: TenantTx, user_id: UUID) -> Row:
    """Comes before any change to a user's ways in, so that none survives a reset that races it."""
    tx.execute(
        sa.select(principals).where(principals.c.id == user_id).with_for_update(key_share=True)
    )
    return load_user(tx, user_id)


def as_principal(row: Row) -> Principal:
    """With the groups that it was last seen with. Never use it to authorise that principal."""
    return Principal(row.id, PrincipalKind(row.kind), tuple(row.last_groups))


def suspended() -> UnauthenticatedError:
    return UnauthenticatedError("The account is suspended.", code="ACCOUNT_SUSPENDED")


def find_local(tx: TenantTx, email: str) -> Row | None:
    return tx.execute(everyone().where(local_accounts.c.email == canonical(email))).first()


def _update(tx: TenantTx, principal_id: UUID, **values: Any) -> None:
    tx.execute(sa.update(principals).where(principals.c.id == principal_id).values(values))


def _new_user(tx: TenantTx, **profile: Any) -> UUID:
    user_id = uuid4()
    tx.execute(sa.insert(principals).values(id=user_id, kind=PrincipalKind.USER, **profile))
    return user_id


def create_local(
    tx: TenantTx, name: str, email: str, password_hash: str, *, verified: bool
) -> UUID:
    user_id = _new_user(tx, name=name, email=email, email_verified=verified)
    new = insert(local_accounts).values(
        principal_id=user_id, email=email, password_hash=password_hash
    )
    if not tx.execute(new.on_conflict_do_nothing().returning(local_accounts.c.email)).first():
        # An inviter may have seen the link, so it must never open an account that exists.
        message = "This address has an account. Sign in, then open the invitation again."
        raise ConflictError(message, code="ACCOUNT_EXISTS")
    return user_id


def set_password(tx: TenantTx, user_id: UUID, password_hash: str | None, keep: UUID | None) -> None:
    """It ends every way in that came before, except the session `keep`. Call `lock` first."""
    account = sa.update(local_accounts).where(local_accounts.c.principal_id == user_id)
    tx.execute(account.values(password_hash=password_hash))
    _end_access(tx, user_id, keep)


def _end_access(tx: TenantTx, user_id: UUID, keep: UUID | None = None) -> None:
    others = sessions.c.id.is_distinct_from(keep)
    tx.execute(sa.delete(sessions).where(sessions.c.principal_id == user_id, others))
    tx.execute(sa.delete(sign_in_links).where(sign_in_links.c.principal_id == user_id))


def reclaim(tx: TenantTx, user: Row, *, proves_email: bool) -> None:
    """Whoever made an unverified account may not be whom a link is for, so their way in closes."""
    if not user.email_verified:
        _update(tx, user.id, email_verified=proves_email)
        set_password(tx, user.id, None, keep=None)


def set_status(tx: TenantTx, user: Row, status: str) -> None:
    if user.kind != PrincipalKind.USER:
        message = "The administrator cannot be suspended. Change its token instead."
        raise ConflictError(message, code="NOT_A_USER")
    _update(tx, user.id, status=status, revision=user.revision + 1)
    if status != "ACTIVE":
        _end_access(tx, user.id)


def federated(tx: TenantTx, identity: Identity, *, signing_in: bool = False) -> Row:
    """The user with this issuer and subject, made at first sight."""
    key = {"issuer": identity.issuer, "subject": identity.subject}
    known = (
        everyone()
        .join(federated_identities, federated_identities.c.principal_id == principals.c.id)
        .where(*(federated_identities.c[name] == value for name, value in key.items()))
    )
    user = tx.execute(known).first()
    is_new = user is None
    if user is None:
        # First sights take turns, so that racing requests make one user.
        tx.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext("citewell new user"))))
        if (user := tx.execute(known).first()) is None:
            user_id = _same_person(tx, identity) or _new_user(tx, name=identity.name)
            tx.execute(sa.insert(federated_identities).values(**key, principal_id=user_id))
            user = load(tx, user_id)
            audit.record(
                tx, Action.ACCOUNT_MANAGE, user_id, operation="federate", linked=user.local
            )
    # Access tokens often leave claims out, so they never erase what a sign-in said.
    seen: dict[str, Any] = {}
    if signing_in or identity.groups:
        seen["last_groups"] = list(identity.groups)
    if (signing_in or is_new) and not user.local:
        email = identity.email and canonical(identity.email)
        seen |= {"name": identity.name, "email": email, "email_verified": identity.email_verified}
    if any(getattr(user, name) != value for name, value in seen.items()):
        _update(tx, user.id, **seen)
    return user


def _same_person(tx: TenantTx, identity: Identity) -> UUID | None:
    """A local account is linked only if both sides have verified the address, and only once."""
    local = find_local(tx, identity.email) if identity.email and identity.email_verified else None
    if local is None or not local.email_verified:
        return None
    linked = sa.select(federated_identities).where(federated_identities.c.principal_id == local.id)
    return None if tx.execute(linked).first() else UUID(str(local.id))


def workspaces_of(tx: TenantTx, user_id: UUID, *where: sa.ColumnElement[bool]) -> list[UUID]:
    """Group grants do not count: anyone could name a group to learn who is in it."""
    found = sa.select(members.c.workspace_id).where(members.c.principal_id == user_id, *where)
    return list(tx.execute(found).scalars())
