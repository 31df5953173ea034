"""Appends events. A transaction holds one lane to its end, and never waits for another's."""

import hmac
import json
import time
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any
from uuid import UUID, uuid4
from weakref import WeakKeyDictionary

import sqlalchemy as sa

from infra.statements import Statement
from policy.audit.macs import Event, Head, event_mac, head_seal
from policy.audit.tables import audit_heads
from policy.roles import Action
from policy.scope import TenantTx

# Lanes take turns, so that every head soon witnesses every other.
_TAKE = Statement("""
    SELECT free.*, extract(epoch FROM clock_timestamp()) AS now, others.*
    FROM (SELECT) AS always
    LEFT JOIN (
        SELECT lane, position, mac, witnessed, seal FROM audit_heads
        WHERE workspace_id = :workspace AND lane <> ALL(CAST(:damaged AS uuid[]))
        ORDER BY used_at LIMIT 1 FOR UPDATE SKIP LOCKED
    ) AS free ON true,
    LATERAL (
        SELECT jsonb_object_agg(lane, position) AS positions,
            bool_or(witnessed -> CAST(free.lane AS text) > to_jsonb(free.position)) AS wound_back
        FROM audit_heads WHERE workspace_id = :workspace AND lane IS DISTINCT FROM free.lane
    ) AS others
""")
_INSERT_EVENT = """
    INSERT INTO audit_events (workspace_id, id, created_at, action, outcome, principal_id,
        resource_id, request_id, details, lane, position, previous_mac, mac)
    SELECT workspace_id, :id, timestamptz 'epoch' + CAST(:created_at || ' s' AS interval), :action,
        :outcome, :principal_id, :resource_id, :request_id, CAST(:details AS jsonb), lane,
        position, :previous_mac, mac
    FROM head RETURNING lane
"""
_START = Statement(f"""
    WITH head AS (
        INSERT INTO audit_heads (workspace_id, lane, position, mac, witnessed, seal, used_at)
        VALUES (:workspace, :lane, :position, :mac, CAST(:witnessed AS jsonb), :seal,
            clock_timestamp())
        RETURNING *
    ) {_INSERT_EVENT}
""")
_ADVANCE = Statement(f"""
    WITH head AS (
        UPDATE audit_heads SET position = :position, mac = :mac,
            witnessed = CAST(:witnessed AS jsonb), seal = :seal, used_at = clock_timestamp()
        WHERE workspace_id = :workspace AND lane = :lane AND mac = :previous_mac
        RETURNING *
    ) {_INSERT_EVENT}
""")


@dataclass
class _Lane:
    head: Head | None
    witnessed: dict[str, int]
    taken_at: Decimal
    _taken_ns: int = field(default_factory=time.monotonic_ns)

    def now(self) -> Decimal:
        """By the database's clock, which all replicas share, without asking it again."""
        return self.taken_at + Decimal((time.monotonic_ns() - self._taken_ns) // 1000).scaleb(-6)


_held: WeakKeyDictionary[TenantTx, _Lane] = WeakKeyDictionary()


def record(
    tx: TenantTx, action: Action, resource_id: UUID | None, *, allowed: bool = True, **details: Any
) -> None:
    """Add an event to `tx`, so that it stands or falls with what it records."""
    content = {
        "action": str(action),
        "outcome": "ALLOWED" if allowed else "DENIED",
        "resource_id": resource_id,
        "details": json.dumps(details, allow_nan=False),
    }
    # A head can move under its holder: by a savepoint, or by a second view of the transaction.
    if tx in _held and _append(tx, _held[tx], content):
        return
    _held[tx] = _take(tx)
    if not _append(tx, _held[tx], content):
        raise RuntimeError("The database dropped an audit event.")


def _take(tx: TenantTx) -> _Lane:
    damaged: list[UUID] = []
    while True:
        row = tx.first(_TAKE, damaged=damaged)
        witnessed: dict[str, int] = row.positions or {}
        if row.lane is None:
            return _Lane(None, witnessed, row.now)
        head = Head(row.lane, row.position, row.mac)
        seal = head_seal(tx.scope, head, row.witnessed)
        if hmac.compare_digest(seal.encode(), row.seal.encode()) and not row.wound_back:
            # What was once witnessed is never forgotten, though the lane may have vanished.
            for lane, position in row.witnessed.items():
                witnessed[lane] = max(position, witnessed.get(lane, 0))
            return _Lane(head, witnessed, row.now)
        # Going on from a damaged head would sign the damage. It stays as evidence, last in turn.
        tx.update(audit_heads, audit_heads.c.lane == row.lane, used_at=sa.text("'infinity'"))
        damaged.append(row.lane)


def _append(tx: TenantTx, lane: _Lane, content: dict[str, Any]) -> bool:
    tenant, last = tx.scope, lane.head
    event = Event(
        id=uuid4(),
        created_at=lane.now(),
        principal_id=tenant.principal_id,
        request_id=tenant.request_id,
        lane=last.lane if last else uuid4(),
        position=last.position + 1 if last else 1,
        previous_mac=last.mac if last else None,
        **content,
    )
    lane.head = Head(event.lane, event.position, event_mac(tenant, event))
    values = {
        **event._asdict(),
        "mac": lane.head.mac,
        "witnessed": json.dumps(lane.witnessed),
        "seal": head_seal(tenant, lane.head, lane.witnessed),
    }
    return bool(tx.rows(_ADVANCE if last else _START, **values))
