"""A principal's view of itself across workspaces."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from infra.schema import Row
from policy import standing
from policy.principals import Principal
from policy.roles import actions_of
from policy.scope import TenantTx
from policy.tables import group_grants, members, principals, workspaces
from policy.visibility import in_groups


class OwnRecords:
    def __init__(self, principal: Principal, tx: TenantTx) -> None:
        self.tx = tx
        self._principal = principal
        self._memberships = sa.select(members).where(members.c.principal_id == principal.id)
        self._grants = sa.select(group_grants).where(in_groups(group_grants, principal))

    def profile(self) -> Row:
        return self.tx.one(sa.select(principals).where(principals.c.id == self._principal.id))

    def workspaces(self) -> sa.Select[*tuple[Any, ...]]:
        listed = self._memberships.with_only_columns(members.c.workspace_id)
        granted = self._grants.with_only_columns(group_grants.c.workspace_id)
        return sa.select(workspaces).where(
            workspaces.c.id.in_(listed.union(granted)),
            workspaces.c.id.not_in(listed.where(members.c.status != "ACTIVE")),
        )

    def with_standing(self, rows: Sequence[Row]) -> list[dict[str, Any]]:
        """Add the principal's role, clearance and actions to rows of `workspaces`."""
        memberships = {row.workspace_id: row for row in self.tx.execute(self._memberships)}
        grants = self.tx.execute(self._grants).all()
        found = []
        for row in rows:
            there = [grant for grant in grants if grant.workspace_id == row.id]
            if rights := standing.combine(memberships.get(row.id), there):
                found.append({**row._asdict(), **vars(rights), "actions": actions_of(rights.role)})
        return found
