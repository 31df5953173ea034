"""The role and clearance that a principal has in a workspace."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

import sqlalchemy as sa

from infra.schema import Row
from infra.statements import Statement
from policy.decisions import Decision, deny
from policy.principals import Principal
from policy.roles import Role, strongest
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity, highest
from policy.tables import api_keys, group_grants, members, principals
from policy.visibility import in_groups

_MEMBER = Statement("""
    SELECT role, clearance, status FROM members
    WHERE workspace_id = :workspace AND principal_id = :principal
""")


@dataclass(frozen=True)
class Standing:
    role: Role
    clearance: Sensitivity
    via_groups: tuple[str, ...] = ()


def combine(member: Row | None, grants: Sequence[Row]) -> Standing | None:
    """A membership overrides groups, so that one person can be narrowed or shut out."""
    if member:
        active = member.status == "ACTIVE"
        return Standing(Role(member.role), Sensitivity(member.clearance)) if active else None
    # An auditor's clearance opens no content, so it must not be lent to another group's role.
    counted = [grant for grant in grants if grant.role != Role.AUDITOR] or grants
    role = strongest(grant.role for grant in counted)
    clearance = highest(Sensitivity(grant.clearance) for grant in counted)
    return Standing(role, clearance, tuple(sorted(g.group for g in counted))) if role else None


def of(tx: TenantTx, principal: Principal) -> Standing | None:
    member = tx.first(_MEMBER, principal=principal.id)
    if member or not principal.groups:
        return combine(member, ())
    return combine(
        None, tx.execute(tx.select(group_grants, in_groups(group_grants, principal))).all()
    )


def barred(tx: TenantTx, principal_id: UUID) -> Decision | None:
    """`tx` is a directory transaction that is visiting the workspace."""
    statuses = sa.union(
        sa.select(principals.c.status).where(principals.c.id == principal_id),
        sa.select(members.c.status).where(tx.here(members), members.c.principal_id == principal_id),
    )
    if "SUSPENDED" in tx.execute(statuses).scalars().all():
        return deny("SUSPENDED", "The principal is suspended.")
    expired = (api_keys.c.principal_id == principal_id) & (api_keys.c.expires_at <= sa.func.now())
    if tx.execute(tx.select(api_keys, expired)).first():
        return deny("KEY_EXPIRED", "The API key has expired.")
    return None
