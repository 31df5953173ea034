"""The role and clearance that a principal has in a workspace."""

from collections.abc import Sequence
from dataclasses import dataclass

from infra.schema import Row
from policy.principals import Principal
from policy.roles import Role, strongest
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity, highest
from policy.tables import group_grants, members
from policy.visibility import in_groups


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
    member = tx.execute(tx.select(members, members.c.principal_id == principal.id)).first()
    if member or not principal.groups:
        return combine(member, ())
    return combine(
        None, tx.execute(tx.select(group_grants, in_groups(group_grants, principal))).all()
    )
