"""The role and clearance that a principal has in a workspace."""

from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from infra.schema import Row
from infra.statements import Statement
from policy.decisions import Decision, deny
from policy.principals import Principal
from policy.roles import Role, strongest
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity, highest
from policy.tables import group_grants
from policy.visibility import in_groups

_MEMBER = Statement("""
    SELECT role, clearance, status FROM members
    WHERE workspace_id = :workspace AND principal_id = :principal
""")
_BARRED = Statement("""
    SELECT EXISTS (SELECT FROM principals WHERE id = :principal AND status = 'SUSPENDED')
        OR EXISTS (SELECT FROM members WHERE workspace_id = :workspace
            AND principal_id = :principal AND status = 'SUSPENDED') AS suspended,
        EXISTS (SELECT FROM api_keys WHERE workspace_id = :workspace
            AND principal_id = :principal AND expires_at <= now()) AS expired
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
    found = tx.first(_BARRED, principal=principal_id)
    if found.suspended:
        return deny("SUSPENDED", "The principal is suspended.")
    return deny("KEY_EXPIRED", "The API key has expired.") if found.expired else None
