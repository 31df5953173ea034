"""Serves a conversation's log as server-sent events. An open stream holds no connection."""

import json
import math
import time
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import aclosing, suppress
from uuid import UUID

from fastapi.concurrency import run_in_threadpool
from sse_starlette import EventSourceResponse, ServerSentEvent

from app.conversations import log, store
from app.conversations.redaction import Json, Redactor
from app.http import guard
from app.http.call import Call
from app.sharing import access as sharing
from infra.errors import CitewellError, UnavailableError
from infra.notifications import Listener
from infra.statements import Statement

_EVENTS_PER_READ = 200
# Covers a lost wake-up, and bounds how long an idle stream outlives its caller's rights.
_POLL_SECONDS = 3
# Often enough for a proxy with a short read timeout.
_PING_SECONDS = 1
_EVENTS = Statement(f"""
    SELECT type, sequence, run_id, data,
        (SELECT version_ids FROM runs WHERE workspace_id = :workspace AND id = run_id)
    FROM run_events
    WHERE workspace_id = :workspace AND conversation_id = :conversation AND sequence > :after
        AND run_id = coalesce(:run, run_id)
    ORDER BY sequence LIMIT {_EVENTS_PER_READ}
""")


def stream(
    call: Call, conversation_id: UUID, run_id: UUID | None, after: int
) -> EventSourceResponse:
    return event_source(_served(follow(call, conversation_id, run_id, after)))


def event_source(
    events: AsyncIterator[ServerSentEvent], grace_seconds: float = 0
) -> EventSourceResponse:
    """When the service stops, the stream goes on for `grace_seconds`."""
    return EventSourceResponse(
        events, ping=_PING_SECONDS, sep="\n", send_timeout=60, shutdown_grace_period=grace_seconds
    )


async def _served(events: AsyncGenerator[Json]) -> AsyncIterator[ServerSentEvent]:
    # If the caller has lost the right, reconnecting tells them why.
    with suppress(CitewellError):
        async with aclosing(events):
            async for data in events:
                # ASCII only: some clients split lines at U+2028 and its like.
                yield ServerSentEvent(
                    json.dumps(data), event=data["type"], id=str(data["sequence"]), sep="\n"
                )


async def follow(
    call: Call,
    conversation_id: UUID,
    run_id: UUID | None,
    after: int = 0,
    *,
    outage_seconds: float = math.inf,
) -> AsyncGenerator[Json]:
    """Raises when the caller loses the right, or the database is away for `outage_seconds`."""
    listener: Listener = call.request.app.state.listener
    read_at = time.monotonic()
    async with aclosing(listener.wakings(conversation_id, _POLL_SECONDS)) as wakings:
        async for _ in wakings:
            more = True
            while more:
                try:
                    batch, over = await run_in_threadpool(
                        _read, call, conversation_id, run_id, after
                    )
                    read_at = time.monotonic()
                except UnavailableError:
                    if time.monotonic() - read_at > outage_seconds:
                        raise
                    batch, over = [], False
                for event in batch:
                    after = event["sequence"]
                    yield event
                more = len(batch) == _EVENTS_PER_READ
            if over:
                return


def _read(
    call: Call, conversation_id: UUID, run_id: UUID | None, after: int
) -> tuple[list[Json], bool]:
    # The guard again, so that a revocation acts on the very next event.
    with guard.readmit(call).transaction() as tx:
        # Before the events: if the run is over by now, its last event is among them.
        over = bool(run_id and store.load_run(tx, run_id).finished_at)
        rows = tx.rows(_EVENTS, conversation=conversation_id, run=run_id, after=after)
        redactor = Redactor(tx, rows)
        if rows:
            sharing.to_read(tx, conversation_id)
    batch = []
    for row in rows:
        data = {
            "type": row.type,
            "sequence": row.sequence,
            "run_id": str(row.run_id),
            "schema_version": log.SCHEMA_VERSION,
            **redactor.shown(row.data, row.version_ids),
        }
        batch.append(data)
        over = over or bool(run_id and row.type in log.ENDINGS)
    return batch, over
