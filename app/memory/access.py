"""Loading memories and candidates under the caller's rights."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from app.memory.tables import memories
from infra.schema import Row
from infra.statements import Statement
from policy.roles import Action
from policy.scope import MemberTx, TenantTx
from policy.sensitivity import Sensitivity
from policy.visibility import memory_readable

Select = sa.Select[*tuple[Any, ...]]

APPROVED = (memories.c.state == "ACTIVE") | (memories.c.state == "SUPERSEDED")
EXPIRED = sa.func.coalesce(memories.c.expires_at <= sa.func.now(), False)
IN_FORCE = (memories.c.state == "ACTIVE") & ~EXPIRED
MEMORY_STATUS = sa.case(
    (EXPIRED & (memories.c.state == "ACTIVE"), "EXPIRED"), else_=memories.c.state
).label("status")
CANDIDATE_STATUS = sa.case((APPROVED, "APPROVED"), else_=memories.c.state).label("status")
_AMONG = "SELECT id FROM memories WHERE workspace_id = :workspace AND id = ANY (:ids)"
_EXISTING, _HELD = Statement(_AMONG), Statement(f"{_AMONG} ORDER BY id FOR KEY SHARE")


def approved(tx: MemberTx) -> Select:
    found = tx.select(memories, APPROVED, memory_readable(tx.scope, memories))
    return found.add_columns(MEMORY_STATUS)


def candidates(tx: MemberTx) -> Select:
    decides = sa.true() if tx.scope.may(Action.MEMORY_MANAGE) else sa.false()
    mine = memories.c.principal_id == tx.scope.principal.id
    found = tx.select(memories, mine | decides, memory_readable(tx.scope, memories))
    return found.add_columns(CANDIDATE_STATUS)


def _one(tx: MemberTx, found: Select, memory_id: UUID, lock: bool) -> Row:
    found = found.where(memories.c.id == memory_id)
    return tx.one(found.with_for_update(of=memories) if lock else found)


def memory(tx: MemberTx, memory_id: UUID, *, lock: bool = False) -> Row:
    return _one(tx, approved(tx), memory_id, lock)


def candidate(tx: MemberTx, candidate_id: UUID, *, lock: bool = False) -> Row:
    return _one(tx, candidates(tx), candidate_id, lock)


def readable_classes(tx: MemberTx, ids: Collection[UUID]) -> dict[UUID, Sensitivity]:
    def build() -> Select:
        wanted = memories.c.id == sa.any_(sa.bindparam("ids", type_=sa.ARRAY(sa.Uuid)))
        return approved(tx).where(wanted).with_only_columns(*memories.c["id", "sensitivity"])

    rows = tx.rows(tx.scope.statement("memory classes", build), ids=list(ids)) if ids else []
    return {row.id: Sensitivity(row.sensitivity) for row in rows}


def count_readable(tx: MemberTx, ids: sa.Column[Any]) -> sa.ScalarSelect[int]:
    found = approved(tx).where(memories.c.id == sa.any_(ids)).with_only_columns(sa.func.count())
    return found.correlate(ids.table).scalar_subquery()


def personal(tx: TenantTx, ids: Collection[UUID]) -> set[UUID]:
    found = tx.select(memories, memories.c.id.in_(ids), memories.c.scope == "USER")
    return set(tx.execute(found.with_only_columns(memories.c.id)).scalars())


def existing(tx: TenantTx, ids: Collection[UUID], *, hold: bool) -> set[UUID]:
    return (
        {row.id for row in tx.rows(_HELD if hold else _EXISTING, ids=list(ids))} if ids else set()
    )
