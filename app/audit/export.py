"""Streams a log as JSON Lines. Between pages it holds no connection."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from fastapi.responses import StreamingResponse
from pydantic_core import to_jsonable_python
from starlette.types import Send

from app.audit.filters import EventFilters
from app.audit.logs import log_of, record_use
from app.contract import models
from app.http import guard
from app.http.call import Call
from app.http.errors import error_body
from app.http.paging import Page
from infra.errors import CitewellError
from policy.audit.tables import audit_events

_EVENTS_PER_READ = 1000


class _BrokenOffError(Exception):
    pass


class _Lines(StreamingResponse):
    media_type = "application/x-ndjson"

    async def stream_response(self, send: Send) -> None:
        try:
            await super().stream_response(send)
        except _BrokenOffError:
            # The body is left unfinished, so that no client takes a part for the whole.
            return


def export(call: Call, filters: EventFilters) -> StreamingResponse:
    with log_of(call).transaction() as tx:
        # Names only: some of the values are free text.
        record_use(call, tx, filters=list(filters.given))
        until = tx.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    disposition = 'attachment; filename="audit-events.jsonl"'
    return _Lines(_pages(call, filters, until), headers={"Content-Disposition": disposition})


def _pages(call: Call, filters: EventFilters, until: datetime) -> Iterator[str]:
    page, fields = Page(_EVENTS_PER_READ, None), list(models.AuditEvent.model_fields)
    try:
        while True:
            # The guard again, so that a revocation acts on the very next page.
            with log_of(guard.admit(call.request, call.operation)).transaction() as tx:
                statement = filters.select(tx).where(audit_events.c.created_at <= until)
                statement = statement.with_only_columns(*(audit_events.c[name] for name in fields))
                rows, more = page.rows(tx, statement, oldest_first=True)
            # Not validated: a row that was tampered with is evidence, and must come out too.
            yield "".join(_line(row._asdict()) for row in rows)
            if not more:
                return
            page = Page(page.limit, (rows[-1].created_at, rows[-1].id))
    except CitewellError as error:
        if guard.is_denial(error):
            guard.record_denial(call, error)
        yield _line({"error": error_body(error, call.request_id)})
        raise _BrokenOffError from error


def _line(document: dict[str, Any]) -> str:
    # ASCII only: some clients split lines at U+2028 and its like.
    return json.dumps(document, separators=(",", ":"), default=to_jsonable_python) + "\n"
