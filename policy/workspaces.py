"""Workspaces."""

import sqlalchemy as sa

from infra.schema import Row
from policy.scope import TenantTx
from policy.tables import workspaces


def load(tx: TenantTx, *, lock: bool = False) -> Row:
    """The lock lines up changes of rights. It holds up no read, and no write of content."""
    found = sa.select(workspaces).where(workspaces.c.id == tx.scope.workspace_id)
    return tx.one(found.with_for_update(key_share=True) if lock else found)


def change(tx: TenantTx, **values: object) -> None:
    tx.execute(sa.update(workspaces).where(workspaces.c.id == tx.scope.workspace_id).values(values))


def rename(tx: TenantTx, name: str) -> None:
    change(tx, name=name, revision=workspaces.c.revision + 1)
