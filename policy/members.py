"""A workspace's members, and the groups that it lets in."""

from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from infra.errors import ConflictError, ForbiddenError, InvalidInputError, NotFoundError
from infra.schema import Row
from policy import standing, workspaces
from policy.principals import Principal, PrincipalKind
from policy.roles import Action, Role
from policy.scope import MemberTx, TenantTx
from policy.tables import api_keys, group_grants, invitations, members, principals, project_members

Select = sa.Select[*tuple[Any, ...]]


def begin_change(tx: MemberTx) -> None:
    """Take turns with other changes of rights, and check that none of them has taken ours.

    Otherwise two owners could remove each other, or a key being revoked could make another.
    """
    scope = tx.scope
    workspaces.load(tx, lock=True)
    now = standing.of(tx, scope.principal)
    if now is None or (now.role, now.clearance) != (scope.role, scope.clearance):
        raise NotFoundError


def _if_listed(tx: MemberTx) -> sa.ColumnElement[bool]:
    return sa.true() if tx.scope.may(Action.MEMBER_READ) else sa.false()


def visible(tx: MemberTx) -> Select:
    seen = _if_listed(tx) | (members.c.principal_id == tx.scope.principal.id)
    profile = principals.c["id", "kind", "name", "email", "email_verified"]
    return tx.select(members, seen).add_columns(*profile).join(principals)


def access(tx: MemberTx, principal_id: UUID) -> Row:
    return tx.one(visible(tx).where(members.c.principal_id == principal_id))


def enrol(tx: TenantTx, principal_id: UUID, role: str, clearance: str, **more: object) -> UUID:
    """The caller has checked that this role and clearance may be granted."""
    row = {"principal_id": principal_id, "role": role, "clearance": clearance, **more}
    new = insert(members).values(workspace_id=tx.scope.workspace_id, **row)
    if not tx.execute(new.on_conflict_do_nothing().returning(members.c.role)).first():
        raise ConflictError("That user is already a member.", code="ALREADY_MEMBER")
    return principal_id


def add(tx: MemberTx, user: Principal, role: str, clearance: str, status: str) -> UUID:
    begin_change(tx)
    tx.scope.require_grant(Action.MEMBER_MANAGE, role, clearance)
    # The membership will override what the user has through groups, which may be more than we have.
    if through_groups := standing.of(tx, user):
        tx.scope.require_grant(Action.MEMBER_MANAGE, through_groups.role, through_groups.clearance)
    return enrol(tx, user.id, role, clearance, status=status, by_choice=False)


def lock(tx: MemberTx, principal_id: UUID) -> Row:
    """Load a member that the caller may change or remove."""
    begin_change(tx)
    member = access(tx, principal_id)
    tx.scope.require_grant(Action.MEMBER_MANAGE, member.role, member.clearance)
    return member


def change(tx: MemberTx, member: Row, changes: dict[str, str]) -> None:
    """`member` comes from `lock`."""
    role, clearance = changes.get("role", member.role), changes.get("clearance", member.clearance)
    tx.scope.require_grant(Action.MEMBER_MANAGE, role, clearance)
    tx.update(members, members.c.principal_id == member.id, **changes, revision=member.revision + 1)
    _keep_an_owner(tx)


def remove(tx: MemberTx, principal_id: UUID) -> None:
    member = lock(tx, principal_id)
    # The user's groups count again afterwards, and no token can prove which groups they are not in.
    if member.kind == PrincipalKind.USER:
        for grant in tx.execute(tx.select(group_grants)).all():
            try:
                tx.scope.require_grant(Action.MEMBER_MANAGE, grant.role, grant.clearance)
            except ForbiddenError as error:
                message = "A group has more rights here than you do. Suspend the member instead."
                raise ForbiddenError(message, **error.details) from None
    tx.delete(project_members, project_members.c.principal_id == principal_id)
    tx.delete(members, members.c.principal_id == principal_id)
    drop_invitations(tx, member.email)
    _keep_an_owner(tx)


def dissolve(tx: MemberTx) -> list[UUID]:
    """Shut everyone out of a workspace that is being deleted. Return its API keys' principals."""
    begin_change(tx)
    service_ids = [key.principal_id for key in tx.execute(tx.select(api_keys))]
    for table in (invitations, group_grants, members):
        tx.delete(table)
    return service_ids


def drop_invitations(tx: TenantTx, email: str | None) -> None:
    """A spare link must not let back in someone who has been removed."""
    tx.delete(invitations, invitations.c.email == email, invitations.c.accepted_at.is_(None))


def _keep_an_owner(tx: MemberTx) -> None:
    expiring = tx.select(api_keys, api_keys.c.expires_at.is_not(None))
    owners = (
        tx.select(members, members.c.role == Role.OWNER, members.c.status == "ACTIVE")
        .join(principals)
        .where(
            principals.c.status == "ACTIVE",
            members.c.principal_id.not_in(expiring.with_only_columns(api_keys.c.principal_id)),
        )
    )
    if not tx.execute(owners.limit(1)).first():
        message = "A workspace must keep an active owner. Make another one first."
        raise ConflictError(message, code="LAST_OWNER")


def visible_groups(tx: MemberTx) -> Select:
    return tx.select(group_grants, _if_listed(tx))


def access_group(tx: MemberTx, grant_id: UUID) -> Row:
    return tx.one(visible_groups(tx).where(group_grants.c.id == grant_id))


def set_group(tx: MemberTx, group: str, role: str, clearance: str) -> UUID:
    begin_change(tx)
    tx.scope.require_grant(Action.MEMBER_MANAGE, role, clearance)
    if role == Role.OWNER:
        raise InvalidInputError.at("role", "a group cannot own a workspace")
    if old := tx.execute(tx.select(group_grants, group_grants.c.group == group)).first():
        tx.scope.require_grant(Action.MEMBER_MANAGE, old.role, old.clearance)
    return tx.upsert(group_grants, {"group": group}, role=role, clearance=clearance)


def remove_group(tx: MemberTx, grant_id: UUID) -> None:
    begin_change(tx)
    grant = access_group(tx, grant_id)
    tx.scope.require_grant(Action.MEMBER_MANAGE, grant.role, grant.clearance)
    tx.delete(group_grants, group_grants.c.id == grant_id)
