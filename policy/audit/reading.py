"""Reads a log for verification, in short transactions and a page at a time."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

import sqlalchemy as sa

from infra.schema import Row
from policy.audit.macs import Event
from policy.audit.tables import audit_events, audit_heads
from policy.roles import Action
from policy.scope import Tenant

_EVENTS_PER_READ = 1000

_events = audit_events.c
_AS_SIGNED: dict[str, sa.ColumnElement[Any]] = {
    "created_at": sa.extract("epoch", _events.created_at),
    "details": sa.cast(_events.details, sa.Text),
}
_ORDER = (_events.lane, _events.position, _events.id)
_UNPLACED = _events.lane.is_(None) | _events.position.is_(None)


def heads(tenant: Tenant) -> list[Row]:
    """One statement, so the heads are those of one moment."""
    # Not `used_at`, which is infinite for a head that writers have set aside.
    statement = sa.select(*audit_heads.c["lane", "position", "mac", "witnessed", "seal"])
    with tenant.transaction() as tx:
        return list(tx.execute(statement.where(tx.here(audit_heads)).order_by("lane")))


def placed_events(tenant: Tenant) -> Iterator[tuple[Event, str | None]]:
    """Each event with its stored MAC, lane by lane and in order."""
    columns = [_AS_SIGNED.get(name, _events[name]) for name in Event._fields]
    page = sa.select(*columns, _events.mac).order_by(*_ORDER).limit(_EVENTS_PER_READ)
    after: sa.ColumnElement[bool] = sa.true()
    while True:
        with tenant.transaction() as tx:
            rows = tx.execute(page.where(tx.here(audit_events), ~_UNPLACED, after)).all()
        for row in rows:
            yield Event(*row[:-1]), row.mac
        if len(rows) < _EVENTS_PER_READ:
            return
        after = sa.tuple_(*_ORDER) > sa.tuple_(
            *(sa.literal(getattr(rows[-1], key.name), key.type) for key in _ORDER)
        )


def unplaced_events(tenant: Tenant, limit: int) -> tuple[list[UUID], int]:
    """The ids of some events that are in no lane, and the number of all such."""
    with tenant.transaction() as tx:
        statement = sa.select(_events.id, sa.func.count().over().label("total"))
        rows = tx.execute(statement.where(tx.here(audit_events), _UNPLACED).limit(limit)).all()
    return [row.id for row in rows], rows[0].total if rows else 0


def created_workspaces(instance: Tenant) -> set[UUID]:
    """The workspaces that the instance's own log says were created."""
    with instance.transaction() as tx:
        statement = sa.select(_events.resource_id).where(
            tx.here(audit_events),
            _events.action == Action.WORKSPACE_CREATE,
            _events.outcome == "ALLOWED",
            _events.resource_id.is_not(None),
        )
        return set(tx.execute(statement).scalars())
