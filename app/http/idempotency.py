"""`Idempotency-Key`: the record of a write commits with the write itself.

A concurrent duplicate waits on the record's key until the first request ends, then replays it
or, if it rolled back, does the work. A record keeps ids, not the response, so a replay goes
through the same access checks as any read. A request that failed leaves no record.
"""

import hashlib
import json
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, insert

from infra.errors import ConflictError
from infra.schema import created_at, required, tenant_table
from policy.scope import TenantTx

records = tenant_table(
    "idempotency_records",
    required("principal_id", sa.Uuid, primary_key=True),
    required("operation", sa.Text, primary_key=True),
    required("key", sa.Text, primary_key=True),
    created_at(),
    required("request_hash", sa.LargeBinary),
    required("status", sa.SmallInteger),
    required("resource_ids", ARRAY(sa.Uuid)),
    sa.Index(
        "idempotency_records_by_age",
        "workspace_id",
        "created_at",
        postgresql_where=sa.text("isfinite(created_at)"),
    ),
)


def request_hash(request: Any) -> bytes:
    """Equal for requests that differ only in the order or spacing of their JSON."""
    return hashlib.sha256(json.dumps(request, sort_keys=True, default=str).encode()).digest()


@dataclass(frozen=True)
class Attempt:
    operation: str
    key: str
    request_hash: bytes
    status: int

    def claim(self, tx: TenantTx) -> list[UUID] | None:
        """Return what an earlier request made, or None when this one must do the work."""
        row = {
            "workspace_id": tx.scope.workspace_id,
            "principal_id": tx.scope.principal_id,
            "resource_ids": [],
            **vars(self),
        }
        claim = insert(records).on_conflict_do_nothing().returning(records.c.status)
        return None if tx.execute(claim, row).first() else self.earlier(tx)

    def earlier(self, tx: TenantTx) -> list[UUID] | None:
        record = tx.execute(tx.select(records, self._this(tx))).first()
        if record and record.request_hash != self.request_hash:
            message = "This Idempotency-Key was used for a different request. Send a new key."
            raise ConflictError(message, code="IDEMPOTENCY_CONFLICT")
        return list(record.resource_ids) if record else None

    def was_done(self, tx: TenantTx) -> bool:
        same = records.c.request_hash == self.request_hash
        return tx.execute(tx.select(records, self._this(tx), same)).first() is not None

    def complete(self, tx: TenantTx, resource_ids: list[UUID]) -> None:
        tx.update(records, self._this(tx), resource_ids=resource_ids)

    def _this(self, tx: TenantTx) -> sa.ColumnElement[bool]:
        return sa.and_(
            records.c.principal_id == tx.scope.principal_id,
            records.c.operation == self.operation,
            records.c.key == self.key,
        )
