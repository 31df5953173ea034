"""The record of each call to a chat model. It holds counts and codes, never text."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from typing import Any
from uuid import UUID, uuid4

import sqlalchemy as sa

from infra.schema import Row
from infra.statements import Statement
from policy.scope import TenantTx
from policy.tables import model_calls

_ADD = Statement(
    sa.insert(model_calls).values(
        workspace_id=sa.bindparam("workspace"),
        **{c.name: sa.bindparam(c.name) for c in model_calls.c[1:] if c.name != "created_at"},
    )
)
_DAY = sa.cast(sa.func.timezone(sa.literal_column("'UTC'"), model_calls.c.created_at), sa.Date)
DIMENSIONS = {"day": _DAY, "principal_id": model_calls.c.principal_id, "model": model_calls.c.model}


@dataclass
class ModelCall:
    purpose: str
    provider_id: UUID
    model: str
    run_id: UUID | None = None
    own_key: bool = False
    input_tokens: int = 0
    output_tokens: int = 0
    estimated: bool = False
    cost: float | None = None
    latency_ms: int = 0
    first_token_ms: int | None = None
    error_code: str | None = None


def record(tx: TenantTx, call: ModelCall) -> None:
    tx.rows(_ADD, id=uuid4(), principal_id=tx.scope.principal_id, **vars(call))


def of_run(tx: TenantTx, run_id: UUID) -> Sequence[Row]:
    found = tx.select(model_calls, model_calls.c.run_id == run_id)
    return tx.execute(found.order_by(model_calls.c.created_at)).all()


def latest(tx: TenantTx, provider_id: UUID) -> Row | None:
    """A user's own key says nothing of the provider, nor does a call that its caller dropped."""
    calls = model_calls.c
    telling = ~calls.own_key & calls.error_code.is_distinct_from("CANCELLED")
    found = tx.select(model_calls, calls.provider_id == provider_id, telling)
    return tx.execute(found.order_by(calls.created_at.desc()).limit(1)).first()


def totals(
    tx: TenantTx, since: date, until: date, by: Sequence[str] = (), only: UUID | None = None
) -> list[dict[str, Any]]:
    """`by` names `DIMENSIONS`, and `only` a principal."""
    calls, keys = model_calls.c, [DIMENSIONS[name].label(name) for name in by]
    found = sa.select(
        *keys,
        sa.func.count().label("calls"),
        sa.func.count().filter(calls.error_code != "CANCELLED").label("failed_calls"),
        *(
            sa.func.coalesce(sa.func.sum(column), 0).label(column.name)
            for column in calls["input_tokens", "output_tokens", "cost"]
        ),
    ).where(
        tx.here(model_calls),
        calls.created_at.between(
            datetime.combine(since, time.min, UTC), datetime.combine(until, time.max, UTC)
        ),
        calls.purpose != "CHECK",
        calls.principal_id == only if only else sa.true(),
    )
    return [row._asdict() for row in tx.execute(found.group_by(*keys).order_by(*keys))]
