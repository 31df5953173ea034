"""The filters that the lists and the exports share."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal
from uuid import UUID

import sqlalchemy as sa
from fastapi import Depends
from pydantic import AwareDatetime

from policy.audit.tables import audit_events
from policy.scope import TenantTx


@dataclass(frozen=True)
class EventFilters:
    action: str | None = None
    outcome: Literal["ALLOWED", "DENIED"] | None = None
    principal_id: UUID | None = None
    resource_id: UUID | None = None
    request_id: str | None = None
    created_after: AwareDatetime | None = None
    created_before: AwareDatetime | None = None

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def select(self, tx: TenantTx) -> sa.Select[*tuple[Any, ...]]:
        equal, columns = self.given, audit_events.c
        statement = tx.select(audit_events)
        if after := equal.pop("created_after", None):
            statement = statement.where(columns.created_at > after)
        if before := equal.pop("created_before", None):
            statement = statement.where(columns.created_at < before)
        return statement.where(*(columns[name] == value for name, value in equal.items()))


Filtered = Annotated[EventFilters, Depends()]
