"""Workspaces and their members."""

from uuid import UUID

import sqlalchemy as sa

from infra.schema import Row
from policy.roles import Role
from policy.scope import TenantTx
from policy.sensitivity import Sensitivity
from policy.tables import members, workspaces


def add_member(tx: TenantTx, principal_id: UUID, role: Role, clearance: Sensitivity) -> None:
    """The caller has checked that this role and clearance may be granted."""
    tx.execute(
        sa.insert(members).values(
            workspace_id=tx.scope.workspace_id,
            principal_id=principal_id,
            role=role,
            clearance=clearance,
        )
    )


def membership(tx: TenantTx, principal_id: UUID) -> Row | None:
    return tx.execute(tx.select(members, members.c.principal_id == principal_id)).first()


def load(tx: TenantTx) -> Row:
    return tx.one(sa.select(workspaces).where(workspaces.c.id == tx.scope.workspace_id))
