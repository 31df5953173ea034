"""Cursors. A cursor is the position of the last item, so pages hold still as rows come and go."""

import base64
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

import sqlalchemy as sa
from fastapi import Depends, Query

from infra.errors import InvalidInputError
from infra.schema import Row
from policy.scope import TenantTx


@dataclass(frozen=True)
class Page:
    limit: int
    after: tuple[datetime, UUID] | None

    def onward(
        self, statement: sa.Select[*tuple[Any, ...]], *, oldest_first: bool = False
    ) -> sa.Select[*tuple[Any, ...]]:
        """All from the cursor on, in order. `statement` must select `created_at` and `id`."""
        keys = statement.selected_columns["created_at"], statement.selected_columns["id"]
        if self.after:
            position = sa.tuple_(*keys)
            statement = statement.where(
                position > self.after if oldest_first else position < self.after
            )
        order = keys if oldest_first else [key.desc() for key in keys]
        return statement.order_by(*order)

    def rows(
        self, tx: TenantTx, statement: sa.Select[*tuple[Any, ...]], *, oldest_first: bool = False
    ) -> tuple[list[Row], str | None]:
        ordered = self.onward(statement, oldest_first=oldest_first)
        rows = list(tx.execute(ordered.limit(self.limit + 1)))
        if len(rows) <= self.limit:
            return rows, None
        last = rows[self.limit - 1]
        cursor = base64.urlsafe_b64encode(f"{last.created_at.isoformat()} {last.id}".encode())
        return rows[: self.limit], cursor.decode().rstrip("=")

    def of(
        self,
        tx: TenantTx,
        statement: sa.Select[*tuple[Any, ...]],
        present: Callable[[Row], Any] = lambda row: row._asdict(),
    ) -> dict[str, Any]:
        return self.together(tx, statement, lambda rows: [present(row) for row in rows])

    def together(
        self,
        tx: TenantTx,
        statement: sa.Select[*tuple[Any, ...]],
        present: Callable[[list[Row]], list[Any]],
    ) -> dict[str, Any]:
        """For items that need more from the database, which is then asked once for them all."""
        rows, cursor = self.rows(tx, statement)
        return {"items": present(rows), "next_cursor": cursor}


async def _page(limit: Annotated[int, Query(ge=1, le=200)] = 50, cursor: str | None = None) -> Page:
    if not cursor:
        return Page(limit, None)
    try:
        moment, last_id = base64.urlsafe_b64decode(cursor + "==").decode().split(" ")
        return Page(limit, (datetime.fromisoformat(moment), UUID(last_id)))
    except ValueError:
        raise InvalidInputError.at("cursor", "is not a `next_cursor` of this list") from None


Paging = Annotated[Page, Depends(_page)]
