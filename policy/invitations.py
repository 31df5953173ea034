"""Invitations: links that make one person a member, once."""

from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from infra.errors import NotFoundError, UnauthenticatedError
from infra.schema import Row
from policy import audit, members, standing, tokens, workspaces
from policy.decisions import AuthorizationRequest, decide
from policy.identity import accounts
from policy.roles import Action, Role
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity
from policy.tables import invitations

_LIFE = timedelta(days=7)


def visible(tx: MemberTx) -> sa.Select[*tuple[Any, ...]]:
    return tx.select(invitations, sa.true() if tx.scope.may(Action.MEMBER_MANAGE) else sa.false())


def access(tx: MemberTx, invitation_id: UUID) -> Row:
    return tx.one(visible(tx).where(invitations.c.id == invitation_id))


def create(tx: MemberTx, email: str, role: str, clearance: str, *, mailed: bool) -> UUID:
    members.begin_change(tx)
    tx.scope.require_grant(Action.MEMBER_MANAGE, role, clearance)
    return tx.insert(
        invitations,
        email=accounts.canonical(email),
        role=role,
        clearance=clearance,
        invited_by=tx.scope.principal.id,
        mailed=mailed,
        expires_at=datetime.now(UTC) + _LIFE,
    )


def issue_token(tx: TenantTx, invitation_id: UUID) -> str:
    """It replaces any token issued before."""
    token = tokens.new_token(tokens.INVITATION, tx.scope.workspace_id)
    tx.update(invitations, invitations.c.id == invitation_id, token_hash=tokens.token_hash(token))
    return token


def revoke(tx: MemberTx, invitation_id: UUID) -> None:
    invitation = access(tx, invitation_id)
    tx.scope.require_grant(Action.MEMBER_MANAGE, invitation.role, invitation.clearance)
    tx.delete(invitations, invitations.c.id == invitation_id)


def unusable() -> UnauthenticatedError:
    return UnauthenticatedError(
        "The link is wrong, used, revoked or expired. Ask for a new one.", code="LINK_UNUSABLE"
    )


def claim(tx: TenantTx, token: str) -> Row:
    """Use up the invitation. `tx` is a directory transaction visiting the token's workspace."""
    try:
        workspaces.load(tx, lock=True)
    except NotFoundError:
        raise unusable() from None
    invitation = tx.execute(
        sa.update(invitations)
        .where(
            tx.here(invitations),
            invitations.c.token_hash == tokens.token_hash(token),
            invitations.c.accepted_at.is_(None),
            invitations.c.expires_at > sa.func.now(),
        )
        .values(accepted_at=sa.func.now())
        .returning(invitations)
    ).first()
    if invitation is None or not _still_backed(tx, invitation):
        raise unusable()
    return invitation


def _still_backed(tx: TenantTx, invitation: Row) -> bool:
    """Otherwise an admin could keep a link, and come back with it after being removed."""
    inviter = accounts.load(tx, invitation.invited_by)
    rights = standing.of(tx, accounts.as_principal(inviter))
    if rights is None or standing.barred(tx, inviter.id):
        return False
    request = AuthorizationRequest(
        Action.MEMBER_MANAGE,
        granted_role=Role(invitation.role),
        sensitivity=Sensitivity(invitation.clearance),
    )
    return decide(rights.role, rights.clearance, request).allowed


def admit(tx: TenantTx, invitation: Row, principal_id: UUID) -> None:
    members.enrol(tx, principal_id, invitation.role, invitation.clearance)
    members.drop_invitations(tx, invitation.email)
    audit.record(
        tx,
        Action.MEMBER_MANAGE,
        principal_id,
        operation="acceptInvitation",
        invitation_id=str(invitation.id),
        role=invitation.role,
        clearance=invitation.clearance,
    )
