"""Which sockets are open, and on which channels. A row expires unless its process renews it."""

from collections.abc import AsyncGenerator, Collection
from contextlib import aclosing, suppress
from typing import Any
from uuid import UUID, uuid4, uuid5

import sqlalchemy as sa
from fastapi.concurrency import run_in_threadpool

from app.http import guard
from app.http.call import Call
from app.live.frames import Event
from infra.errors import ConflictError, UnavailableError
from infra.notifications import CHANNEL, Listener
from infra.statements import Statement
from policy.scope import Scope
from policy.tables import principals

# No one announces an expiry.
_POLL_SECONDS = 5
_RENEW = Statement("""
    INSERT INTO sockets VALUES (:workspace, :id, :principal, :channels, now() + interval '15 s')
    ON CONFLICT (workspace_id, id)
        DO UPDATE SET channels = excluded.channels, expires_at = excluded.expires_at
""")
_QUEUE_UP = Statement("SELECT pg_advisory_xact_lock(hashtextextended(:key, 0))")
_SWEEP = Statement("""
    DELETE FROM sockets WHERE workspace_id = :workspace AND id IN (
        SELECT id FROM sockets WHERE workspace_id = :workspace AND expires_at <= now()
        FOR UPDATE SKIP LOCKED)
""")
_OWN = Statement("""
    SELECT count(*) AS open FROM sockets
    WHERE workspace_id = :workspace AND principal_id = :principal AND expires_at > now()
""")
_CLOSE = Statement("DELETE FROM sockets WHERE workspace_id = :workspace AND id = :id")
_WAKE = Statement(f"SELECT pg_notify('{CHANNEL}', topic) FROM unnest(CAST(:all AS text[])) topic")
_PRESENT = Statement("""
    SELECT DISTINCT principal_id FROM sockets
    WHERE workspace_id = :workspace AND :channel = ANY (channels) AND expires_at > now()
""")


def _topic(scope: Scope, channel: str) -> UUID:
    return uuid5(scope.workspace_id, channel)


class Seat:
    """One socket's row. Its methods are for one thread at a time."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._id = uuid4()
        self._channels: set[str] = set()

    def take(self, most: int) -> None:
        me = self._scope.principal.id
        with self._scope.transaction() as tx:
            tx.rows(_QUEUE_UP, key=f"citewell sockets {self._scope.workspace_id} {me}")
            tx.rows(_SWEEP)
            if tx.first(_OWN, principal=me).open >= most:
                message = f"You have {most} sockets open in this workspace. Close one first."
                raise ConflictError(message, code="TOO_MANY_SOCKETS")
            tx.rows(_RENEW, id=self._id, principal=me, channels=[])

    def renew(self, channels: Collection[str]) -> None:
        with self._scope.transaction() as tx:
            tx.rows(_RENEW, id=self._id, principal=self._scope.principal.id, channels=[*channels])
            if changed := self._channels.symmetric_difference(channels):
                tx.rows(_WAKE, all=self._topics(changed))
        self._channels = set(channels)

    def leave(self) -> None:
        with suppress(UnavailableError), self._scope.transaction() as tx:
            tx.rows(_CLOSE, id=self._id)
            tx.rows(_WAKE, all=self._topics(self._channels))

    def _topics(self, channels: set[str]) -> list[str]:
        return [str(_topic(self._scope, channel)) for channel in channels]


class Roster:
    """Who is on a channel, as one subscriber has been told."""

    def __init__(self, call: Call, channel: str) -> None:
        self._call = call
        self._channel = channel
        self._people: dict[UUID, dict[str, Any]] = {}

    @property
    def people(self) -> list[dict[str, Any]]:
        return list(self._people.values())

    def update(self) -> list[Event]:
        with self._call.transaction() as tx:
            now = {row.principal_id for row in tx.rows(_PRESENT, channel=self._channel)}
        if now == self._people.keys():
            return []
        joined = []
        # A workspace's own transaction cannot see those who are in it through a group.
        with guard.readmit(self._call).directory() as tx:
            new = sa.select(principals).where(principals.c.id.in_(now - self._people.keys()))
            found = tx.execute(new.order_by(principals.c.name)).all()
        for row in found:
            self._people[row.id] = {"principal_id": str(row.id), "name": row.name}
            joined.append(Event("presence.joined", self._people[row.id]))
        left = [self._people.pop(id_) for id_ in self._people.keys() - now]
        return [*joined, *(Event("presence.left", person) for person in left)]

    async def follow(self) -> AsyncGenerator[Event]:
        listener: Listener = self._call.request.app.state.listener
        topic = _topic(self._call.scope, self._channel)
        async with aclosing(listener.wakings(topic, _POLL_SECONDS)) as wakings:
            async for _ in wakings:
                with suppress(UnavailableError):
                    for event in await run_in_threadpool(self.update):
                        yield event
